//! Which books earn their place. Each one costs room in the file, and in the matcher's cache.
//!
//! A trial frame is planned with all the candidates. A book is worth what that frame would lose if
//! the next best book stood in wherever it is picked; those worth less than their price go, and the
//! frame is planned again.

use super::cover::Cover;
use super::family::Member;
use super::plan::{self, Pick, Row};
use super::task::Task;
use crate::{FrameSize, limits};

/// The most symbols in the trial frame. A longer frame wants the same books.
const TRIAL_SYMBOLS: usize = 1024;
/// The price of a small book, as a share of what the trial frame loses against an endless one.
const BOOK_PRICE: f64 = 0.002;
/// The size at which a book has twice that price.
const DOUBLE_PRICE_BYTES: f64 = 32e3;
/// The books' room in the file. Above it, prices rise.
const FILE_BYTES: usize = 700_000;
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

/// The members to steer among, the essential ones included.
pub(super) fn select(task: &Task, members: &[Member], cover: &Cover) -> Vec<usize> {
    let size = trial_size(task.size, members, cover);
    let room = room(members);
    let mut chosen: Vec<usize> = (0..members.len()).collect();
    let mut share = BOOK_PRICE;
    loop {
        let books: Vec<&Member> = chosen.iter().map(|&member| &members[member]).collect();
        let mut rows = Vec::with_capacity(size.symbols);
        let cost = plan::solve(size, task.spread, &books, cover, |row| rows.push(row));
        if cost.is_infinite() {
            chosen.retain(|&member| members[member].essential);
            return chosen;
        }
        let merits = merits(size, &books, &rows);
        let rate_lost = (size.bits as f64 - task.rate() * size.symbols as f64).abs();
        let loss = (cost - task.ideal_cost * size.symbols as f64).max(rate_lost.max(1e-3));
        let bytes: usize = books.iter().map(|member| member.bytes).sum();
        let fits = bytes <= room && books.len() <= limits::FRAME_BOOKS;
        let mut leavers = leavers(&books, &merits, share * loss);
        while leavers.is_empty() {
            if fits || books.iter().all(|member| member.essential) {
                return chosen;
            }
            share *= 1.5;
            leavers = self::leavers(&books, &merits, share * loss);
        }
        let staying = (0..chosen.len()).filter(|book| !leavers.contains(book));
        chosen = staying.map(|book| chosen[book]).collect();
    }
}

/// A frame of the same rate that is quick to plan, but many words long.
fn trial_size(size: FrameSize, members: &[Member], cover: &Cover) -> FrameSize {
    let longest = members.iter().map(|member| member.book.longest_word());
    let enough = TRIAL_SYMBOLS.max(4 * longest.max().unwrap_or(0));
    let symbols = size.symbols.min(enough);
    let bits = (size.bits as u64 * symbols as u64).div_ceil(size.symbols as u64);
    FrameSize {
        bits: cover.most_bits(symbols).min(bits as usize),
        symbols,
    }
}

/// The bytes that the books may take. Huge alphabets need more, to have any choice at all.
fn room(members: &[Member]) -> usize {
    let essential = members.iter().filter(|member| member.essential);
    let shaped = members.iter().filter(|member| member.strides.len() > 1);
    let short = shaped.filter(|member| member.book.longest_word() <= 22);
    let largest = short.map(|member| member.bytes).max().unwrap_or(0);
    FILE_BYTES.max(essential.map(|member| member.bytes).sum::<usize>() + 3 * largest)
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

/// Books that are worth less than their price, and can all go at once: a book's worth holds only
/// while its heir stays.
fn leavers(books: &[&Member], merits: &[Merit], base_price: f64) -> Vec<usize> {
    let price = |book: usize| base_price * (1.0 + books[book].bytes as f64 / DOUBLE_PRICE_BYTES);
    let value = |&book: &usize| merits[book].worth / price(book);
    let is_poor = |book: &usize| !books[*book].essential && value(book) < 1.0;
    let mut poor: Vec<usize> = (0..books.len()).filter(is_poor).collect();
    poor.sort_by(|a, b| value(a).total_cmp(&value(b)));
    let (mut leavers, mut heirs) = (Vec::new(), Vec::new());
    for book in poor {
        let heir = merits[book].heir();
        if !heirs.contains(&book) && heir.is_none_or(|heir| !leavers.contains(&heir)) {
            leavers.push(book);
            heirs.extend(heir);
        }
    }
    leavers
}
