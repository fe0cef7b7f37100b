//! Probabilistic amplitude shaping (PAS) around any systematic code.
//!
//! ```text
//! data ─shape─▶ message ─encoder─▶ codeword ─modulate─▶ samples
//! data ◀─deshape─ message ◀─decoder─ LLRs ◀─llrs─ noisy samples
//! ```
//!
//! `docs/pas.md` says where each bit goes.

mod inputs;
mod options;
mod order;
mod plan;
mod shaper;
mod sharing;

pub(crate) use inputs::{Carrier, Inputs};
pub(crate) use options::MOST_SHAPED;
pub use options::PasOptions;
pub(crate) use sharing::{Sharing, Split, whole};

use crate::channel::noise_variance;
use crate::design::{DesignReport, Source};
use crate::kernel::demapping;
use crate::modem::{Demapper, Modem, Noise, check_bits};
use crate::{Codebook, Error, Pmf, Result};
use order::Order;
use plan::Plan;
use shaper::{Rows, Shaper};

/// The places of shaped amplitudes, unshaped data and parity in the codewords of a systematic
/// code, and the matcher, mapper and demapper that go with them.
///
/// The encoder is an [`Ldpc`](crate::Ldpc), or your own. It takes a *message* of k bits, and its
/// *codeword* of n bits is the message without its first [punctured](PasOptions::punctured) bits,
/// followed by the parity, unless the message has [other places](PasOptions::message_places).
/// Every call takes any number of codewords back to back, with a bit in each byte.
///
/// ```
/// use dyadix::channel::AwgnNoise;
/// use dyadix::pas::{PasLayout, PasOptions};
///
/// // 32 symbols of 8-ASK, and a code that adds one parity bit to every three bits.
/// let mut layout = PasLayout::new(&PasOptions::new(96, 72, 60).ask(8))?;
/// let (data, mut message, mut samples) = ([1; 60], [0; 72], [0.0; 32]);
/// layout.shape(&data, &mut message)?;
/// let parity = message.chunks(3).map(|bits| bits[0] ^ bits[1] ^ bits[2]);
/// layout.modulate(&Vec::from_iter(message.into_iter().chain(parity)), &mut samples)?;
///
/// AwgnNoise::new(30.0, 1)?.add_to(&mut samples);
/// let (mut llrs, mut back) = ([0.0; 96], [0; 60]);
/// layout.llrs(&samples, 30.0, &mut llrs)?;
/// let decided = llrs.map(|llr| u8::from(llr < 0.0));
/// layout.deshape(&decided[..72], &mut back, &mut [false])?;
/// assert_eq!(back, data);
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct PasLayout {
    options: PasOptions,
    plan: Plan,
    shaper: Shaper<u8>,
    modem: Modem,
    interleaver: Vec<usize>,
    demapper: Demapper,
    /// The point of each label, and room for the labels of a codeword.
    points: Vec<f32>,
    labels: Vec<u16>,
    /// The code's order of bits, and room for codewords in ours.
    order: Order,
    sorted: Vec<u8>,
}

impl PasLayout {
    /// Designs the frames, and places the bits.
    ///
    /// # Errors
    ///
    /// The sizes cannot work; the message names the nearest that do.
    pub fn new(options: &PasOptions) -> Result<Self> {
        let plan = options.plan()?;
        let order = Order::of(options)?;
        let source = |_| Source::amplitudes_at_rate(1 << plan.shaped_bits);
        let runs = shaper::design(options, plan, source)?;

        let (half, unshaped) = (
            1 << (plan.label_bits - 1),
            plan.label_bits - 1 - plan.shaped_bits,
        );
        let weight = |symbol: usize| {
            let amplitude = symbol
                .checked_sub(half)
                .unwrap_or_else(|| half - 1 - symbol);
            let shares = runs.iter().map(|run| {
                let priors = run.code.symbol_pmf().probabilities();
                run.symbols.len() as f64 * priors[amplitude >> unshaped]
            });
            shares.reduce(|a, b| a + b).unwrap_or(1.0)
        };
        let modem = Modem::ask(&Pmf::new(Vec::from_iter((0..2 * half).map(weight)))?)?;
        let modem = if plan.parts == 2 { modem.qam() } else { modem };
        let modem = modem.with_labels(options.labels)?;

        let (labels, mut interleaver) = (modem.labels(), vec![0; options.n]);
        let (places, mut room) = (Vec::from_iter(0..options.n), Vec::new());
        let places = order.sorted(&places, options.n, &mut room);
        for symbol in 0..plan.symbols {
            for (bit, place) in labels.places(symbol).enumerate() {
                interleaver[place] = places[plan.plane(bit).start + symbol];
            }
        }
        let demapper = Demapper::new(&modem, 0.0)?;
        Ok(Self {
            options: options.clone(),
            plan,
            shaper: Shaper::new(runs, options, plan, (labels.label(half) >> unshaped) as u8),
            demapper: if options.max_log {
                demapper.max_log()
            } else {
                demapper
            },
            points: Vec::from_iter(modem.labelled().iter().map(|label| label.0[0])),
            labels: vec![0; plan.symbols],
            modem,
            interleaver,
            order,
            sorted: Vec::new(),
        })
    }

