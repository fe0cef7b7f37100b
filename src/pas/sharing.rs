//! Time sharing: the message holds the labels of shaped symbols, and uniform symbols take the rest
//! of the codeword. `docs/sharing.md` says where each bit goes.

use super::inputs::{Carrier, Inputs, Labelled};
use super::options::PasOptions;
use super::order::Order;
use super::plan::Plan;
use super::shaper::{self, Shaper};
use crate::kernel::demapping::Point;
use crate::modem::{Demapper, DmcDemapper, Labels, Modem, Noise, SignalSet};
use crate::{Error, FrameSize, Pmf, Result};

/// The sizes of a codeword.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Split {
    /// That of the shaped symbols. Their labels have no sign, so its bits count from 1.
    plan: Plan,
    uniform: usize,
}

impl Split {
    /// The shaped and the uniform symbols of a codeword of `n` bits, of which `message` may be shaped.
    pub fn symbols(inputs: &Inputs, n: usize, message: usize) -> [usize; 2] {
        let (bits, uniform_bits) = (inputs.bits(true), inputs.bits(false));
        [
            message / bits,
            (n - message + message % bits).div_ceil(uniform_bits),
        ]
    }

    /// The data bits of a message of `k` bits if its shaped symbols have the target's entropy.
    pub fn data_bits(inputs: &Inputs, k: usize, punctured: usize) -> usize {
        let (bits, entropy) = (inputs.bits(true), inputs.target(f64::INFINITY).entropy());
        let symbols = (k - punctured) / bits;
        k - symbols * bits + (symbols as f64 * entropy + 1e-6) as usize
    }

    pub fn new(options: &PasOptions, inputs: &Inputs) -> Result<Self> {
        let &PasOptions {
            n,
            k,
            data_bits,
            punctured,
            ..
        } = options;
        let (is_shaped, used) = (data_bits != k, inputs.shaped.iter().flatten().count());
        let message = if is_shaped { k - punctured } else { 0 };
        let ([symbols, uniform], bits) =
            (Self::symbols(inputs, n, message), inputs.bits(is_shaped));
        let most = k - symbols * bits + (symbols as f64 * libm::log2(used as f64)) as usize;
        if data_bits > most {
            return Err(Error::options(format!(
                "data_bits is {data_bits}, but on {used} symbols this code carries at most {most}"
            )));
        } else if is_shaped && symbols == 0 {
            return Err(Error::options(format!(
                "this code sends too few message bits to shape a symbol: take data_bits of {k}"
            )));
        }
        let mut plan = Plan {
            label_bits: bits,
            parts: inputs.parts(),
            symbols,
            shaped_bits: if is_shaped { bits } else { 0 },
            rows: Default::default(),
            frames: 1,
            uneven: None,
            redundancy: k - data_bits,
        };
        let usual = Vec::from_iter(1..=bits);
        let order = options.label_order.as_ref().unwrap_or(&usual);
        for bit in 1..=bits {
            let row = order.iter().position(|&other| other == bit);
            plan.rows[bit] = row.filter(|_| order.len() == bits).ok_or_else(|| {
                Error::options(format!(
                    "label_order is {order:?}, but must list the bits 1 to {bits}"
                ))
            })?;
        }
        Ok(Self {
            plan: options.cut(plan)?,
            uniform,
        })
    }

    /// The label bit, of the first so many `bits`, that each row feeds.
    fn order(&self, bits: usize) -> Vec<usize> {
        let mut order = Vec::from_iter(1..=bits);
        order.sort_by_key(|&bit| self.plan.rows[bit]);
        order
    }

    /// The [order of the label's bits](PasOptions::label_order).
    pub fn label_order(&self) -> Vec<usize> {
        self.order(self.plan.label_bits)
    }

    /// The mapper of a matcher without rate loss, for codewords of about so many `samples`.
    pub fn ideal(mut self, inputs: &Inputs, samples: usize) -> Result<Mapper> {
        let Plan {
            symbols,
            shaped_bits,
            redundancy,
            ..
        } = self.plan;
        let pmf = inputs.tilted(shaped_bits as f64 - redundancy as f64 / symbols.max(1) as f64);
        self.plan.symbols = samples * symbols / (symbols + self.uniform);
        self.uniform = samples - self.plan.symbols;
        Mapper::new(inputs, self, pmf.probabilities(), false)
    }
}

/// The layout of time sharing.
#[derive(Clone, Debug)]
pub(crate) struct Sharing {
    shaper: Shaper<u16>,
    pub mapper: Mapper,
    n: usize,
    /// The code's order of bits; and room for a codeword in ours, and for its LLRs with the padding.
    order: Order,
    sorted: Vec<u8>,
    llrs: Vec<f32>,
}

