//! The choices that fix a link, and the link that they make.

use serde::Serialize;

use super::chain::{Chain, Layout};
use super::medium::Medium;
use super::signal::Signal;
use crate::channel::DmcNoise;
use crate::family::request::Group;
use crate::fec::{Family, Ldpc, Open};
use crate::pas::{PasLayout, PasOptions, Sharing, Split};
use crate::sim::runner::Runner;
use crate::spec::{LinkSpec, with};
use crate::{Error, MatcherKind, Result, limits};

/// What sets one link apart from the others of a run.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Plan {
    pub signal: Signal,
    pub fec: String,
    pub k: usize,
    pub n: usize,
    pub samples: usize,
    pub data_bits: usize,
    /// The matcher, unless the link is uniform.
    pub matcher: Option<MatcherKind>,
    pub shaped_bits: Option<usize>,
    pub label_order: Option<Vec<usize>>,
}

impl Plan {
    pub fn label_bits(&self) -> usize {
        self.signal.label_bits(self.matcher.is_some())
    }
}

/// What all the links of a run share.
pub(super) struct Planner<'a> {
    pub link: &'a LinkSpec,
    pub medium: Medium,
    pub runner: Runner,
    /// The samples in a frame.
    pub samples: usize,
    /// The one given, and before it any that an open plan may take instead.
    pub signals: Vec<Signal>,
    /// The bits in a codeword, unless they are open.
    pub n: Option<usize>,
    /// The code, unless the plan is open.
    pub code: Option<Ldpc>,
    pub family: Option<Family>,
}

impl<'a> Planner<'a> {
    pub fn new(link: &'a LinkSpec) -> Result<Self> {
        let signal = Signal::new(link)?;
        let fec = link
            .fec
            .as_ref()
            .ok_or_else(|| Error::options("a link needs --fec"))?;
        let open = Open::parse(fec);
        let code = open.is_none().then(|| Ldpc::new(fec)).transpose()?;
        let n = code.as_ref().map(Ldpc::n).or(open.and_then(|open| open.n));
        let bits = signal.sample_bits(true);
        let refuse = |message: String| Err(Error::options(message));
        let filled = match (n, &code, signal.inputs()) {
            (Some(n), _, None) if n % bits != 0 => {
                return refuse(format!(
                    "the code's {n} bits do not fill whole samples of {bits} bits: take another length or order"
                ));
            }
            (_, Some(code), Some(inputs)) => Some(
                Split::symbols(inputs, code.n(), code.k() - code.punctured())
                    .iter()
                    .sum(),
            ),
            (Some(_), ..) if bits > signal.sample_bits(false) => {
                return refuse(format!(
                    "the symbols in use are no power of two, so each code rate of {fec} would fill other \
                     samples: name one, or take the open plan nr"
                ));
            }
            _ => n.map(|n| n.div_ceil(bits)),
        };
        let samples = match (filled, link.samples) {
            (Some(filled), Some(samples)) if samples != filled => {
                return refuse(format!(
                    "--samples is {samples}, but this code fills {filled}: leave it out"
                ));
            }
            (Some(filled), _) => filled,
            (None, Some(samples @ 1..)) => samples,
            (None, _) => {
                return refuse(
                    "the open plan nr needs --samples of at least 1, or write nr:K,N".into(),
                );
            }
        };
        limits::check(
            "bits in a codeword of the FEC code",
            n.unwrap_or(samples.saturating_mul(bits)),
            limits::FEC_BITS,
        )?;
        if open.is_some() && matches!(signal, Signal::Pas { bits: 7.., .. }) {
            return refuse(
                "an open plan has at most --ask 64 or --qam 4096; for more, name a code".into(),
            );
        }
        let (fading, threads, part) = (link.fading, link.threads.unwrap_or(0), link.part);
        let dmc = link
            .dmc
            .as_ref()
            .map(|dmc| DmcNoise::new(dmc, 0))
            .transpose()?;
        Ok(Self {
            link,
            medium: Medium {
                parts: signal.parts(),
                fading,
                dmc,
            },
            runner: Runner { threads, part },
            samples,
            signals: if n.is_none() {
                signal.up_to()?
            } else {
                vec![signal]
            },
            n,
            family: open
                .map(|open| open.family)
                .or(code.as_ref().and_then(Ldpc::family)),
            code,
        })
    }

    /// The data bits of a frame, at each rate.
    pub fn data_bits(&self) -> Result<Vec<usize>> {
        // So that a rate of 2.3 gives 230 bits in 100 samples, however it was rounded.
        let bits = |rate: &f64| (rate * self.samples as f64 + 1e-6) as usize;
        let usual = match (&self.code, self.signal().inputs()) {
            (Some(code), Some(inputs)) if self.link.dmc.is_some() => {
                vec![Split::data_bits(inputs, code.k(), code.punctured())]
            }
            _ => Vec::new(),
        };
        let (flag, all) = match (&self.link.data_bits, &self.link.rate) {
            (Some(all), None) => ("--data-bits", all.clone()),
            (None, Some(rates)) => ("--rate", rates.iter().map(bits).collect()),
            (None, None) if !usual.is_empty() => ("--dmc", usual),
            _ => return Err(Error::options("give exactly one of --data-bits and --rate")),
        };
        match all.is_empty() || all.contains(&0) {
            true => Err(Error::options(format!(
                "{flag} must give a frame at least one data bit"
            ))),
            false => Ok(all),
        }
    }