    /// The bits in a codeword.
    pub fn n(&self) -> usize {
        self.options.n
    }

    /// The bits in a message.
    pub fn k(&self) -> usize {
        self.options.k
    }

    /// The data bits in a codeword.
    pub fn data_bits(&self) -> usize {
        self.options.data_bits
    }

    /// The real symbols in a codeword, and so its floats: for QAM, twice its complex samples.
    pub fn symbols(&self) -> usize {
        self.plan.symbols
    }

    /// The code of each of the matcher's frames in a codeword. A uniform link has none.
    pub fn frames(&self) -> impl Iterator<Item = &Codebook> {
        let runs = self.shaper.runs.iter();
        runs.flat_map(|run| std::iter::repeat_n(&run.code, run.frames))
    }

    /// The report on each of those [frames](Self::frames), against the Maxwell-Boltzmann target of
    /// its rate.
    ///
    /// # Errors
    ///
    /// As for [`Designer::design`](crate::Designer::design).
    pub fn reports(&self) -> Result<Vec<DesignReport>> {
        let mut reports = Vec::new();
        for run in &self.shaper.runs {
            reports.resize(reports.len() + run.frames, run.designer.report(&run.code)?);
        }
        Ok(reports)
    }

    /// The [warnings](DesignReport::warnings) about the design of those frames.
    pub fn warnings(&self) -> impl Iterator<Item = &str> {
        let runs = self.shaper.runs.iter();
        runs.flat_map(|run| run.warnings.iter().map(String::as_str))
    }

    /// The points, priors and labels. The points have unit mean energy where data and parity are
    /// uniform.
    pub fn modem(&self) -> &Modem {
        &self.modem
    }

    /// For each label bit in the order of [`Labels::to_bits`](crate::modem::Labels::to_bits), its
    /// place in the codeword. Only a mapper other than [`modulate`](Self::modulate) needs it.
    pub fn interleaver(&self) -> &[usize] {
        &self.interleaver
    }

    /// Writes the encoder's input: k bits to `messages` for every [`data_bits`](Self::data_bits)
    /// of `data`. The data must be uniform, as scrambled data is, for the points to have their PMF.
    ///
    /// # Errors
    ///
    /// The buffers do not hold the same whole number of codewords, or a bit is not 0 or 1.
    pub fn shape(&mut self, data: &[u8], messages: &mut [u8]) -> Result<()> {
        let (k, data_bits) = (self.k(), self.data_bits());
        let count = count_words("data bits, to fill whole codewords", data.len(), data_bits)?;
        Error::expect_size("places for message bits", count * k, messages.len())?;
        check_bits(data)?;
        self.shaper.shape(data, messages)
    }

    /// Writes [`symbols`](Self::symbols) floats to `samples` for every n bits of `codewords`.
    ///
    /// # Errors
    ///
    /// The buffers do not hold the same whole number of codewords, or a bit is not 0 or 1. A
    /// codeword whose shaped bits are not the matcher's is refused too: an encoder that moves them
    /// would undo the shaping, and give the samples too much energy.
    pub fn modulate(&mut self, codewords: &[u8], samples: &mut [f32]) -> Result<()> {
        let (n, symbols, batch) = (self.n(), self.symbols(), self.shaper.batch());
        let count = count_words("bits, to fill whole codewords", codewords.len(), n)?;
        Error::expect_size("places for samples", count * symbols, samples.len())?;
        check_bits(codewords)?;
        let (rows, mut valid) = (
            Rows {
                length: n,
                start: 0,
            },
            [false; 256],
        );
        let batch = batch.min(valid.len());
        for (codewords, first) in codewords.chunks(batch * n).zip((0..).step_by(batch)) {
            let valid = &mut valid[..codewords.len() / n];
            let codewords = self.order.sorted(codewords, n, &mut self.sorted);
            self.shaper.read(codewords, rows, &mut [], valid)?;
            if let Some(index) = valid.iter().position(|valid| !valid) {
                return Err(Error::options(format!(
                    "codeword {} does not begin with shaped amplitudes. The encoder must send the \
                     message as it is, but for its first {} bits (the option punctured; 2Z in 5G), \
                     and then the parity, with no interleaver or scrambler",
                    first + index,
                    self.options.punctured
                )));
            }
        }
        self.map(codewords, samples);
        Ok(())
    }

