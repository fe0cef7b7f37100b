//! The best book for each state (symbols left, bits left), by dynamic programming.
//!
//! Only a corridor around the straight line from (N, K) to (0, 0) is planned. All other states
//! count as infinitely dear, so no data can lead out of it, and the work grows with N, not N · K.

use std::ops::Range;

use super::cover::{Cover, Span};
use super::members::Member;
use crate::book::steering::{Run, Steering};
use crate::family::task::Task;
use crate::{FrameSize, Result};

/// The corridor's half-width, in standard deviations of a frame that is free to wander.
const DEVIATIONS: f64 = 3.0;
/// The products of a probability and a cost that a plan may take for each symbol, and in all. The
/// corridor is narrowed to keep within them.
const ROW_WORK: f64 = 2e5;
const WORK: f64 = 2e9;

/// What is best in a state. Books are given by their place among the chosen ones.
#[derive(Clone, Copy)]
pub(super) struct Pick {
    /// The mean cost of the rest of the frame; infinite if no book leads to its end.
    pub cost: f64,
    pub book: usize,
    /// The same for the next best book.
    pub second_cost: f64,
    pub second: usize,
}

impl Pick {
    const NONE: Self = Self {
        cost: f64::INFINITY,
        book: 0,
        second_cost: f64::INFINITY,
        second: 0,
    };

    fn offer(&mut self, book: usize, cost: f64) {
        if cost < self.cost {
            (self.second, self.second_cost) = (self.book, self.cost);
            (self.book, self.cost) = (book, cost);
        } else if cost < self.second_cost {
            (self.second, self.second_cost) = (book, cost);
        }
    }
}

/// A value for each number of bits left, from `first` on.
#[derive(Clone)]
pub(super) struct Row<T> {
    pub first: usize,
    pub values: Vec<T>,
}

impl<T> Row<T> {
    pub fn get(&self, bits_left: usize) -> Option<&T> {
        self.values.get(bits_left.checked_sub(self.first)?)
    }

    fn end(&self) -> usize {
        self.first + self.values.len()
    }
}

/// The states that a frame may pass through.
struct Corridor {
    size: FrameSize,
    spread: f64,
    /// Room for the longest codeword to either side of the line.
    margin: f64,
    widest: f64,
}

impl Corridor {
    fn new(size: FrameSize, spread: f64, books: &[&Member]) -> Self {
        let longest = books.iter().map(|member| member.book.max_len()).max();
        let margin = longest.unwrap_or(0) as f64 + 2.0;
        // Comparing a book with the others takes about as long as four of its strides.
        let per_state: usize = books.iter().map(|member| member.strides.len() + 4).sum();
        let affordable = ROW_WORK.min(WORK / size.symbols as f64) / (2.0 * per_state as f64);
        Self {
            size,
            spread,
            margin,
            widest: affordable.max(2.0 * margin),
        }
    }

    fn bits_left(&self, symbols_left: usize) -> Range<usize> {
        let part = symbols_left as f64 / self.size.symbols as f64;
        let centre = part * self.size.bits as f64;
        let deviation = self.spread * libm::sqrt(symbols_left as f64 * (1.0 - part));
        let half = self.widest.min(self.margin + DEVIATIONS * deviation);
        (centre - half) as usize..(centre + half) as usize + 1
    }
}