impl Sharing {
    pub fn new(options: &PasOptions, inputs: &Inputs) -> Result<Self> {
        let split = Split::new(options, inputs)?;
        let source =
            |size: FrameSize| Ok(inputs.target(size.bits as f64 / size.symbols as f64).into());
        let runs = shaper::design(options, split.plan, source)?;
        let mut weights = vec![0.0; inputs.shaped.len()];
        for run in &runs {
            for (weight, p) in weights
                .iter_mut()
                .zip(run.code.symbol_pmf().probabilities())
            {
                *weight += p * run.symbols.len() as f64 / split.plan.symbols as f64;
            }
        }
        Ok(Self {
            shaper: Shaper::new(runs, options, split.plan, 0),
            mapper: Mapper::new(inputs, split, &weights, options.max_log)?,
            n: options.n,
            order: Order::of(options)?,
            sorted: Vec::new(),
            llrs: Vec::new(),
        })
    }

    pub fn warnings(&self) -> impl Iterator<Item = &str> {
        self.shaper
            .runs
            .iter()
            .flat_map(|run| run.warnings.iter().map(String::as_str))
    }

    pub fn shape(&mut self, data: &[u8], messages: &mut [u8]) -> Result<()> {
        self.shaper.shape(data, messages)
    }

    pub fn deshape(&mut self, messages: &[u8], data: &mut [u8], valid: &mut [bool]) -> Result<()> {
        self.shaper.deshape(messages, data, valid)
    }

    pub fn map(&mut self, codewords: &[u8], samples: &mut [f32]) {
        for (word, samples) in codewords
            .chunks(self.n)
            .zip(samples.chunks_mut(self.mapper.values()))
        {
            self.mapper
                .map(self.order.sorted(word, self.n, &mut self.sorted), samples);
        }
    }

    pub fn demap(&mut self, samples: &[f32], noise: Noise, llrs: &mut [f32]) -> Result<()> {
        let words = llrs
            .chunks_mut(self.n)
            .zip(samples.chunks(self.mapper.values()));
        for (index, (word, samples)) in words.enumerate() {
            let count = samples.len() / self.mapper.parts;
            self.mapper
                .demap(samples, noise.within(index * count, count), &mut self.llrs)?;
            word.copy_from_slice(&self.llrs[..self.n]);
            self.order.restore(word);
        }
        Ok(())
    }
}

/// From the bits of one codeword to its samples, and back to LLRs. The symbols of a DMC are floats too.
#[derive(Clone, Debug)]
pub(crate) struct Mapper {
    blocks: Vec<Block>,
    /// The floats in a sample.
    parts: usize,
    /// Room for the labels of a block, and for their LLRs.
    labels: Vec<u16>,
    llrs: Vec<f32>,
}

/// The shaped symbols of a codeword, or its uniform ones. Their bits lie in a row for each label bit.
#[derive(Clone, Debug)]
struct Block {
    symbols: usize,
    /// The label bit that each row feeds, counted from 1.
    order: Vec<usize>,
    /// The point and the prior of each label.
    labelled: Vec<(Point, f64)>,
    reader: Reader,
}

#[derive(Clone, Debug)]
enum Reader {
    Gaussian(Box<Demapper>),
    Discrete(DmcDemapper),
}

impl Mapper {
    /// `pmf` is that of the matcher's symbols.
    fn new(inputs: &Inputs, split: Split, pmf: &[f64], max_log: bool) -> Result<Self> {
        let mut shaped = vec![0.0; pmf.len()];
        (0..)
            .zip(pmf)
            .for_each(|(a, &p): (usize, _)| shaped[a ^ a >> 1] = p);
        let uniform = vec![1.0 / inputs.uniform.len() as f64; inputs.uniform.len()];
        let mut kinds = vec![
            (split.plan.symbols, &inputs.shaped, shaped),
            (split.uniform, &inputs.uniform, uniform),
        ];
        kinds.retain(|kind| kind.0 > 0);

        let (mut weights, mut carrier) = (vec![0.0; inputs.alphabet()], inputs.carrier.clone());
        for (symbols, labelled, priors) in &kinds {
            for (input, prior) in labelled.iter().zip(priors) {
                weights[input.unwrap_or(0)] += *symbols as f64 * prior;
            }
        }
        if let Carrier::Points(set, is_peak) = &mut carrier {
            *set = set.as_sent(&Pmf::new(weights)?, *is_peak)?;
        }
        let block = |(symbols, labelled, priors): (usize, &Labelled, Vec<f64>)| {
            let (reader, points) = carrier.reader(labelled, &priors, max_log)?;
            Ok(Block {
                symbols,
                order: split.order(labelled.len().ilog2() as usize),
                labelled: points.into_iter().zip(priors).collect(),
                reader,
            })
        };
        Ok(Self {
            blocks: kinds.into_iter().map(block).collect::<Result<_>>()?,
            parts: inputs.parts(),
            labels: Vec::new(),
            llrs: Vec::new(),
        })
    }