    /// The signal that is given.
    pub fn signal(&self) -> &Signal {
        &self.signals[self.signals.len() - 1]
    }

    pub fn shannon_limit(&self, plan: &Plan) -> f64 {
        self.medium
            .shannon_limit(plan.data_bits as f64 / plan.samples as f64)
    }

    /// Whether the code is given, and leaves no bits to the shaping.
    pub fn is_full(&self, data_bits: usize) -> bool {
        self.code.as_ref().is_some_and(|code| code.k() == data_bits)
    }

    /// `plan` with the layout's defaults filled in, or why it has no layout.
    pub fn complete(&self, mut plan: Plan) -> Result<Plan> {
        let options = self.layout(&plan)?.0;
        let (shaped_bits, order) = match plan.signal.inputs() {
            Some(inputs) => (
                inputs.bits(true),
                Split::new(&options, inputs)?.label_order(),
            ),
            None => options
                .plan()
                .map(|it| (it.shaped_bits, it.label_order()))?,
        };
        (plan.shaped_bits, plan.label_order) = (plan.matcher.and(Some(shaped_bits)), Some(order));
        Ok(plan)
    }

    /// The link of a plan.
    pub fn chain(&self, plan: &Plan) -> Result<Chain> {
        let (options, mut code) = self.layout(plan)?;
        if let Some(iterations) = self.link.iterations {
            code = code.with_iterations(iterations)?;
        }
        let code = with(code, self.link.decoder, Ldpc::with_decoder);
        let layout = match plan.signal.inputs() {
            Some(inputs) => Layout::Shared(Sharing::new(&options, inputs)?.into()),
            None => Layout::Pas(PasLayout::new(&options)?.into()),
        };
        Ok(Chain::new(layout, code, plan.data_bits))
    }

    /// The arguments of the command that fix the link of a plan.
    pub fn arguments(&self, plan: &Plan, matcher: &str) -> Vec<String> {
        fn text(value: impl Serialize) -> String {
            match serde_json::to_value(value).unwrap_or_default() {
                serde_json::Value::String(text) => text,
                other => other.to_string().replace(['[', ']'], ""),
            }
        }
        let (link, is_shaped) = (self.link, plan.matcher.is_some());
        let [table_bits, entry_bits] = self.tables(plan);
        let options = [
            ("--fec", Some(plan.fec.clone())),
            ("--data-bits", Some(text(plan.data_bits))),
            ("--matcher", Some(matcher.into())),
            (
                "--shaped-bits",
                plan.shaped_bits
                    .filter(|_| plan.signal.inputs().is_none())
                    .map(text),
            ),
            ("--label-order", plan.label_order.as_ref().map(text)),
            (
                "--frame-symbols",
                link.frame_symbols.filter(|_| is_shaped).map(text),
            ),
            (
                "--precision",
                link.precision.filter(|_| is_shaped).map(text),
            ),
            ("--table-bits", table_bits.filter(|_| is_shaped).map(text)),
            ("--entry-bits", entry_bits.filter(|_| is_shaped).map(text)),
            ("--labels", link.labels.map(text)),
            ("--iterations", link.iterations.map(text)),
            ("--decoder", link.decoder.map(text)),
            ("--fading", link.fading.map(text)),
        ];
        let given = options
            .into_iter()
            .filter_map(|(flag, value)| Some([flag.into(), value?]));
        let switch = (link.max_log == Some(true)).then(|| "--max-log".into());
        let signal = plan.signal.describe().1.into_iter();
        signal.chain(given.flatten()).chain(switch).collect()
    }

    /// The bounds on a tree's tables, unless they are meant for another of the matchers.
    fn tables(&self, plan: &Plan) -> [Option<usize>; 2] {
        let takes = |kind: &MatcherKind| kind.about().options.contains(&Group::Tables);
        let is_meant =
            plan.matcher.iter().any(takes) || !self.link.matcher.iter().flatten().any(takes);
        [self.link.table_bits, self.link.entry_bits].map(|bits| bits.filter(|_| is_meant))
    }

    /// The options of a plan's layout, and its code.
    pub fn layout(&self, plan: &Plan) -> Result<(PasOptions, Ldpc)> {
        let own = self.code.clone().filter(|code| code.name() == plan.fec);
        let (link, code) = (self.link, own.map_or_else(|| Ldpc::new(&plan.fec), Ok)?);
        let mut options = PasOptions::for_code(&code, plan.data_bits);
        options =
            [PasOptions::ask, PasOptions::qam][self.medium.parts - 1](options, plan.signal.order());
        options = with(options, plan.matcher, PasOptions::matcher);
        options = with(options, plan.shaped_bits, PasOptions::shaped_bits);
        options = with(options, plan.label_order.clone(), PasOptions::label_order);
        options = with(options, link.frame_symbols, PasOptions::frame_symbols);
        options = with(options, link.precision, PasOptions::precision);
        let [table_bits, entry_bits] = self.tables(plan);
        options = with(options, table_bits, PasOptions::table_bits);
        options = with(options, entry_bits, PasOptions::entry_bits);
        options = with(options, link.labels, PasOptions::labels);
        Ok((with(options, link.max_log, PasOptions::max_log), code))
    }
}
