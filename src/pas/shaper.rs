//! Data to the shaped bits of codewords, and back.

use std::ops::Range;

use super::options::{PasOptions, Plan};
use crate::design::Source;
use crate::{Codebook, Designer, Error, FrameMatcher, FrameSize, Result, pack_bits, unpack_bits};

/// The symbols that are matched in one go, unless a codeword has more.
const BATCH: usize = 1 << 20;

/// Equal frames that follow each other in every codeword.
#[derive(Clone, Debug)]
pub(super) struct Run {
    pub code: Codebook,
    pub designer: Designer,
    pub warnings: Vec<String>,
    pub frames: usize,
    /// Their places among the codeword's symbols, and among its data bits.
    pub symbols: Range<usize>,
    data: Range<usize>,
    matcher: FrameMatcher<u8>,
}

/// The frames of a codeword. Their amplitudes' labels lie in *planes*, each of which has the same
/// bit of every symbol.
#[derive(Clone, Debug)]
pub(super) struct Shaper {
    pub runs: Vec<Run>,
    plan: Plan,
    /// The label of the least amplitude. Amplitude a has its Gray code XOR this.
    innermost: u8,
    bits: Vec<u8>,
    packed: Vec<u8>,
    amplitudes: Vec<u8>,
    valid: Vec<bool>,
}

/// Rows of `length` bits, one for each codeword, whose planes begin at `start`.
#[derive(Clone, Copy)]
pub(super) struct Rows {
    pub length: usize,
    pub start: usize,
}

/// The codes of a codeword's frames, each for the Maxwell-Boltzmann target of its own rate.
pub(super) fn design(options: &PasOptions, plan: Plan) -> Result<Vec<Run>> {
    let (mut symbols, mut data) = (0..0, 0..0);
    let run = |(frames, size): (usize, FrameSize)| {
        let mut designer = Designer::new(Source::amplitudes_at_rate(1 << plan.shaped_bits)?)
            .frame_symbols(size.symbols)
            .frame_bits(size.bits);
        if let Some(kind) = options.matcher {
            designer = designer.matcher(kind);
        }
        if let Some(precision) = options.precision {
            designer = designer.precision(precision);
        }
        let (code, warnings) = designer
            .codebook_with_warnings()
            .map_err(|error| match error {
                Error::FrameOverfull { max_bits, .. } => {
                    let least = plan.frames * (plan.shaped_bits * size.symbols - max_bits);
                    let most = options.k.saturating_sub(least);
                    error.at(format_args!(
                        "this matcher needs data_bits of at most {most}"
                    ))
                }
                _ => error.at(format_args!(
                    "with {} bits in a frame of {} symbols (frame_symbols bounds it)",
                    size.bits, size.symbols
                )),
            })?;
        symbols = symbols.end..symbols.end + frames * size.symbols;
        data = data.end..data.end + frames * size.bits;
        Ok(Run {
            matcher: FrameMatcher::new(&code)?,
            code,
            designer,
            warnings,
            frames,
            symbols: symbols.clone(),
            data: data.clone(),
        })
    };
    plan.runs().map(run).collect()
}

impl Shaper {
    pub fn new(runs: Vec<Run>, plan: Plan, innermost: u8) -> Self {
        Self {
            runs,
            plan,
            innermost,
            bits: Vec::new(),
            packed: Vec::new(),
            amplitudes: Vec::new(),
            valid: Vec::new(),
        }
    }

    /// The codewords to pass in one call.
    pub fn batch(&self) -> usize {
        BATCH.div_ceil(self.plan.symbols)
    }

    /// Matches the start of each row of `data`, `data_bits` long, into the planes of `words`.
    pub fn write(
        &mut self,
        data: &[u8],
        data_bits: usize,
        words: &mut [u8],
        rows: Rows,
    ) -> Result<()> {
        for run in &mut self.runs {
            self.bits.clear();
            for row in data.chunks_exact(data_bits) {
                self.bits.extend_from_slice(&row[run.data.clone()]);
            }
            self.packed.resize(self.bits.len().div_ceil(8), 0);
            pack_bits(&self.bits, &mut self.packed)?;
            self.amplitudes
                .resize(data.len() / data_bits * run.symbols.len(), 0);
            run.matcher
                .match_frames(&self.packed, &mut self.amplitudes)?;

            let (words, innermost) = (words.chunks_exact_mut(rows.length), self.innermost);
            for (word, amplitudes) in words.zip(self.amplitudes.chunks_exact(run.symbols.len())) {
                for shift in 0..self.plan.shaped_bits {
                    let plane = self.plan.plane(self.plan.shaped_bits - shift);
                    let plane = &mut word[rows.start..][plane];
                    for (bit, a) in plane[run.symbols.clone()].iter_mut().zip(amplitudes) {
                        *bit = (a ^ a >> 1 ^ innermost) >> shift & 1;
                    }
                }
            }
        }
        Ok(())
    }

    /// Dematches the planes of `words`, into the start of each row of `data` if there is any. Says
    /// in `valid` which words hold only frames that some data is matched to.
    pub fn read(
        &mut self,
        words: &[u8],
        rows: Rows,
        data: &mut [u8],
        valid: &mut [bool],
    ) -> Result<()> {
        valid.fill(true);
        for run in &mut self.runs {
            self.amplitudes.clear();
            self.amplitudes.resize(valid.len() * run.symbols.len(), 0);
            let all = self.amplitudes.chunks_exact_mut(run.symbols.len());
            for (word, amplitudes) in words.chunks_exact(rows.length).zip(all) {
                for shift in (0..self.plan.shaped_bits).rev() {
                    let plane = &word[rows.start..][self.plan.plane(self.plan.shaped_bits - shift)];
                    let inverted = self.innermost >> shift & 1;
                    for (a, bit) in amplitudes.iter_mut().zip(&plane[run.symbols.clone()]) {
                        *a = *a << 1 | (*a ^ bit ^ inverted) & 1;
                    }
                }
            }

            let bits = valid.len() * run.data.len();
            self.packed.resize(bits.div_ceil(8), 0);
            self.valid.resize(valid.len() * run.frames, false);
            run.matcher
                .dematch_frames(&self.amplitudes, &mut self.packed, &mut self.valid)?;
            for (valid, frames) in valid.iter_mut().zip(self.valid.chunks_exact(run.frames)) {
                *valid &= !frames.contains(&false);
            }
            if !data.is_empty() {
                self.bits.resize(bits, 0);
                unpack_bits(&self.packed, &mut self.bits)?;
                let rows = data.chunks_exact_mut(data.len() / valid.len());
                for (row, bits) in rows.zip(self.bits.chunks_exact(run.data.len())) {
                    row[run.data.clone()].copy_from_slice(bits);
                }
            }
        }
        Ok(())
    }
}