/// Hands `visit` the picks of each row, from one symbol left upwards, and returns the mean cost of
/// a frame. That is infinite if these books cannot hold it.
pub(super) fn solve(
    size: FrameSize,
    spread: f64,
    books: &[&Member],
    cover: &Cover,
    mut visit: impl FnMut(Row<Pick>),
) -> f64 {
    let corridor = Corridor::new(size, spread, books);
    let longest = books.iter().map(|member| member.book.longest_word()).max();
    let reach = longest.unwrap_or(1);
    let end = Row {
        first: 0,
        values: vec![0.0],
    };
    // The costs of the rows with 1, 2, … symbols fewer than the current one.
    let mut after = vec![end];
    let mut costs = Vec::new();
    for symbols_left in 1..=size.symbols {
        let states = corridor.bits_left(symbols_left);
        let end = states
            .end
            .min(cover.most_bits(symbols_left).min(size.bits) + 1);
        let first = states.start.min(end);
        let mut picks = vec![Pick::NONE; end - first];
        for (book, member) in books.iter().enumerate() {
            if let Some(start) = evaluate(member, first..end, &after, &mut costs) {
                for (pick, &cost) in picks[start - first..].iter_mut().zip(&costs) {
                    pick.offer(book, cost);
                }
            }
        }
        let values = picks.iter().map(|pick| pick.cost).collect();
        after.truncate(reach - 1);
        after.insert(0, Row { first, values });
        let values = picks;
        visit(Row { first, values });
    }
    after[0].get(size.bits).copied().unwrap_or(f64::INFINITY)
}

/// Fills `costs` with the mean cost of going on with `member`, for those of `states` from which
/// all its words stay in the corridor. Returns the first of them, if there are any.
fn evaluate(
    member: &Member,
    mut states: Range<usize>,
    after: &[Row<f64>],
    costs: &mut Vec<f64>,
) -> Option<usize> {
    for stride in &member.strides {
        let row = after.get(stride.symbols - 1)?;
        states.start = states.start.max(row.first + stride.bits);
        states.end = states.end.min(row.end() + stride.bits);
    }
    if states.is_empty() {
        return None;
    }
    costs.clear();
    costs.resize(states.len(), member.cost);
    for stride in &member.strides {
        let row = &after[stride.symbols - 1];
        let rest = &row.values[states.start - stride.bits - row.first..];
        for (cost, rest) in costs.iter_mut().zip(rest) {
            *cost += stride.probability * rest;
        }
    }
    Some(states.start)
}

/// The best steering among the `chosen` members, unless they cannot hold the frame.
pub(super) fn steering(
    task: &Task,
    members: Vec<Member>,
    chosen: &[usize],
    cover: &Cover,
) -> Result<Option<Steering>> {
    let books: Vec<&Member> = chosen.iter().map(|&member| &members[member]).collect();
    let mut rows = Vec::with_capacity(task.size.symbols);
    let cost = solve(task.size, task.spread, &books, cover, |picks| {
        rows.push(spans(&picks, chosen, cover.row(rows.len() + 1)));
    });
    if cost.is_infinite() {
        return Ok(None);
    }
    let mut is_used = vec![false; members.len()];
    for span in rows.iter().flatten() {
        is_used[span.member] = true;
    }
    let (mut books, mut places) = (Vec::new(), Vec::new());
    for (member, is_used) in members.into_iter().zip(is_used) {
        places.push(books.len() as u8);
        books.extend(is_used.then_some(member.book));
    }
    let run = |span: &Span| Run {
        last: span.last as u32,
        book: places[span.member],
    };
    let rows = rows.iter().map(|row| row.iter().map(run).collect());
    Steering::new(task.size, books, rows.collect()).map(Some)
}

/// A whole row of the steering: the picks where there are any, and the cover elsewhere.
fn spans(picks: &Row<Pick>, chosen: &[usize], cover: &[Span]) -> Vec<Span> {
    let mut row: Vec<Span> = Vec::new();
    let mut next = 0;
    for &fallback in cover {
        while next <= fallback.last {
            let (last, member) = match picks.get(next) {
                Some(pick) if pick.cost.is_finite() => (next, chosen[pick.book]),
                Some(_) => (next, fallback.member),
                None if next < picks.first => (fallback.last.min(picks.first - 1), fallback.member),
                None => (fallback.last, fallback.member),
            };
            match row.last_mut() {
                Some(span) if span.member == member => span.last = last,
                _ => row.push(Span { last, member }),
            }
            next = last + 1;
        }
    }
    row
}
