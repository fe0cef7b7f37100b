//! Arbitrary valid codebooks, most of which no design would give.

use rand::RngExt;
use rand::seq::SliceRandom;
use serde_json::{Value, json};

use super::Dice;
use crate::design::{Precision, Source};
use crate::spec::choices;
use crate::{Codebook, Designer, FrameSize, MatcherKind, Pmf};

/// Sizes on either side of those at which a kernel changes its method.
const ALPHABETS: &[usize] = &[
    2, 3, 4, 4, 5, 6, 8, 9, 13, 14, 16, 17, 64, 65, 127, 128, 256, 257, 4097, 65536,
];

/// Words with the lengths of their codewords, in canonical order.
type Book = Vec<(u32, Vec<u16>)>;

pub fn arbitrary_code(dice: &mut Dice) -> Codebook {
    use MatcherKind::*;
    let fitting = ALPHABETS.partition_point(|&alphabet| alphabet <= dice.most(1 << 16));
    let alphabet = dice.pick(&ALPHABETS[..fitting]);
    // Prefix codes have the most kernels.
    let name = dice.pick(choices::<MatcherKind>());
    let name = dice.pick(&[name, "prefix"]);
    let words = match serde_json::from_value(name.into()).unwrap() {
        Prefix => match dice.below(6) {
            0..=2 => blocks(dice, alphabet),
            3 | 4 => tree(dice, alphabet, 9),
            _ => return designed(dice, alphabet.min(300)),
        },
        Steered => return steered(dice, alphabet),
        Radix => return radix(dice, alphabet),
        kind @ (Ess | Oess) => return sphere(dice, alphabet, kind),
        Ccdm => return composed(dice, alphabet),
        Tree => return tables(dice, alphabet),
    };
    Codebook::from_words(alphabet, book(dice, words)).unwrap()
}

/// All the blocks of some length, on the last symbols of the alphabet.
fn blocks(dice: &mut Dice, alphabet: usize) -> Vec<Vec<u16>> {
    let base = alphabet.min(4097);
    let block = block_length(dice, base) as u32;
    let symbol = |word: usize, place| (alphabet - 1 - word / base.pow(place) % base) as u16;
    let word = |word| (0..block).map(|place| symbol(word, place)).collect();
    (0..base.pow(block)).map(word).collect()
}

/// The leaves of a tree of random shape, with fewer than 2^`size` branchings.
fn tree(dice: &mut Dice, alphabet: usize, size: usize) -> Vec<Vec<u16>> {
    let (mut words, deep) = (vec![vec![]], dice.below(3) == 0);
    let (fan, stretch) = (alphabet.min(2 + dice.below(8)), dice.pick(&[0, 0, 2, 70]));
    for _ in 0..=dice.size(size) {
        let any = dice.rng.random_range(0..words.len());
        let mut parent: Vec<u16> = words.swap_remove(if deep { words.len() - 1 } else { any });
        let first = dice.rng.random_range(0..alphabet);
        if parent.len() < 200 {
            parent.resize(
                parent.len() + dice.rng.random_range(0..=stretch),
                first as u16,
            );
        }
        let symbols = (first..first + fan).map(|symbol| (symbol % alphabet) as u16);
        words.extend(symbols.map(|symbol| [&parent[..], &[symbol]].concat()));
    }
    words
}

/// Pairs some of `words` with the leaves of a full code tree of random shape.
fn book(dice: &mut Dice, mut words: Vec<Vec<u16>>) -> Book {
    words.shuffle(&mut dice.rng);
    let dropped = dice.pick(&[0, 0, 1, words.len() / 2]);
    words.truncate((words.len() - dropped).max(2));
    let least = words.len().next_power_of_two().ilog2();
    let limit = dice
        .pick(&[0, 8, 12, 12, 13, 28, 29, 33, 57, 200])
        .max(least);
    let deep = dice.below(4) == 0;
    // Leaves at the limit cannot be split.
    let (mut open, mut lengths) = (vec![0], Vec::new());
    while open.len() + lengths.len() < words.len() {
        let any = dice.rng.random_range(0..open.len());
        let len = 1 + open.swap_remove(if deep { open.len() - 1 } else { any });
        (if len < limit { &mut open } else { &mut lengths }).extend([len; 2]);
    }
    let mut book: Book = lengths.into_iter().chain(open).zip(words).collect();
    book.sort();
    book
}

