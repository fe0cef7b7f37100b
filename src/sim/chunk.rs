//! One chunk of a run, from its data to its counts.

use std::ops::Range;
use std::time::Instant;

use rand::{Rng, RngExt};

use super::counts::{Counts, Seconds};
use super::link::Link;
use super::spread::{Decoder, Replayer};
use super::words::Parser;
use crate::channel::{Purpose, generator};
use crate::stream::amplitudes_of;
use crate::tally::{differences, histogram, nth_difference, ones, weigh_differences};
use crate::{Codebook, FrameSize, Matcher, Result, StreamOptions, Symbol, Tail};

/// The symbols in a chunk, before rounding to whole words or frames. Enough for the kernels to
/// reach their speed, and few enough to stay in the cache.
const CHUNK: usize = 1 << 16;

/// The least symbols in a batch. Batches end with a word or frame, so they are independent.
const BATCH: usize = 1 << 10;

/// Reading a frame's words takes longer than all the rest. So after this many chunks of frames,
/// only one chunk in `THINNING` goes into the test of fit.
const FULLY_TESTED: u64 = 256;
const THINNING: u64 = 16;

/// How a run is cut into chunks.
#[derive(Clone, Copy)]
pub(super) struct Plan {
    seed: u64,
    total: u64,
    chunk: u64,
}

impl Plan {
    pub fn new(codebook: &Codebook, count: u64, seed: u64) -> Self {
        let unit = codebook.mapping().unit().unwrap_or(1);
        Self {
            seed,
            total: count.next_multiple_of(unit as u64),
            chunk: (CHUNK / unit * unit) as u64,
        }
    }

    pub fn chunks(&self) -> u64 {
        self.total.div_ceil(self.chunk)
    }

    /// The symbols before `chunk`.
    pub fn start(&self, chunk: u64) -> u64 {
        self.total.min(chunk * self.chunk)
    }

    /// The symbols in `chunk`; where words vary in length, the last one may end beyond them.
    pub fn symbols(&self, chunk: u64) -> usize {
        (self.start(chunk + 1) - self.start(chunk)) as usize
    }
}

/// What one thread needs. Its buffers are reused from chunk to chunk.
#[derive(Clone)]
pub(super) struct Worker<'a, S: Symbol> {
    plan: Plan,
    rate: f64,
    frame: Option<FrameSize>,
    /// With PAS, the number of amplitudes, and those that were sent.
    signed: Option<(usize, Vec<S>)>,
    /// The most symbols by which a chunk's last word ends beyond it.
    overhang: usize,
    /// The data bits of a batch, if they are the same whatever is sent.
    rigid: Option<usize>,
    parser: Parser<'a, S>,
    matcher: Matcher<S>,
    link: Link,
    decoder: Decoder<S>,
    replayer: Replayer<S>,
    data: Vec<u8>,
    sent: Vec<S>,
    decided: Vec<S>,
    batches: Vec<Range<usize>>,
    pub counts: Counts,
    pub seconds: Seconds,
}

impl<'a, S: Symbol> Worker<'a, S> {
    pub fn new(codebook: &'a Codebook, plan: Plan, link: Link, pas: bool) -> Result<Self> {
        let plain = StreamOptions::new().tail(Tail::None);
        let options = if pas { plain.pas() } else { plain };
        let parser = Parser::new(codebook)?;
        let varying = codebook.words().filter(|_| codebook.block().is_none());
        let is_even = |bits: &u32| codebook.words().all(|word| word.codeword_len() == *bits);
        let even = codebook
            .words()
            .map(|word| word.codeword_len())
            .next()
            .filter(is_even);
        let rigid = codebook.block().zip(even).map(|(block, bits)| {
            BATCH.div_ceil(block) * (bits as usize + block * usize::from(pas))
        });
        Ok(Self {
            plan,
            rigid,
            rate: options.rate(codebook),
            frame: options.frame(codebook),
            signed: pas.then(|| (codebook.alphabet(), Vec::new())),
            overhang: varying
                .map(|word| word.symbols().len() - 1)
                .max()
                .unwrap_or(0),
            matcher: Matcher::new(codebook, options)?,
            link,
            decoder: Decoder::new(codebook, options)?,
            replayer: Replayer::new(codebook, options)?,
            data: Vec::new(),
            sent: Vec::new(),
            decided: Vec::new(),
            batches: Vec::new(),
            counts: Counts::new(options.alphabet(codebook), parser.cells()),
            parser,
            seconds: Seconds::default(),
        })
    }

    /// Adds `chunk` to the counts, and returns its symbols.
    pub fn run(&mut self, chunk: u64) -> Result<u64> {
        let started = Instant::now();
        self.match_data(chunk)?;
        let bits = self.cut_into_batches(chunk)?;
        let (link, seconds) = (&mut self.link, &mut self.seconds);
        timed(&mut seconds.channel, || {
            link.transmit(self.plan.seed, chunk, &self.sent)
        })?;
        self.decided.resize(self.sent.len(), S::default());
        timed(&mut seconds.decision, || {
            link.decide(&self.sent, &mut self.decided)
        })?;
        timed(&mut seconds.dematch, || self.decoder.decode(&self.decided))?;
        self.count_symbols(chunk)?;
        self.count_bits(bits);
        self.seconds.total += started.elapsed().as_secs_f64();
        Ok(self.plan.symbols(chunk) as u64)
    }

