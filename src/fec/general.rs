//! The encoder of any parity-check matrix.
//!
//! Most parity bits follow one by one, each from a check in which it is the only unknown. Where
//! there is no such check, a few bits are set aside. They are the *gap*, and follow from the checks
//! that are left over, by dense elimination. The result is a list of sums, which runs on words
//! that hold a bit of each of 64 codewords.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::lanes::{pack, unpack};
use crate::{Result, limits};

/// A word, and the words whose sum it becomes.
type Sum = (u32, Vec<u32>);

pub(super) struct General {
    n: usize,
    /// The place of each message bit in the codeword, rising.
    places: Vec<u32>,
    /// They work on the codeword, then the message, then the checks that are left over.
    sums: Vec<Sum>,
    words: usize,
}

impl General {
    /// Puts the message bits as early in the codeword as the matrix allows. That choice is unique,
    /// and so depends neither on the order of the rows nor on how they are solved.
    pub(super) fn new(n: usize, rows: &[Vec<u32>]) -> Result<Self> {
        // This is right wherever the last columns are invertible. Otherwise it is right up to them.
        let tail = n.saturating_sub(rows.len());
        let draft = Self::solve(rows, &Vec::from_iter((0..n).map(|i| i < tail)), rows.len())?;
        let early = draft.places.partition_point(|&i| (i as usize) < tail);
        let late = draft.places.len() - early;
        if late == 0 {
            return Ok(draft);
        }

        // The other message bits span the codewords that are 0 before the last columns.
        let (mut codewords, mut words) = (Dense::new(n, late)?, vec![0; draft.words]);
        for part in 0..codewords.width {
            words.fill(0);
            let bits = words[n + early..][..late].iter_mut().skip(64 * part);
            bits.zip(0..64).for_each(|(word, lane)| *word = 1 << lane);
            draft.add_up(&mut words);
            (0..n).for_each(|i| codewords.column(i)[part] = words[i]);
        }
        let (chosen, _) = codewords.independent(tail..n, late);
        let mut known = vec![false; n];
        let places = draft.places[..early].iter().map(|&i| i as usize);
        places.chain(chosen).for_each(|i| known[i] = true);
        Self::solve(rows, &known, n - draft.places.len())
    }

    /// Solves for as many columns as it can, up to `rank`: those not `known` first, and each kind
    /// from the last.
    fn solve(rows: &[Vec<u32>], known: &[bool], rank: usize) -> Result<Self> {
        let n = known.len();
        let (triangle, left) = peel(rows, known);

        // What the leftover checks become once the triangle is substituted.
        let mut checks = Dense::new(n, left.len())?;
        for (index, &row) in left.iter().enumerate() {
            for &column in &rows[row] {
                checks.column(column as usize)[index / 64] ^= 1 << (index % 64);
            }
        }
        let mut is_parity = vec![false; n];
        for (column, terms) in triangle.iter().rev() {
            is_parity[*column as usize] = true;
            let bits = checks.column(*column as usize).to_vec();
            for &term in terms {
                add(checks.column(term as usize), &bits);
            }
        }
        let mut others = Vec::from_iter((0..n).rev().filter(|&i| !is_parity[i]));
        others.sort_by_key(|&i| known[i]);
        let (gap, inverse) = checks.independent(others.into_iter(), rank - triangle.len());
        gap.iter().for_each(|&i| is_parity[i] = true);

        // The triangle is solved with a gap of zeros, and again once the checks have told the gap.
        let places = Vec::from_iter((0..n as u32).filter(|&i| !is_parity[i as usize]));
        let first = n + places.len();
        let message = places.iter().zip(n as u32..);
        let mut sums = Vec::from_iter(message.map(|(&place, word)| (place, vec![word])));
        if !gap.is_empty() {
            sums.extend(gap.iter().map(|&i| (i as u32, Vec::new())));
            sums.extend_from_slice(&triangle);
            let words = (first as u32..).zip(&inverse);
            let checks = words.clone();
            sums.extend(checks.map(|(word, (check, _))| (word, rows[left[*check]].clone())));
            sums.extend(gap.iter().enumerate().map(|(index, &i)| {
                let terms = words.clone().filter(|(_, (_, bits))| bit(bits, index));
                (i as u32, terms.map(|(word, _)| word).collect())
            }));
        }
        sums.extend(triangle);
        Ok(Self {
            n,
            places,
            sums,
            words: first + gap.len(),
        })
    }

    pub(super) fn places(&self) -> &[u32] {
        &self.places
    }

    /// The words that a call works in.
    pub(super) fn scratch(&self) -> usize {
        self.words
    }

