//! Data to the shaped bits of codewords, and back.

use std::collections::HashSet;
use std::ops::Range;

use super::options::PasOptions;
use super::plan::Plan;
use crate::bisection::last_where;
use crate::design::Source;
use crate::spec::with;
use crate::{Codebook, Designer, Error, ErrorKind, FrameMatcher, FrameSize, Result, Symbol};
use crate::{pack_bits, unpack_bits};

/// The symbols that are matched in one go, unless a codeword has more.
const BATCH: usize = 1 << 20;

/// Equal frames that follow each other in every codeword.
#[derive(Clone, Debug)]
pub(super) struct Run<S> {
    pub code: Codebook,
    pub designer: Designer,
    pub warnings: Vec<String>,
    pub frames: usize,
    /// Their places among the codeword's symbols, and among its data bits.
    pub symbols: Range<usize>,
    data: Range<usize>,
    matcher: FrameMatcher<S>,
}

/// The frames of a codeword. Their amplitudes' labels lie in *planes*, each of which has the same
/// bit of every symbol.
#[derive(Clone, Debug)]
pub(super) struct Shaper<S> {
    pub runs: Vec<Run<S>>,
    plan: Plan,
    /// Those of messages, and the data bits in each.
    messages: Rows,
    data_bits: usize,
    /// The label of the least amplitude. Amplitude a has its Gray code XOR this.
    innermost: u8,
    bits: Vec<u8>,
    packed: Vec<u8>,
    amplitudes: Vec<S>,
    valid: Vec<bool>,
}

/// Rows of `length` bits, one for each codeword, whose planes begin at `start`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rows {
    pub length: usize,
    pub start: usize,
}

/// The codes of a codeword's frames, each for the `source` of its own size.
pub(super) fn design<S: Symbol>(
    options: &PasOptions,
    plan: Plan,
    source: impl Fn(FrameSize) -> Result<Source>,
) -> Result<Vec<Run<S>>> {
    let trial = |redundancy| {
        let mut plan = plan;
        plan.redundancy = redundancy;
        designed(options, plan, &source)
    };
    trial(plan.redundancy).map_err(|error| {
        // Uneven frames differ in their rates, so the most that they carry is found by trial.
        let most = plan.most_redundancy();
        if plan.uneven.is_none() || error.kind() != ErrorKind::NoCode || trial(most).is_err() {
            return error;
        }
        let failing = plan.redundancy as u64..most as u64;
        let least = 1 + last_where(failing, |bits| trial(bits as usize).is_err()) as usize;
        let message = format!(
            "this matcher needs data_bits of at most {}: its tables carry no more on these symbols",
            options.k - least
        );
        Error::options(message).of_kind(ErrorKind::NoCode)
    })
}

