//! The codes of 5G NR, IEEE 802.11 and DVB-S2, from their tables.

use super::code::{Code, Encoder};
use super::cyclic::{Cyclic, Parity};
use crate::kernel::ldpc::{Edge, Graph};
use crate::{Error, Result, limits};

const NR: &str = include_str!("tables/nr.txt");
pub(super) const WIFI: &str = include_str!("tables/wifi.txt");
pub(super) const DVB_S2: &str = include_str!("tables/dvb-s2.txt");

/// The longest code block of each base graph of NR.
const NR_BITS: [usize; 2] = [8448, 3840];

/// The rows of NR that every rate uses. Each of the others adds a column of parity.
const NR_CORE: usize = 4;

/// A base matrix in a file of tables.
#[derive(Clone, Copy)]
pub(super) struct Table {
    /// What stands in brackets above it.
    pub title: &'static str,
    lines: &'static str,
}

impl Table {
    pub(super) fn all(file: &'static str) -> impl Iterator<Item = Self> {
        let tables = file.split('[').filter_map(|text| text.split_once(']'));
        tables.map(|(title, lines)| Self {
            title,
            lines: lines.trim(),
        })
    }

    pub(super) fn height(self) -> usize {
        self.lines.lines().count()
    }

    /// The rows, with the shifts of one set of lifting sizes.
    fn rows(self, set: usize, lifting: usize) -> impl Iterator<Item = Vec<Edge>> {
        let edge = move |entry: &str| {
            let (column, shifts) = entry.split_once(':')?;
            let shift: u32 = shifts.split(',').take(set + 1).last()?.parse().ok()?;
            Some(Edge {
                column: column.parse().ok()?,
                shift: shift % lifting as u32,
            })
        };
        let entries = self.lines.lines().map(str::split_whitespace);
        entries.map(move |row| {
            row.map(|entry| edge(entry).expect("tests read every table"))
                .collect()
        })
    }
}

/// Each K that NR has for codewords of `n` bits.
pub(super) fn nr_sizes(n: usize) -> impl Iterator<Item = usize> {
    (1..=NR_BITS[0]).filter(move |&k| is_nr_size(k, n))
}

pub(super) fn is_nr_size(k: usize, n: usize) -> bool {
    (1..n.min(NR_BITS[0] + 1)).contains(&k) && (k <= NR_BITS[1] || n < 4 * k)
}

/// The base graph of NR for these sizes: its title, its systematic columns, Z and the set of Z.
pub(super) fn nr_graph(k: usize, n: usize) -> (&'static str, usize, usize, usize) {
    // Sections 7.2.2 and 5.2.2.
    let is_second = k <= 292 || (k <= 3824 && 100 * k <= 67 * n) || 4 * k <= n;
    let (title, systematic, filled) = match (is_second, k) {
        (false, _) => ("1", 22, 22),
        (true, 641..) => ("2", 10, 10),
        (true, 561..) => ("2", 10, 9),
        (true, 193..) => ("2", 10, 8),
        (true, _) => ("2", 10, 6),
    };
    let least = |base: usize| base * k.div_ceil(filled * base).next_power_of_two();
    let sets = [2, 3, 5, 7, 9, 11, 13, 15].map(least).into_iter().zip(0..);
    let (z, set) = sets.min().expect("there are eight sets");
    (title, systematic, z, set)
}

/// One code block of TS 38.212, rate-matched with redundancy version 0.
pub(super) fn nr(k: usize, n: usize) -> Result<Code> {
    let refuse = |why: String| {
        Err(Error::options(format!(
            "there is no code nr:{k},{n}: {why}"
        )))
    };
    limits::check("bits in a codeword of the FEC code", n, limits::FEC_BITS)?;
    if !(1..=NR_BITS[0]).contains(&k) {
        return refuse(format!("a code block has K from 1 to {}", NR_BITS[0]));
    } else if n <= k {
        return refuse("N, the second number, must be above K".into());
    } else if k > NR_BITS[1] && 4 * k <= n {
        return refuse(format!(
            "at a rate of 1/4 or less a code block has K up to {}; take that, or N up to {}",
            NR_BITS[1],
            4 * k - 1
        ));
    }

    let (title, systematic, z, set) = nr_graph(k, n);
    let table = Table::all(NR).find(|table| table.title == title);
    let table = table.expect("both base graphs have a table");

    // Columns of nothing but fillers are left out, and so are rows whose parity is not sent.
    let (used, punctured) = (k.div_ceil(z), k.min(2 * z));
    let height = (n + punctured - k).div_ceil(z);
    let height = height.clamp(NR_CORE, table.height());
    let mut rows = Vec::from_iter(table.rows(set, z).take(height));
    for row in &mut rows {
        row.retain(|edge| !(used..systematic).contains(&(edge.column as usize)));
        let parity = row.iter_mut().filter(|edge| edge.column as usize >= used);
        parity.for_each(|edge| edge.column -= (systematic - used) as u32);
    }
    let buffer = (punctured..k).chain(used * z..(used + height) * z);
    let graph = Graph {
        lifting: z,
        columns: used + height,
        rows,
        cut: None,
        sent: buffer.cycle().take(n).map(|bit| bit as u32).collect(),
        known: k..used * z,
        message: (0..k as u32).collect(),
    };
    let parity = Parity::DualDiagonal { rows: NR_CORE };
    Ok(cyclic(format!("nr:{k},{n}"), graph, punctured, parity))
}

/// A code of IEEE 802.11, neither shortened nor punctured.
pub(super) fn wifi(table: Table, k: usize, n: usize) -> Code {
    let graph = Graph {
        lifting: n / 24,
        columns: 24,
        rows: table.rows(0, n / 24).collect(),
        cut: None,
        sent: (0..n as u32).collect(),
        known: 0..0,
        message: (0..k as u32).collect(),
    };
    let rows = table.height();
    let name = format!("wifi:{}", table.title);
    cyclic(name, graph, 0, Parity::DualDiagonal { rows })
}

/// A code of DVB-S2. With q rows, check and parity bit r + q·i are number i of row r and of the
/// r-th column of parity. The matrix is then quasi-cyclic, but that check 0 has no bit before it.
pub(super) fn dvb_s2(table: Table, k: usize, n: usize) -> Code {
    const Z: u32 = 360;
    let (q, first) = (table.height() as u32, k as u32 / Z);
    let mut rows = Vec::from_iter(table.rows(0, Z as usize));
    for (column, row) in (first..).zip(&mut rows) {
        let before = if column == first {
            (first + q - 1, Z - 1)
        } else {
            (column - 1, 0)
        };
        row.extend([(column, 0), before].map(|(column, shift)| Edge { column, shift }));
    }
    let parity = (0..q * Z).map(|bit| (first + bit % q) * Z + bit / q);
    let graph = Graph {
        lifting: Z as usize,
        columns: n / Z as usize,
        cut: Some((0, rows[0].len() - 1)),
        rows,
        sent: (0..k as u32).chain(parity).collect(),
        known: 0..0,
        message: (0..k as u32).collect(),
    };
    let name = format!("dvb-s2:{}", table.title);
    cyclic(name, graph, 0, Parity::Accumulated)
}

fn cyclic(name: String, graph: Graph, punctured: usize, parity: Parity) -> Code {
    Code {
        name,
        encoder: Encoder::Cyclic(Cyclic::new(&graph, punctured, parity)),
        graph,
        punctured,
    }
}