    /// Fills `sent` with symbols, and `data` with the bits behind them and a few more.
    fn match_data(&mut self, chunk: u64) -> Result<()> {
        let mut source = generator(self.plan.seed, Purpose::Data, chunk);
        self.sent
            .resize(self.plan.symbols(chunk) + self.overhang, S::default());
        self.data.clear();
        self.matcher.reset();
        let (mut consumed, mut produced) = (0, 0);
        while produced < self.sent.len() {
            // The generator skips to its next 32 bits, so only whole words of it are taken.
            let wanted = (self.sent.len() - produced) as f64 * self.rate / 8.0;
            let had = self.data.len();
            self.data
                .resize(had + (wanted as usize + 64).next_multiple_of(4), 0);
            source.fill_bytes(&mut self.data[had..]);
            let (data, sent) = (&self.data[consumed..], &mut self.sent[produced..]);
            let progress = timed(&mut self.seconds.r#match, || {
                self.matcher.process(data, sent)
            })?;
            consumed += progress.consumed;
            produced += progress.produced;
        }
        Ok(())
    }

    /// Counts the words, ends `sent` with the one that fills the chunk, and returns their bits.
    fn cut_into_batches(&mut self, chunk: u64) -> Result<usize> {
        let symbols = self.plan.symbols(chunk);
        self.batches.clear();
        let own = match &mut self.signed {
            Some((half, amplitudes)) => {
                amplitudes.resize(self.sent.len(), S::default());
                amplitudes_of(&self.sent, *half, amplitudes);
                amplitudes
            }
            None => &self.sent,
        };
        if let Some(size) = self.frame {
            if chunk < FULLY_TESTED || chunk.is_multiple_of(THINNING) {
                let (place, counts) = ((self.plan.seed, chunk), &mut self.counts.words);
                self.parser.read_frames(own, place, counts)?;
            }
            let step = BATCH.next_multiple_of(size.symbols);
            let batch = |start: usize| start..symbols.min(start + step);
            self.batches.extend((0..symbols).step_by(step).map(batch));
            return Ok(symbols / size.symbols * size.bits);
        }
        let (mut start, mut bits) = (0, 0);
        while start < symbols {
            let least = BATCH.min(symbols - start);
            let read = self
                .parser
                .read_words(&own[start..], least, &mut self.counts.words);
            self.batches.push(start..start + read.symbols);
            start += read.symbols;
            bits += read.bits;
        }
        self.sent.truncate(start);
        Ok(bits + self.signed.as_ref().map_or(0, |_| start))
    }

    fn count_symbols(&mut self, chunk: u64) -> Result<()> {
        let counts = &mut self.counts;
        counts.symbols += self.sent.len() as u64;
        histogram(&self.sent, &mut counts.histogram);
        let mut chooser = generator(self.plan.seed, Purpose::Replay, chunk);
        let labels = self.link.labels();
        let mut replays = self.replayer.per_chunk(CHUNK, BATCH);
        for (index, batch) in self.batches.iter().enumerate() {
            self.link.measure(&self.sent, batch.clone(), counts);
            let (sent, decided) = (&self.sent[batch.clone()], &self.decided[batch.clone()]);
            let errors = differences(sent, decided);
            counts.symbol_errors += u64::from(errors);
            counts
                .symbol_batches
                .push(errors.into(), batch.len() as i64);
            if let Some(labels) = &labels {
                let label = |symbol: S| labels.label(symbol.index());
                let wrong =
                    weigh_differences(sent, decided, |a, b| (label(a) ^ label(b)).count_ones());
                let bits = batch.len() * labels.bits();
                counts.label_bits += bits as u64;
                counts.label_bit_errors += u64::from(wrong);
                let batches = counts.label_batches.get_or_insert_default();
                batches.push(wrong.into(), bits as i64);
            }

            if errors > 0
                && replays > 0
                && let earlier = chooser.random_range(0..errors) as usize
                && let Some(at) = nth_difference(sent, decided, earlier)
            {
                replays -= 1;
                let end = self.batches.get(index + 1).unwrap_or(batch).end;
                let window = &self.sent[batch.start..end];
                self.replayer
                    .replay(window, at, decided[at], &mut counts.replays)?;
            }
        }
        self.replayer.flush(&mut counts.replays)
    }

    /// Compares the first `bits` of the data, place by place, with what the dematcher made.
    fn count_bits(&mut self, bits: usize) {
        let counts = &mut self.counts;
        counts.bits += bits as u64;
        counts.substitutions += self.decoder.substitutions();
        for (data, received) in self.data.iter_mut().zip(self.decoder.bytes()) {
            *data ^= received;
        }
        let arrived = self.decoder.bits().len().min(bits);
        let errors_in = |start: usize, span: usize| {
            let present = start.min(arrived)..(start + span).min(arrived);
            span - present.len() + ones(&self.data, present)
        };
        if let Some(step) = self.rigid {
            for (start, span) in (0..bits).step_by(step).map(|at| (at, step.min(bits - at))) {
                let batches = counts.rigid_batches.get_or_insert_default();
                batches.push(errors_in(start, span) as i64, span as i64);
            }
        }
        // A frame's errors stay in it, but in a stream one error can shift all the later bits.
        let span = self.frame.map_or(bits, |size| size.bits).max(1);
        for start in (0..bits).step_by(span) {
            let errors = errors_in(start, span);
            counts.bit_errors += errors as u64;
            counts.bit_batches.push(errors as i64, span as i64);
            if self.frame.is_some() {
                counts.frames += 1;
                counts.frame_errors += u64::from(errors > 0);
            }
        }
    }
}

fn timed<T>(seconds: &mut f64, stage: impl FnOnce() -> T) -> T {
    let started = Instant::now();
    let result = stage();
    *seconds += started.elapsed().as_secs_f64();
    result
}