    /// The floats of a codeword.
    pub fn values(&self) -> usize {
        self.parts * self.blocks.iter().map(|block| block.symbols).sum::<usize>()
    }

    /// A codeword's worth of samples, each as often as its prior says.
    pub fn typical(&self) -> Vec<f32> {
        let mut samples = Vec::new();
        for block in &self.blocks {
            let (mut due, mut done) = (0.5, 0);
            for (point, prior) in &block.labelled {
                due += prior * block.symbols as f64;
                (done..due as usize).for_each(|_| samples.extend(&point[..self.parts]));
                done = due as usize;
            }
        }
        samples
    }

    /// Bits that `word` lacks for its last row are 0.
    fn map(&mut self, word: &[u8], mut samples: &mut [f32]) {
        let mut start = 0;
        for block in &self.blocks {
            self.labels.clear();
            self.labels.resize(block.symbols, 0);
            for bit in &block.order {
                let (row, shift) = (
                    word.get(start..).unwrap_or_default(),
                    block.order.len() - bit,
                );
                for (label, &bit) in self.labels.iter_mut().zip(row) {
                    *label |= u16::from(bit) << shift;
                }
                start += block.symbols;
            }
            let points = self
                .labels
                .iter()
                .map(|&label| block.labelled[usize::from(label)].0);
            match self.parts {
                1 => samples.iter_mut().zip(points).for_each(|(y, x)| *y = x[0]),
                _ => samples
                    .as_chunks_mut()
                    .0
                    .iter_mut()
                    .zip(points)
                    .for_each(|(y, x)| *y = x),
            }
            samples = &mut samples[self.parts * block.symbols..];
        }
    }

    /// Replaces `llrs` by those of one codeword, and of the bits that pad it.
    pub fn demap(&mut self, samples: &[f32], noise: Noise, llrs: &mut Vec<f32>) -> Result<()> {
        llrs.clear();
        let mut start = 0;
        for Block {
            symbols,
            order,
            reader,
            ..
        } in &self.blocks
        {
            let samples = &samples[self.parts * start..][..self.parts * symbols];
            match reader {
                Reader::Discrete(table) => order.iter().for_each(|bit| {
                    llrs.extend(samples.iter().map(|&y| table.llr(whole(y).into(), bit - 1)))
                }),
                Reader::Gaussian(demapper) => {
                    self.llrs.resize(symbols * order.len(), 0.0);
                    let noise = noise.within(start, *symbols);
                    demapper.demap(samples, noise, demapper.by_label(), &mut self.llrs)?;
                    for bit in order {
                        llrs.extend(
                            self.llrs
                                .chunks_exact(order.len())
                                .map(|label| label[bit - 1]),
                        );
                    }
                }
            }
            start += symbols;
        }
        Ok(())
    }
}

impl Carrier {
    /// The demapper of inputs that have these labels and priors, and the point of each label.
    fn reader(
        &self,
        labelled: &Labelled,
        priors: &[f64],
        max_log: bool,
    ) -> Result<(Reader, Vec<Point>)> {
        let inputs = labelled.iter().map(|input| input.unwrap_or(0));
        match self {
            Self::Dmc(dmc) => {
                let pairs = Vec::from_iter(inputs.clone().zip(priors.iter().copied()));
                let points = inputs.map(|input| [input as f32, 0.0]).collect();
                Ok((Reader::Discrete(DmcDemapper::labelled(dmc, &pairs)), points))
            }
            Self::Points(set, _) => {
                let used = (0..)
                    .zip(labelled)
                    .filter_map(|(label, &input)| Some((label, input?)));
                let (labels, inputs): (Vec<u16>, Vec<usize>) = used.unzip();
                let pmf = Pmf::new(Vec::from_iter(
                    labels.iter().map(|&at| priors[usize::from(at)]),
                ))?;
                let labels = Some(Labels::from_table(&labels)?);
                let set = SignalSet::new(set.points().select(&inputs), labels, None)?;
                let modem = Modem::from_scaled(&set, pmf, 1)?;
                let exact = Demapper::new(&modem, 0.0)?;
                let demapper = if max_log { exact.max_log() } else { exact };
                let points = modem.labelled().iter().map(|label| label.0).collect();
                Ok((Reader::Gaussian(demapper.into()), points))
            }
        }
    }
}

/// The symbol that a float stands for on a DMC. Unlike a cast, this is vectorised.
pub(crate) fn whole(symbol: f32) -> u16 {
    (symbol + (1 << 23) as f32).to_bits() as u16
}
