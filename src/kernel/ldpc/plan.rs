//! Where the decoder keeps each variable, and where each check finds it.
//!
//! F frames that are interleaved bit by bit are one code, with F times the lifting and the shifts.
//! A column is kept in the rotation of the row that last wrote it, with its first vector repeated
//! after its end. So every store is aligned, and a rotation is an unaligned load.

use std::ops::Range;

use super::Graph;

/// The vectors in a *chunk* of a row. They take each step in turn, to hide each other's latency.
pub(super) const CHAINS: usize = 3;

/// Places count the elements of the decoder's totals. All that a vector is loaded from or stored to
/// leave room for it below `totals`.
#[derive(Debug)]
pub(super) struct Plan {
    pub frames: usize,
    /// The elements of a column, and the chunks that cover them.
    pub len: usize,
    pub chunks: usize,
    pub totals: usize,
    pub rows: Vec<Row>,
    /// For each edge, the column that it writes.
    pub targets: Vec<u32>,
    /// By row, chunk and edge, the places of its vectors: when it is the row's turn, and between
    /// two iterations.
    pub sources: Vec<[u32; CHAINS]>,
    pub at_rest: Vec<[u32; CHAINS]>,
    /// The columns of the graph, and the places of the first frame's LLRs, fillers and message.
    pub columns: Vec<usize>,
    pub sent: Vec<Run>,
    pub known: Vec<Run>,
    pub message: Vec<Run>,
    pub n: usize,
    pub k: usize,
}

#[derive(Debug)]
pub(super) struct Row {
    pub edges: Range<usize>,
    pub doubles: Vec<Double>,
    pub cut: Option<Cut>,
}

/// An edge to a column that an earlier edge of its row writes. It writes to a spare column, and
/// what it has changed is added afterwards.
#[derive(Debug)]
pub(super) struct Double {
    pub column: usize,
    /// Spare columns for the totals before the row and for this edge's, each with the element at
    /// which the column then starts.
    pub old: (usize, usize),
    pub new: (usize, usize),
}

/// The variable that the first check of a row lacks.
#[derive(Debug)]
pub(super) struct Cut {
    pub column: usize,
    /// Its element before the row, and between two iterations. After the row it is the first.
    pub before: usize,
    pub at_rest: usize,
}

/// Neighbouring variables of a column, whose indices in a frame are `stride` apart.
#[derive(Debug)]
pub(super) struct Run {
    pub place: usize,
    pub index: usize,
    pub stride: usize,
    pub len: usize,
}

impl Plan {
    /// For vectors of `width` elements.
    pub(super) fn new(graph: &Graph, width: usize) -> Self {
        let z = graph.lifting;
        let frames = side_by_side(z, width);
        let (len, chunks) = (z * frames, (z * frames).div_ceil(CHAINS * width));
        let stride = (chunks * CHAINS + 1) * width;
        // The element at which a column in the rotation `from` starts in the rotation `to`.
        let start = |from: usize, to: usize| (to + z - from) % z * frames;
        let vectors = |column: usize, start: usize, chunk: usize| {
            let element = |chain| (start + (chunk * CHAINS + chain) * width) % len;
            std::array::from_fn(|chain| narrow(column * stride + element(chain)))
        };

        let mut rest = vec![0; graph.columns];
        for edge in graph.rows.iter().flat_map(|edges| edges.iter().rev()) {
            rest[edge.column as usize] = edge.shift as usize;
        }
        let (mut rotations, mut writers) = (rest.clone(), vec![usize::MAX; graph.columns]);
        let (mut rows, mut targets, mut spares) = (Vec::new(), Vec::new(), 0);
        let (mut sources, mut at_rest) = (Vec::new(), Vec::new());
        for (number, edges) in graph.rows.iter().enumerate() {
            let edges = edges.iter().map(|e| (e.column as usize, e.shift as usize));
            let edges =
                Vec::from_iter(edges.map(|(column, shift)| (column, shift, rotations[column])));
            for chunk in 0..chunks {
                for &(column, shift, old) in &edges {
                    sources.push(vectors(column, start(old, shift), chunk));
                    at_rest.push(vectors(column, start(rest[column], shift), chunk));
                }
            }
            let mut doubles = Vec::new();
            for &(column, shift, old) in &edges {
                if std::mem::replace(&mut writers[column], number) != number {
                    rotations[column] = shift;
                    targets.push(narrow(column * stride));
                    continue;
                }
                let spare = (graph.columns + 2 * doubles.len()) * stride;
                targets.push(narrow(spare + stride));
                doubles.push(Double {
                    column: column * stride,
                    old: (spare, start(old, rotations[column])),
                    new: (spare + stride, start(shift, rotations[column])),
                });
            }
            spares = spares.max(2 * doubles.len());
            let cut = graph
                .cut
                .filter(|cut| cut.0 == number)
                .map(|cut| edges[cut.1]);
            rows.push(Row {
                edges: targets.len() - edges.len()..targets.len(),
                doubles,
                cut: cut.map(|(column, shift, old)| Cut {
                    column: column * stride,
                    before: start(old, shift),
                    at_rest: start(rest[column], shift),
                }),
            });
        }

        let place =
            |variable: usize| variable / z * stride + start(rest[variable / z], variable % z);
        let places = |variables: &[u32]| runs(variables.iter().map(|&v| place(v as usize)), frames);
        let totals = (graph.columns + spares) * stride;
        assert!(graph.rows.iter().all(|row| !row.is_empty()) && len >= width);
        Self {
            frames,
            len,
            chunks,
            totals,
            rows,
            targets,
            sources,
            at_rest,
            columns: Vec::from_iter((0..graph.columns).map(|column| column * stride)),
            sent: places(&graph.sent),
            known: runs(graph.known.clone().map(place), frames),
            message: places(&graph.message),
            n: graph.sent.len(),
            k: graph.message.len(),
        }
    }
}

fn narrow(place: usize) -> u32 {
    u32::try_from(place).expect("the limits on a matrix keep its totals small")
}

/// The frames that fill chunks best. More must gain enough to pay for waiting for the slowest.
fn side_by_side(lifting: usize, width: usize) -> usize {
    let cost = |&frames: &usize| {
        let work = (lifting * frames).next_multiple_of(CHAINS * width);
        work * (600 + 100 * frames.next_power_of_two().ilog2() as usize) / frames
    };
    let choices = width.div_ceil(lifting)..=CHAINS * width;
    choices.min_by_key(cost).unwrap_or(1)
}

/// The fewest runs that give each index its one of `places`, where neighbours are `step` apart.
fn runs(places: impl Iterator<Item = usize>, step: usize) -> Vec<Run> {
    // A place that occurs again does so in a later round.
    let mut pairs = Vec::from_iter(places.zip(0..).map(|(place, index)| (0, place, index)));
    pairs.sort_unstable();
    for i in 1..pairs.len() {
        if pairs[i].1 == pairs[i - 1].1 {
            pairs[i].0 = pairs[i - 1].0 + 1;
        }
    }
    pairs.sort_unstable();
    let mut runs: Vec<Run> = Vec::new();
    for (_, place, index) in pairs {
        match runs.last_mut() {
            Some(run)
                if place == run.place + run.len * step
                    && (index == run.index + run.len * run.stride
                        || run.len == 1 && index > run.index) =>
            {
                run.stride = (index - run.index) / run.len;
                run.len += 1;
            }
            _ => runs.push(Run {
                place,
                index,
                stride: 1,
                len: 1,
            }),
        }
    }
    runs
}
