//! The encoder of the standards' codes: each column of parity is a sum of rotated columns.
//!
//! A column is kept twice in a row, with a byte for each bit, so that a rotation is an offset. The
//! byte has room for eight codewords.

use super::lanes::{pack, unpack};
use crate::kernel::ldpc::{Edge, Graph};

/// The bytes that are summed at a time. Each column has as many to spare behind it.
const CHUNK: usize = 64;

/// The form of the parity's part of the matrix.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Parity {
    /// The first `rows` rows sum to a single rotation of the first column of parity. After it,
    /// each row has at most one column that the rows before it lack.
    DualDiagonal { rows: usize },
    /// Each parity bit is added to the next, through all rows and then on to their next checks.
    Accumulated,
}

/// A column as a sum of rotated columns, all given by their offsets in the scratch.
struct Sum {
    target: usize,
    terms: Vec<usize>,
}

pub(super) struct Cyclic {
    k: usize,
    n: usize,
    punctured: usize,
    lifting: usize,
    /// The columns of the message, and those of the codeword. Sums of rows lie behind them.
    systematic: usize,
    columns: usize,
    parity: Parity,
    sums: Vec<Sum>,
}

impl Cyclic {
    pub(super) fn new(graph: &Graph, punctured: usize, parity: Parity) -> Self {
        let mut encoder = Self {
            k: graph.message.len(),
            n: graph.sent.len(),
            punctured,
            lifting: graph.lifting,
            systematic: graph.columns - graph.rows.len(),
            columns: graph.columns,
            parity,
            sums: Vec::new(),
        };
        let (mut rows, first) = (graph.rows.clone(), encoder.systematic as u32);
        if let Some((row, edge)) = graph.cut {
            rows[row].remove(edge);
        }
        if let Parity::DualDiagonal { rows: core } = parity {
            // The message's part of each row is needed twice, and so becomes a column.
            let mut total = Vec::new();
            for (column, row) in (graph.columns as u32..).zip(&mut rows[..core]) {
                let part = Edge { column, shift: 0 };
                let message = row.extract_if(.., |edge| edge.column < first);
                encoder.solve(&Vec::from_iter(message.chain([part])), column);
                row.push(part);
                for edge in row {
                    match total.iter().position(|other| other == edge) {
                        Some(twin) => drop(total.remove(twin)),
                        None => total.push(*edge),
                    }
                }
            }
            // The last of those rows follows from the others and their total.
            rows[core - 1] = total;
            rows[..core].rotate_right(1);
        }
        for (column, row) in (first..).zip(&rows) {
            encoder.solve(row, column);
        }
        encoder
    }

    /// Adds the sum that solves `row` for `column`.
    fn solve(&mut self, row: &[Edge], column: u32) {
        let (z, stride) = (self.lifting, self.stride());
        let own = row.iter().find(|edge| edge.column == column);
        let back = z - own.expect("each row has its column of parity").shift as usize;
        let offset = |edge: &Edge| edge.column as usize * stride + (edge.shift as usize + back) % z;
        let others = row.iter().filter(|edge| edge.column != column);
        self.sums.push(Sum {
            target: column as usize * stride,
            terms: others.map(offset).collect(),
        });
    }

    fn stride(&self) -> usize {
        (2 * self.lifting + CHUNK).next_multiple_of(CHUNK)
    }

    /// The bytes that a call works in. They start as zeros.
    pub(super) fn scratch(&self) -> usize {
        (self.systematic + self.sums.len()) * self.stride() + self.k + self.n
    }