fn designed(dice: &mut Dice, alphabet: usize) -> Codebook {
    let weight = |symbol| (dice.size(8) + usize::from(symbol < 2)) as f64;
    let designer = Designer::new(Pmf::new((0..alphabet).map(weight).collect::<Vec<_>>()).unwrap());
    let designer = match dice.below(4) {
        0 => designer.words(alphabet + dice.size(8)),
        1 => designer.frame_symbols(1 + dice.size(6)),
        _ => designer.block(block_length(dice, alphabet)),
    };
    // The target may be too skewed to carry data.
    designer.codebook().unwrap_or_else(|_| arbitrary_code(dice))
}

/// Random books, and in each state a random one of those that cannot overrun the frame.
fn steered(dice: &mut Dice, alphabet: usize) -> Codebook {
    let last = (alphabet - 1) as u16;
    let mut books = vec![vec![(0, vec![last])], vec![(1, vec![0]), (1, vec![last])]];
    for _ in 0..dice.below(6) {
        let words = tree(dice, alphabet, 6);
        books.push(book(dice, words));
    }
    let (symbols, patience) = (1 + dice.size(8), 1 + dice.size(6));
    // By symbols left, the book for each number of bits left.
    let mut rows = vec![vec![0]];
    for left in 1..=symbols {
        // The bits left that each book can serve.
        let span = |book: &Book| {
            let most = |(len, word): &(u32, Vec<u16>)| {
                Some(rows[left.checked_sub(word.len())?].len() + *len as usize)
            };
            book[book.len() - 1].0 as usize..book.iter().map(most).min().flatten().unwrap_or(0)
        };
        let spans: Vec<_> = books.iter().map(span).collect();
        let (mut row, mut start) = (Vec::new(), 0);
        loop {
            if row.len() % patience == 0 {
                start = dice.rng.random_range(0..books.len());
            }
            let mut order = (start..books.len()).chain(0..start);
            match order.find(|&book| spans[book].contains(&row.len())) {
                Some(book) => row.push(book),
                None => break rows.push(row),
            }
        }
    }
    let bits = (rows[symbols].len() - 1)
        .saturating_sub(dice.size(8))
        .max(1);
    let runs = |row: &Vec<usize>| -> Vec<usize> {
        let runs = row[..row.len().min(bits + 1)].chunk_by(|a, b| a == b);
        runs.flat_map(|run| [run[0], run.len()]).collect()
    };
    let steering: Vec<_> = rows[1..].iter().map(runs).collect();
    let books = books.into_iter().map(|book| {
        let (lengths, words): (Vec<_>, Vec<_>) = book.into_iter().unzip();
        json!({"lengths": lengths, "words": words})
    });
    let books: Vec<_> = books.collect();
    framed(
        alphabet,
        json!({"bits": bits, "symbols": symbols, "books": books, "steering": steering}),
    )
}

fn radix(dice: &mut Dice, alphabet: usize) -> Codebook {
    let mut digits: Vec<_> = (0..alphabet).rev().take(300).collect();
    digits.shuffle(&mut dice.rng);
    digits.truncate(2 + dice.size(9));
    let symbols = 1 + dice.size(7);
    let most = FrameSize::max_bits(digits.len(), symbols);
    let bits = most.saturating_sub(dice.size(7)).max(1);
    framed(
        alphabet,
        json!({"bits": bits, "symbols": symbols, "digits": digits}),
    )
}

/// Any composition, at any precision, with its bits or fewer.
fn composed(dice: &mut Dice, alphabet: usize) -> Codebook {
    let mut counts = vec![0; alphabet];
    for _ in 0..2 + dice.size(5) {
        counts[alphabet - 1 - dice.size(16) % alphabet] += 1 + dice.size(6);
    }
    counts[dice.below(alphabet)] += 1;
    let any = Precision::Bits(2 + dice.below(46) as u32);
    let precision = dice.pick(&[Precision::Exact, Precision::Bits(31), any, any]);
    let designer = Designer::new(Source::composition(counts).unwrap()).precision(precision);
    // The precision may be too low to carry data.
    let Ok(full) = designer.codebook() else {
        return arbitrary_code(dice);
    };
    let spare = dice.pick(&[0, 1]) * dice.size(7);
    let bits = full.frame().unwrap().bits.saturating_sub(spare).max(1);
    designer.frame_bits(bits).codebook().unwrap()
}