    /// [`modulate`](Self::modulate) without its checks, for codewords of our own encoder.
    pub(crate) fn map(&mut self, codewords: &[u8], samples: &mut [f32]) {
        let (plan, codewords) = (&self.plan, codewords.chunks(self.options.n));
        for (codeword, samples) in codewords.zip(samples.chunks_mut(plan.symbols)) {
            let codeword = self
                .order
                .sorted(codeword, self.options.n, &mut self.sorted);
            self.labels.fill(0);
            for plane in (0..plan.label_bits).map(|bit| plan.plane(bit)) {
                for (label, &bit) in self.labels.iter_mut().zip(&codeword[plane]) {
                    *label = *label << 1 | u16::from(bit);
                }
            }
            for (sample, &label) in samples.iter_mut().zip(&self.labels) {
                *sample = self.points[usize::from(label)];
            }
        }
    }

    /// Writes the decoder's input: n [LLRs](Demapper::llrs) for each codeword of `samples`, in the
    /// order of the codeword. They include the priors, and positive means 0.
    ///
    /// # Errors
    ///
    /// The buffers do not hold the same whole number of codewords, a sample is not finite, or
    /// `snr_db` is neither from −300 to 300 nor +∞.
    pub fn llrs(&self, samples: &[f32], snr_db: f64, llrs: &mut [f32]) -> Result<()> {
        self.demap(samples, Noise::Even(noise_variance(snr_db)?), llrs)
    }

    /// The [LLRs](Self::llrs) under [a noise variance for each sample](Demapper::llrs_with_variances).
    ///
    /// # Errors
    ///
    /// As for [`llrs`](Self::llrs) and [`Demapper::llrs_with_variances`].
    pub fn llrs_with_variances(
        &self,
        samples: &[f32],
        variances: &[f32],
        llrs: &mut [f32],
    ) -> Result<()> {
        self.demap(samples, Noise::Each(variances), llrs)
    }

    /// The inverse of [`shape`](Self::shape), for the decoder's output. Any message gives data.
    /// An entry of `valid` is false if no data is shaped to that message, which proves that the
    /// decoder failed; true does not prove that it succeeded.
    ///
    /// # Errors
    ///
    /// The buffers do not hold the same whole number of codewords, or a bit is not 0 or 1.
    pub fn deshape(&mut self, messages: &[u8], data: &mut [u8], valid: &mut [bool]) -> Result<()> {
        let (k, data_bits) = (self.k(), self.data_bits());
        let count = count_words("bits, to fill whole messages", messages.len(), k)?;
        Error::expect_size("places for data bits", count * data_bits, data.len())?;
        Error::expect_size("validity flags, one for each codeword", count, valid.len())?;
        check_bits(messages)?;
        self.shaper.deshape(messages, data, valid)
    }

    /// The [LLRs](Self::llrs) under any `noise`.
    pub(crate) fn demap(&self, samples: &[f32], noise: Noise, llrs: &mut [f32]) -> Result<()> {
        let Plan { symbols, rows, .. } = &self.plan;
        count_words("floats, to fill whole codewords", samples.len(), *symbols)?;
        let rows = demapping::Order::Rows(*symbols, rows);
        self.demapper.demap(samples, noise, rows, llrs)?;
        llrs.chunks_mut(self.n())
            .for_each(|word| self.order.restore(word));
        Ok(())
    }
}

/// The codewords in `found` items of the kind `name`, of which each has `size`.
fn count_words(name: &'static str, found: usize, size: usize) -> Result<usize> {
    Error::expect_size(name, found.next_multiple_of(size), found)?;
    Ok(found / size)
}