    #[inline(always)]
    pub(super) fn run(&self, scratch: &mut [u8], messages: &[u8], codewords: &mut [u8]) {
        let (k, n) = (self.k, self.n);
        let (message, scratch) = scratch.split_at_mut(k);
        let (codeword, scratch) = scratch.split_at_mut(n);
        // The accumulator has its own use for the bits of a byte.
        let lanes = if self.parity == Parity::Accumulated {
            1
        } else {
            8
        };
        for (messages, codewords) in messages
            .chunks(lanes * k)
            .zip(codewords.chunks_mut(lanes * n))
        {
            if messages.len() == k {
                self.encode(scratch, messages, codewords);
            } else {
                pack(messages, message);
                self.encode(scratch, message, codeword);
                unpack(codeword, codewords);
            }
        }
    }

    #[inline(always)]
    fn encode(&self, scratch: &mut [u8], message: &[u8], codeword: &mut [u8]) {
        let (z, stride) = (self.lifting, self.stride());
        // Fillers are never written, and so stay 0.
        for (bits, column) in message.chunks(z).zip(scratch.chunks_mut(stride)) {
            column[..bits.len()].copy_from_slice(bits);
            column[z..][..bits.len()].copy_from_slice(bits);
        }
        for sum in &self.sums {
            // From the end, so that what a chunk has beyond the column is overwritten.
            for start in (0..z.div_ceil(CHUNK)).rev().map(|chunk| chunk * CHUNK) {
                let mut total = [0; CHUNK];
                for term in &sum.terms {
                    let bits = &scratch[term + start..][..CHUNK];
                    total = std::array::from_fn(|i| total[i] ^ bits[i]);
                }
                scratch[sum.target + start..][..CHUNK].copy_from_slice(&total);
                scratch[sum.target + start + z..][..CHUNK].copy_from_slice(&total);
            }
        }

        let sent = self.k - self.punctured;
        codeword[..sent].copy_from_slice(&message[self.punctured..]);
        let parity = &scratch[self.systematic * stride..self.columns * stride];
        if self.parity == Parity::Accumulated {
            return accumulate(parity, stride, &mut codeword[sent..]);
        }
        for (bits, column) in codeword[sent..].chunks_mut(z).zip(parity.chunks(stride)) {
            bits.copy_from_slice(&column[..bits.len()]);
        }
        // A codeword that is longer than the circular buffer goes round it again.
        let buffer = sent + (self.columns - self.systematic) * z;
        for start in (buffer..self.n).step_by(buffer) {
            codeword.copy_within(..buffer.min(self.n - start), start);
        }
    }
}

/// Writes DVB-S2's parity: bit i of every column, for each i in turn. The columns are accumulated
/// from one to the next, and lack what the last carries over from each i to the next.
#[inline(always)]
fn accumulate(columns: &[u8], stride: usize, parity: &mut [u8]) {
    const Z: usize = 360;
    /// The bits of a byte, each in a byte of its own.
    static SPREAD: [[u8; 8]; 256] = {
        let (mut table, mut i) = ([[0; 8]; 256], 0);
        while i < 256 * 8 {
            table[i / 8][i % 8] = (i / 8) as u8 >> (i % 8) & 1;
            i += 1;
        }
        table
    };
    let q = columns.len() / stride;
    let (mut carries, mut carry) = ([0; Z], 0);
    for (before, bit) in carries.iter_mut().zip(&columns[(q - 1) * stride..]) {
        *before = carry;
        carry ^= bit;
    }
    // Eight columns at a time; the last eight may overlap those before.
    let width = q.min(8);
    for first in (0..q).step_by(8).map(|first| first.min(q - width)) {
        let mut packed = [0; Z];
        for column in columns[first * stride..].chunks(stride).take(width).rev() {
            for ((byte, bit), carry) in packed.iter_mut().zip(&column[..Z]).zip(&carries) {
                *byte = *byte << 1 | bit ^ carry;
            }
        }
        for (i, &byte) in packed.iter().enumerate() {
            let bits = &SPREAD[usize::from(byte)];
            match parity[i * q + first..].first_chunk_mut() {
                // With fewer than eight columns, the next i overwrites the excess.
                Some(out) => *out = *bits,
                None => parity[i * q + first..].copy_from_slice(&bits[..width]),
            }
        }
    }
}
