//! The sizes of a codeword, and of the matcher's frames in it.

use std::ops::Range;

use crate::{FrameSize, MatcherKind, limits};

/// The bits in the longest label.
pub(super) const MOST_BITS: usize = limits::ALPHABET.ilog2() as usize;

/// The sizes of a codeword.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Plan {
    /// The bits in the label of a real symbol.
    pub label_bits: usize,
    /// The real symbols in a sample.
    pub parts: usize,
    /// The real symbols in a codeword.
    pub symbols: usize,
    /// The shaped bits of each symbol; none on a uniform link.
    pub shaped_bits: usize,
    /// The row of the codeword that feeds each bit of a label, the sign first.
    pub rows: [usize; MOST_BITS],
    pub frames: usize,
    /// If only some lengths suit the matcher: that, and the most symbols in a frame.
    pub uneven: Option<(MatcherKind, usize)>,
    /// The shaped bits of a codeword, less the data bits that they carry.
    pub redundancy: usize,
}

impl Plan {
    /// The places in a codeword of one bit of all labels, counted from 0 for the sign.
    pub fn plane(&self, bit: usize) -> Range<usize> {
        self.rows[bit] * self.symbols..(self.rows[bit] + 1) * self.symbols
    }

    /// The [order of the label's bits](PasOptions::label_order).
    pub fn label_order(&self) -> Vec<usize> {
        let mut order = Vec::from_iter(1..=self.label_bits);
        order.sort_by_key(|bit| self.rows[bit - 1]);
        order
    }

    /// The symbols in each frame, if they are uneven.
    pub(super) fn lengths(self) -> impl Iterator<Item = usize> {
        let mut left = self.symbols;
        std::iter::from_fn(move || {
            let (matcher, longest) = self.uneven.filter(|_| left > 0)?;
            let length = matcher.about().good_length?(left.min(longest));
            left -= length;
            Some(length)
        })
    }

    /// The runs of equal frames, each as its count and size.
    pub fn runs(self) -> Vec<(usize, FrameSize)> {
        if self.uneven.is_none() || self.shaped_bits == 0 {
            return self.even_runs().collect();
        }
        // From the last frame on, each takes the rate of what is left, rounded down, or as much
        // more as the others cannot hold.
        let mut sizes =
            Vec::from_iter(self.lengths().map(|symbols| FrameSize { bits: 0, symbols }));
        let (mut bits, mut symbols) = (
            self.shaped_bits * self.symbols - self.redundancy,
            self.symbols,
        );
        for size in sizes.iter_mut().rev() {
            let share = (bits as u64 * size.symbols as u64 / symbols as u64) as usize;
            symbols -= size.symbols;
            size.bits = share
                .max(bits.saturating_sub(self.shaped_bits * symbols))
                .max(1);
            bits -= size.bits;
        }
        sizes
            .chunk_by(|a, b| a == b)
            .map(|run| (run.len(), run[0]))
            .collect()
    }

    /// Symbols and redundancy are shared evenly, and the first frames take what is left over of each.
    fn even_runs(self) -> impl Iterator<Item = (usize, FrameSize)> {
        let (longer, roomier) = (self.symbols % self.frames, self.redundancy % self.frames);
        let frames = if self.shaped_bits > 0 { self.frames } else { 0 };
        let ends = [0, longer.min(roomier), longer.max(roomier), frames].map(|end| end.min(frames));
        (0..3)
            .filter(move |&run| ends[run] < ends[run + 1])
            .map(move |run| {
                let share = |total: usize| total / frames + usize::from(ends[run] < total % frames);
                let symbols = share(self.symbols);
                let bits = self.shaped_bits * symbols - share(self.redundancy);
                (ends[run + 1] - ends[run], FrameSize { bits, symbols })
            })
    }

    /// The redundancy that leaves the shortest frame one bit of data.
    pub(super) fn most_redundancy(self) -> usize {
        match self.shaped_bits * (self.symbols / self.frames) {
            0 => 0,
            _ if self.uneven.is_some() => self.shaped_bits * self.symbols - self.frames,
            bits => self.frames * (bits - 1) + self.symbols % self.frames,
        }
    }
}
