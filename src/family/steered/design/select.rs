//! Greedy elimination: a book is dropped if it saves less divergence than its size penalty. Each
//! takes room in the file, and in the matcher's cache.
//!
//! A trial frame is planned with all the candidates. A book is worth what that frame would lose if
//! the next best book stood in wherever it is picked; those worth less than their price go, and the
//! frame is planned again. That estimate is too low for a book whose use can be put off but not
//! avoided, so a step that loses much more than was expected is taken back.

use super::cover::Cover;
use super::members::Member;
use super::plan::{self, Pick, Row};
use crate::family::task::Task;
use crate::{FrameSize, limits};

/// The symbols and bits that the trial frame should have. A longer frame wants the same books.
const TRIAL_SYMBOLS: usize = 512;
const TRIAL_BITS: usize = 32;
/// The price of a small book, as a share of what the trial frame loses against an endless one.
const BOOK_PRICE: f64 = 0.002;
/// The share at which no book could pay.
const MAX_BOOK_PRICE: f64 = 1e6;
/// The size at which a book has twice that price.
const DOUBLE_PRICE_BYTES: f64 = 32e3;
/// The books' room in a file of 1 MB. Above it, prices rise.
const FILE_BYTES: usize = 800_000;
/// A number of words per frame that is too small to care who writes them instead.
const RARE: f64 = 1e-4;
/// The loss in bits at which a book counts as having no stand-in.
const MAX_LOSS: f64 = 64.0;

/// What a book does for the trial frame.
#[derive(Clone)]
struct Merit {
    worth: f64,
    /// The words per frame that each other book would take over.
    heirs: Vec<f64>,
}

impl Merit {
    fn heir(&self) -> Option<usize> {
        let heirs = self.heirs.iter().enumerate();
        let heirs = heirs.filter(|(_, words)| **words > RARE);
        heirs.max_by(|a, b| a.1.total_cmp(b.1)).map(|heir| heir.0)
    }
}

/// The plan of the trial frame with some of the members.
struct Trial {
    chosen: Vec<usize>,
    /// The mean cost of the frame; infinite if these cannot hold it.
    cost: f64,
    /// One for each of the chosen.
    merits: Vec<Merit>,
}

impl Trial {
    fn new(task: &Task, members: &[Member], cover: &Cover, chosen: Vec<usize>) -> Self {
        let size = trial_size(task.size, members, cover);
        let books: Vec<&Member> = chosen.iter().map(|&member| &members[member]).collect();
        let mut rows = Vec::with_capacity(size.symbols);
        let cost = plan::solve(size, task.spread, &books, cover, |row| rows.push(row));
        let merits = cost.is_finite().then(|| merits(size, &books, &rows));
        Self {
            chosen,
            cost,
            merits: merits.unwrap_or_default(),
        }
    }

    /// The places of books that are worth less than their price and can all go at once, as a book's
    /// worth holds only while its heir stays. At most `batch` of them are in real use.
    fn leavers(&self, value: impl Fn(usize) -> f64, mut batch: usize) -> Vec<usize> {
        let mut poor: Vec<usize> = (0..self.chosen.len()).collect();
        poor.retain(|&book| value(book) < 1.0);
        poor.sort_by(|&a, &b| value(a).total_cmp(&value(b)));
        let (mut leavers, mut heirs) = (Vec::new(), Vec::new());
        for book in poor {
            let heir = self.merits[book].heir();
            let can_go = heir.is_none_or(|heir| batch > 0 && !leavers.contains(&heir));
            if can_go && !heirs.contains(&book) {
                leavers.push(book);
                heirs.extend(heir);
                batch -= usize::from(heir.is_some());
            }
        }
        leavers
    }
}

