//! The choices that fix a link, and the link that they make.

use serde::Serialize;

use super::chain::Chain;
use super::medium::Medium;
use crate::family::request::Group;
use crate::fec::{Family, Ldpc, Open};
use crate::pas::{PasLayout, PasOptions};
use crate::sim::runner::Runner;
use crate::spec::{LinkSpec, with};
use crate::{Error, MatcherKind, Result, limits};

/// What sets one link apart from the others of a run.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Plan {
    pub fec: String,
    pub k: usize,
    /// The bits in the label of a real symbol.
    pub label_bits: usize,
    pub data_bits: usize,
    /// The matcher, unless the link is uniform.
    pub matcher: Option<MatcherKind>,
    pub shaped_bits: Option<usize>,
    pub label_order: Option<Vec<usize>>,
}

/// What all the links of a run share.
pub(super) struct Planner<'a> {
    pub link: &'a LinkSpec,
    pub medium: Medium,
    pub runner: Runner,
    /// The samples in a frame.
    pub samples: usize,
    /// The label bits of the order given.
    pub label_bits: usize,
    /// The code, unless the plan is open.
    pub code: Option<Ldpc>,
    pub family: Option<Family>,
}

impl<'a> Planner<'a> {
    pub fn new(link: &'a LinkSpec) -> Result<Self> {
        let options = with(PasOptions::default(), link.ask, PasOptions::ask);
        if link.constellation.is_some() && link.qam.or(link.ask).is_some() {
            return Err(Error::options(
                "give only one of --ask, --qam and --constellation",
            ));
        }
        let qam = link.qam.or(link.constellation);
        let (label_bits, parts) = with(options, qam, PasOptions::qam).constellation()?;
        let fec = link
            .fec
            .as_ref()
            .ok_or_else(|| Error::options("a link needs --fec"))?;
        let open = Open::parse(fec);
        let code = open.is_none().then(|| Ldpc::new(fec)).transpose()?;
        let n = code.as_ref().map(Ldpc::n).or(open.and_then(|open| open.n));
        let bits = parts * label_bits;
        let refuse = |message: String| Err(Error::options(message));
        let samples = match (n, link.samples) {
            (Some(n), _) if n % bits != 0 => {
                return refuse(format!(
                    "the code's {n} bits do not fill whole samples of {bits} bits: take another length or order"
                ));
            }
            (Some(n), Some(samples)) if samples != n / bits => {
                return refuse(format!(
                    "--samples is {samples}, but this code fills {}: leave it out",
                    n / bits
                ));
            }
            (Some(n), _) => n / bits,
            (None, Some(samples @ 1..)) => samples,
            (None, _) => {
                return refuse(
                    "the open plan nr needs --samples of at least 1, or write nr:K,N".into(),
                );
            }
        };
        limits::check(
            "bits in a codeword of the FEC code",
            samples.saturating_mul(bits),
            limits::FEC_BITS,
        )?;
        if open.is_some() && label_bits > 6 {
            return refuse(
                "an open plan has at most --ask 64 or --qam 4096; for more, name a code".into(),
            );
        }
        let (fading, threads, part) = (link.fading, link.threads.unwrap_or(0), link.part);
        Ok(Self {
            link,
            medium: Medium { parts, fading },
            runner: Runner { threads, part },
            samples,
            label_bits,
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
        let (flag, all) = match (&self.link.data_bits, &self.link.rate) {
            (Some(all), None) => ("--data-bits", all.clone()),
            (None, Some(rates)) => ("--rate", rates.iter().map(bits).collect()),
            _ => return Err(Error::options("give exactly one of --data-bits and --rate")),
        };
        match all.is_empty() || all.contains(&0) {
            true => Err(Error::options(format!(
                "{flag} must give a frame at least one data bit"
            ))),
            false => Ok(all),
        }
    }

    /// The number of points of the constellation.
    pub fn order(&self, plan: &Plan) -> usize {
        1 << (self.medium.parts * plan.label_bits)
    }

    pub fn shannon_limit(&self, data_bits: usize) -> f64 {
        self.medium
            .shannon_limit(data_bits as f64 / self.samples as f64)
    }

    /// Whether the code is given, and leaves no bits to the shaping.
    pub fn is_full(&self, data_bits: usize) -> bool {
        self.code.as_ref().is_some_and(|code| code.k() == data_bits)
    }

    /// `plan` with the layout's defaults filled in, or why it has no layout.
    pub fn complete(&self, mut plan: Plan) -> Result<Plan> {
        let sizes = self.layout(&plan)?.0.plan()?;
        plan.shaped_bits = plan.matcher.and(Some(sizes.shaped_bits));
        plan.label_order = Some(sizes.label_order());
        Ok(plan)
    }

    /// The link of a plan.
    pub fn chain(&self, plan: &Plan) -> Result<Chain> {
        let (options, mut code) = self.layout(plan)?;
        if let Some(iterations) = self.link.iterations {
            code = code.with_iterations(iterations)?;
        }
        let code = with(code, self.link.decoder, Ldpc::with_decoder);
        Ok(Chain::new(PasLayout::new(&options)?, code))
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
            (
                ["--ask", "--qam"][self.medium.parts - 1],
                Some(text(self.order(plan))),
            ),
            ("--fec", Some(plan.fec.clone())),
            ("--data-bits", Some(text(plan.data_bits))),
            ("--matcher", Some(matcher.into())),
            ("--shaped-bits", plan.shaped_bits.map(text)),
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
        given.flatten().chain(switch).collect()
    }

    /// The real symbols in a frame.
    pub fn symbols(&self) -> usize {
        self.medium.parts * self.samples
    }

    /// The bounds on a tree's tables, unless they are meant for another of the matchers.
    fn tables(&self, plan: &Plan) -> [Option<usize>; 2] {
        let takes = |kind: &MatcherKind| kind.about().options.contains(&Group::Tables);
        let is_meant =
            plan.matcher.iter().any(takes) || !self.link.matcher.iter().flatten().any(takes);
        [self.link.table_bits, self.link.entry_bits].map(|bits| bits.filter(|_| is_meant))
    }

    fn layout(&self, plan: &Plan) -> Result<(PasOptions, Ldpc)> {
        let own = self.code.clone().filter(|code| code.name() == plan.fec);
        let (link, code) = (self.link, own.map_or_else(|| Ldpc::new(&plan.fec), Ok)?);
        let mut options = PasOptions::for_code(&code, plan.data_bits);
        options =
            [PasOptions::ask, PasOptions::qam][self.medium.parts - 1](options, self.order(plan));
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