/// Any energies, at any precision, within the least sphere for its bits or a larger one.
fn sphere(dice: &mut Dice, alphabet: usize, kind: MatcherKind) -> Codebook {
    let (mut weights, mut energies) = (vec![0.0; alphabet], vec![0; alphabet]);
    let (symbols, dearest) = (1 + dice.size(7), 1 + dice.size(4));
    for _ in 0..2 + dice.size(5) {
        let symbol = dice.below(alphabet);
        (weights[symbol], energies[symbol]) = (1.0, 5 + 2 * dice.below(dearest) as u64);
    }
    let target = Pmf::new(weights).unwrap();
    let most = (symbols as f64 * target.entropy()) as usize;
    let [short, long] = [20, 90].map(|most| Precision::Bits(1 + dice.below(most) as u32));
    let designer = Designer::new(target)
        .matcher(kind)
        .precision(dice.pick(&[Precision::Exact, long, short, short]))
        .energies(energies)
        .frame_symbols(symbols)
        .frame_bits(most - dice.below(most.max(1)));
    let designer = match dice.below(4) {
        0 => designer.max_energy((symbols * (5 + dearest)) as u64),
        _ => designer,
    };
    // These may not carry the bits.
    designer.codebook().unwrap_or_else(|_| arbitrary_code(dice))
}

/// A tree of any shape, whose tables have their entries in any order.
fn tables(dice: &mut Dice, alphabet: usize) -> Codebook {
    let (mut layers, mut values) = (Vec::new(), alphabet);
    let (mut bits, mut symbols, depth) = (0, 1, dice.below(6));
    for below in 0..=depth {
        let (field_bits, width) = (
            values.next_power_of_two().ilog2(),
            dice.pick(&[8, 8, 8, 11, 16]),
        );
        let most = (width / field_bits).max(1) as usize;
        let fields = most - dice.pick(&[0, 1]) * dice.below(most);
        let is_top = below == depth || symbols * fields > dice.most(300);
        let count = values.pow(fields as u32);
        let most = count.ilog2().min(dice.pick(&[8, 8, 10])) as usize;
        let address_bits = most - dice.pick(&[0, 1]) * dice.below(most);
        let parent_bits = if is_top {
            0
        } else {
            1 + dice.below(address_bits.min(5))
        };
        let entry = |index: usize| {
            Vec::from_iter((0..fields as u32).map(|place| index / values.pow(place) % values))
        };
        let entries = rand::seq::index::sample(&mut dice.rng, count, 1 << address_bits);
        let (table, data_bits) = (
            Vec::from_iter(entries.iter().map(entry)),
            address_bits - parent_bits,
        );
        layers.insert(0, json!({"fields": fields, "parent_bits": parent_bits, "data_bits": data_bits, "table": table}));
        (bits, symbols, values) = (
            fields * bits + data_bits,
            fields * symbols,
            1 << parent_bits,
        );
        if is_top {
            break;
        }
    }
    let frame = json!({"bits": bits, "symbols": symbols, "layers": layers});
    let file = json!({"format": "dyadix-codebook", "version": 2, "matcher": "tree", "alphabet": alphabet, "frame": frame});
    Codebook::from_json(&file.to_string()).unwrap()
}

fn framed(alphabet: usize, frame: Value) -> Codebook {
    let file =
        json!({"format": "dyadix-codebook", "version": 1, "alphabet": alphabet, "frame": frame});
    Codebook::from_json(&file.to_string()).unwrap()
}

/// A length with few enough words for a quick case.
fn block_length(dice: &mut Dice, alphabet: usize) -> usize {
    1 + dice.below(dice.most(7000).ilog(alphabet).max(1) as usize)
}