/// The members to steer among, the essential ones included.
pub(super) fn select(task: &Task, members: &[Member], cover: &Cover) -> Vec<usize> {
    let essential = (0..members.len()).filter(|&member| members[member].essential);
    let essential: Vec<usize> = essential.collect();
    let bytes = |chosen: &[usize]| chosen.iter().map(|&m| members[m].bytes).sum::<usize>();
    // However large the alphabet makes them, there is room for two books of single symbols.
    let single = members
        .iter()
        .filter(|m| m.book.longest_word() == 1 && m.strides.len() > 1);
    let largest = single.map(|member| member.bytes).max().unwrap_or(0);
    let room = FILE_BYTES.max(bytes(&essential) + 2 * largest);
    let ideal = task.ideal_cost * trial_size(task.size, members, cover).symbols as f64;
    // What each member has been seen to be worth, by planning without it.
    let mut proven = vec![0.0; members.len()];
    essential.iter().for_each(|&m| proven[m] = f64::INFINITY);

    let mut trial = Trial::new(task, members, cover, (0..members.len()).collect());
    if trial.cost.is_infinite() {
        return essential;
    }
    let (mut share, mut batch) = (BOOK_PRICE, usize::MAX);
    loop {
        let base_price = share * (trial.cost - ideal).max(1.0);
        let price = |m: usize| base_price * (1.0 + members[m].bytes as f64 / DOUBLE_PRICE_BYTES);
        let value = |book: usize| {
            let member = trial.chosen[book];
            trial.merits[book].worth.max(proven[member]) / price(member)
        };
        let leavers = trial.leavers(value, batch);
        if leavers.is_empty() {
            let fits = bytes(&trial.chosen) <= room && trial.chosen.len() <= limits::FRAME_BOOKS;
            if fits || share > MAX_BOOK_PRICE {
                return if fits { trial.chosen } else { essential };
            }
            share *= 1.5;
            continue;
        }
        let in_use = leavers
            .iter()
            .filter(|&&book| trial.merits[book].heir().is_some());
        let in_use: Vec<usize> = in_use.map(|&book| trial.chosen[book]).collect();
        let staying = (0..trial.chosen.len()).filter(|book| !leavers.contains(book));
        let staying = staying.map(|book| trial.chosen[book]).collect();
        let next = Trial::new(task, members, cover, staying);
        let loss = next.cost - trial.cost;
        let expected = base_price + in_use.iter().map(|&member| price(member)).sum::<f64>();
        if loss <= 2.0 * expected {
            (trial, batch) = (next, batch.saturating_mul(2));
        } else if in_use.len() > 1 {
            batch = in_use.len() / 2;
        } else {
            // If none was in use, it was a rare state that needed them.
            let all = leavers.iter().map(|&book| trial.chosen[book]);
            let needed = if in_use.is_empty() {
                all.collect()
            } else {
                in_use
            };
            for member in needed {
                proven[member] = loss.max(2.0 * price(member));
            }
        }
    }
}

/// A frame of the same rate that is quick to plan, but many words long.
fn trial_size(size: FrameSize, members: &[Member], cover: &Cover) -> FrameSize {
    let longest = members.iter().map(|member| member.book.longest_word());
    let for_bits = (TRIAL_BITS * size.symbols / size.bits).min(32 * TRIAL_SYMBOLS);
    let enough = (TRIAL_SYMBOLS.max(for_bits)).max(4 * longest.max().unwrap_or(0));
    let symbols = size.symbols.min(enough);
    let bits = (size.bits as u64 * symbols as u64).div_ceil(size.symbols as u64);
    FrameSize {
        bits: cover.most_bits(symbols).min(bits as usize),
        symbols,
    }
}

/// Follows the probability of every state through the frame.
fn merits(size: FrameSize, books: &[&Member], rows: &[Row<Pick>]) -> Vec<Merit> {
    let unused = Merit {
        worth: 0.0,
        heirs: vec![0.0; books.len()],
    };
    let mut merits = vec![unused; books.len()];
    let mut masses: Vec<_> = rows.iter().map(|row| vec![0.0; row.values.len()]).collect();
    masses[size.symbols - 1][size.bits - rows[size.symbols - 1].first] = 1.0;
    for (index, row) in rows.iter().enumerate().rev() {
        let states = std::mem::take(&mut masses[index])
            .into_iter()
            .zip(row.first..);
        for ((mass, bits_left), pick) in states.zip(&row.values) {
            if mass < 1e-12 {
                continue;
            }
            let merit = &mut merits[pick.book];
            merit.worth += mass * MAX_LOSS.min(pick.second_cost - pick.cost);
            merit.heirs[pick.second] += mass;
            for stride in &books[pick.book].strides {
                if let Some(next) = index.checked_sub(stride.symbols) {
                    let place = bits_left - stride.bits - rows[next].first;
                    masses[next][place] += mass * stride.probability;
                }
            }
        }
    }
    merits
}