    #[inline(always)]
    pub(super) fn run(&self, words: &mut [u64], messages: &[u8], codewords: &mut [u8]) {
        let (n, k) = (self.n, self.places.len());
        for (messages, codewords) in messages.chunks(64 * k).zip(codewords.chunks_mut(64 * n)) {
            pack(messages, &mut words[n..n + k]);
            self.add_up(words);
            unpack(&words[..n], codewords);
        }
    }

    fn add_up(&self, words: &mut [u64]) {
        for (target, terms) in &self.sums {
            words[*target as usize] = terms.iter().fold(0, |sum, &i| sum ^ words[i as usize]);
        }
    }
}

/// Takes the check with the fewest unknown columns, solves it for the lightest, sets the others
/// aside, and so on. Returns those solutions in order, and the rows that are left over.
fn peel(rows: &[Vec<u32>], known: &[bool]) -> (Vec<Sum>, Vec<usize>) {
    // The rows of each column, for as long as it is unknown.
    let (mut columns, mut unknowns) = (vec![Vec::new(); known.len()], vec![0; rows.len()]);
    for (index, row) in rows.iter().enumerate() {
        for &column in row.iter().filter(|&&column| !known[column as usize]) {
            columns[column as usize].push(index);
            unknowns[index] += 1;
        }
    }
    let mut queue = BinaryHeap::from_iter(unknowns.iter().copied().zip(0..).map(Reverse));
    let (mut triangle, mut left, mut is_done) = (Vec::new(), Vec::new(), vec![false; rows.len()]);
    while let Some(Reverse((_, index))) = queue.pop() {
        if std::mem::replace(&mut is_done[index], true) {
            continue;
        }
        let (row, weight): (&[u32], _) = (&rows[index], |i: &u32| columns[*i as usize].len());
        let open = row.iter().copied().filter(|i| weight(i) > 0);
        let Some(pivot) = open.min_by_key(weight) else {
            left.push(index);
            continue;
        };
        triangle.push((pivot, row.iter().copied().filter(|&i| i != pivot).collect()));
        for &column in row {
            for other in std::mem::take(&mut columns[column as usize]) {
                unknowns[other] -= 1;
                queue.push(Reverse((unknowns[other], other)));
            }
        }
    }
    (triangle, left)
}

/// A binary matrix, column by column.
struct Dense {
    /// The words of a column.
    width: usize,
    words: Vec<u64>,
}

impl Dense {
    fn new(columns: usize, rows: usize) -> Result<Self> {
        let name = "entries in the part of the matrix that the encoder must solve as a dense one";
        limits::check(
            name,
            columns.saturating_mul(rows),
            limits::ALIST_DENSE_ENTRIES,
        )?;
        let width = rows.div_ceil(64);
        let words = vec![0; columns * width];
        Ok(Self { width, words })
    }

    fn column(&mut self, index: usize) -> &mut [u64] {
        &mut self.words[index * self.width..][..self.width]
    }

    /// The first of `columns` that are independent of those before them, up to `most`. With them
    /// come as many rows, each with the chosen columns whose sum is 1 in it and 0 in the others.
    fn independent(
        &mut self,
        columns: impl Iterator<Item = usize>,
        most: usize,
    ) -> (Vec<usize>, Vec<(usize, Vec<u64>)>) {
        // A vector of the basis has the chosen columns that it is the sum of, and then its rows.
        let (mut chosen, mut basis) = (Vec::new(), Vec::<(usize, Vec<u64>)>::new());
        let width = self.width;
        for index in columns {
            if chosen.len() == most {
                break;
            }
            let mut sum = [&vec![0; width][..], self.column(index)].concat();
            let column = self.column(index);
            for (_, vector) in basis.iter().filter(|(row, _)| bit(column, *row)) {
                add(&mut sum, vector);
            }
            let Some(word) = sum[width..].iter().position(|&word| word != 0) else {
                continue;
            };
            let row = 64 * word + sum[width + word].trailing_zeros() as usize;
            sum[chosen.len() / 64] |= 1 << (chosen.len() % 64);
            for (_, vector) in basis.iter_mut().filter(|(_, v)| bit(&v[width..], row)) {
                add(vector, &sum);
            }
            chosen.push(index);
            basis.push((row, sum));
        }
        (chosen, basis)
    }
}

fn bit(words: &[u64], index: usize) -> bool {
    words[index / 64] >> (index % 64) & 1 == 1
}

fn add(sum: &mut [u64], words: &[u64]) {
    sum.iter_mut().zip(words).for_each(|(a, b)| *a ^= b);
}