fn designed<S: Symbol>(
    options: &PasOptions,
    plan: Plan,
    source: &impl Fn(FrameSize) -> Result<Source>,
) -> Result<Vec<Run<S>>> {
    let (mut symbols, mut data, mut seen) = (0..0, 0..0, HashSet::new());
    let run = |(frames, size): (usize, FrameSize)| {
        let mut designer = Designer::new(source(size)?)
            .frame_symbols(size.symbols)
            .frame_bits(size.bits);
        designer = with(designer, options.matcher, Designer::matcher);
        designer = with(designer, options.precision, Designer::precision);
        designer = with(designer, options.table_bits, Designer::table_bits);
        designer = with(designer, options.entry_bits, Designer::entry_bits);
        let (code, mut warnings) = designer
            .codebook_for_layout()
            .map_err(|error| match error {
                Error::FrameOverfull { max_bits, .. } => {
                    let least = plan.frames * (plan.shaped_bits * size.symbols - max_bits);
                    let most = options.k.saturating_sub(least);
                    error.at(format_args!(
                        "this matcher needs data_bits of at most {most}"
                    ))
                }
                Error::Incompatible { .. } => error,
                _ => error.at(format_args!(
                    "with {} bits in a frame of {} symbols (frame_symbols bounds it)",
                    size.bits, size.symbols
                )),
            })?;
        // Frames of several sizes may have the same warning.
        warnings.retain(|warning| seen.insert(warning.clone()));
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
    plan.runs().into_iter().map(run).collect()
}

impl<S: Symbol> Shaper<S> {
    pub fn new(runs: Vec<Run<S>>, options: &PasOptions, plan: Plan, innermost: u8) -> Self {
        Self {
            runs,
            plan,
            messages: Rows {
                length: options.k,
                start: options.punctured,
            },
            data_bits: options.data_bits,
            innermost,
            bits: Vec::new(),
            packed: Vec::new(),
            amplitudes: Vec::new(),
            valid: Vec::new(),
        }
    }

    /// The codewords to pass in one call.
    pub fn batch(&self) -> usize {
        BATCH.div_ceil(self.plan.symbols.max(1))
    }

    /// Writes the messages of `data`.
    pub fn shape(&mut self, data: &[u8], messages: &mut [u8]) -> Result<()> {
        let (k, data_bits, batch) = (self.messages.length, self.data_bits, self.batch());
        for (data, messages) in data
            .chunks(batch * data_bits)
            .zip(messages.chunks_mut(batch * k))
        {
            self.write(data, messages)?;
            for (data, message) in data.chunks(data_bits).zip(messages.chunks_mut(k)) {
                for (in_data, in_message) in self.unshaped() {
                    message[in_message].copy_from_slice(&data[in_data]);
                }
            }
        }
        Ok(())
    }

    /// Writes the data of `messages`, and which of them some data is shaped to.
    pub fn deshape(&mut self, messages: &[u8], data: &mut [u8], valid: &mut [bool]) -> Result<()> {
        let (k, data_bits, batch) = (self.messages.length, self.data_bits, self.batch());
        let batches = messages
            .chunks(batch * k)
            .zip(data.chunks_mut(batch * data_bits));
        for ((messages, data), valid) in batches.zip(valid.chunks_mut(batch)) {
            self.read(messages, self.messages, data, valid)?;
            for (message, data) in messages.chunks(k).zip(data.chunks_mut(data_bits)) {
                for (in_data, in_message) in self.unshaped() {
                    data[in_data].copy_from_slice(&message[in_message]);
                }
            }
        }
        Ok(())
    }

    /// The places of the unshaped data, in the data and in the message: before the shaped bits,
    /// where it is punctured, and after them.
    fn unshaped(&self) -> [(Range<usize>, Range<usize>); 2] {
        let (k, punctured) = (self.messages.length, self.messages.start);
        let shaped = self.plan.shaped_bits * self.plan.symbols;
        let first = shaped - self.plan.redundancy;
        [
            (first..first + punctured, 0..punctured),
            (first + punctured..self.data_bits, punctured + shaped..k),
        ]
    }

    /// Matches the start of each row of `data` into the planes of the messages `words`.
    fn write(&mut self, data: &[u8], words: &mut [u8]) -> Result<()> {
        let (data_bits, rows) = (self.data_bits, self.messages);
        for run in &mut self.runs {
            self.bits.clear();
            for row in data.chunks_exact(data_bits) {
                self.bits.extend_from_slice(&row[run.data.clone()]);
            }
            self.packed.resize(self.bits.len().div_ceil(8), 0);
            pack_bits(&self.bits, &mut self.packed)?;
            self.amplitudes
                .resize(data.len() / data_bits * run.symbols.len(), S::default());
            run.matcher
                .match_frames(&self.packed, &mut self.amplitudes)?;

            let (words, innermost) = (words.chunks_exact_mut(rows.length), self.innermost);
            for (word, amplitudes) in words.zip(self.amplitudes.chunks_exact(run.symbols.len())) {
                for shift in 0..self.plan.shaped_bits {
                    let plane = self.plan.plane(self.plan.shaped_bits - shift);
                    let plane = &mut word[rows.start..][plane];
                    for (bit, a) in plane[run.symbols.clone()].iter_mut().zip(amplitudes) {
                        let a: u16 = (*a).into();
                        *bit = ((a ^ a >> 1 ^ u16::from(innermost)) >> shift) as u8 & 1;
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
            self.amplitudes
                .resize(valid.len() * run.symbols.len(), S::default());
            let all = self.amplitudes.chunks_exact_mut(run.symbols.len());
            for (word, amplitudes) in words.chunks_exact(rows.length).zip(all) {
                for shift in (0..self.plan.shaped_bits).rev() {
                    let plane = &word[rows.start..][self.plan.plane(self.plan.shaped_bits - shift)];
                    let inverted = (u16::from(self.innermost) >> shift) as u8;
                    for (a, bit) in amplitudes.iter_mut().zip(&plane[run.symbols.clone()]) {
                        let (high, bit) = (a.index(), usize::from(bit ^ inverted));
                        *a = S::from_index(high << 1 | (high ^ bit) & 1);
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
