//! The plans that are worth a trial, where the options leave a choice.

use super::medium::{doubt, tolerance};
use super::plan::{Plan, Planner};
use crate::fec::{Family, Ldpc};
use crate::pas::{Inputs, MOST_SHAPED, Split};
use crate::{Error, MatcherKind, Pmf, Result};

/// NR has every k. Estimates are made at steps of n over the first of these, and trials go on at
/// steps of n over the second.
const COARSE: usize = 48;
const FINE: usize = 120;

/// The plans that get a trial: at most so many, so many of one order and number of shaped bits,
/// and within so many dB of the best estimate.
const ENTRANTS: usize = 12;
const ALIKE: usize = 3;
const MARGIN_DB: f64 = 1.0;

/// The samples from which a plan with time sharing gets its estimate.
const TYPICAL: usize = 2048;

impl Planner<'_> {
    /// The uniform links with these data bits, the likeliest to be best first.
    pub fn uniform(&self, data_bits: usize) -> Result<Vec<Plan>> {
        let codes = self.codes(data_bits, false);
        let mut plans = Vec::from_iter(codes.iter().filter(|code| code.k == data_bits).cloned());
        if !plans.is_empty() {
            for plan in &mut plans {
                let given = self.given_order(plan).cloned();
                plan.label_order = given.or_else(|| Some(by_strength(plan.label_bits(), 0)));
            }
            return self.shortlist(plans);
        }
        let size = |code: &Plan| {
            let rate = (code.k as f64 / self.samples as f64 * 1e6).ceil() / 1e6;
            format!("{} (rate {rate})", code.k)
        };
        let codes = Vec::from_iter(codes.iter().filter(|code| code.signal == *self.signal()));
        let sizes = match codes[..] {
            [] => "none that fill these samples".into(),
            [first, .., last] if self.is_nr() => format!("{} to {}", size(first), size(last)),
            _ => Vec::from_iter(codes.into_iter().map(size)).join(", "),
        };
        Err(Error::options(format!(
            "no code of this kind and length has k = {data_bits}; there are {sizes}"
        )))
    }

    /// The links in which `matcher` shapes these data bits, the likeliest to be best first.
    pub fn shaped(&self, data_bits: usize, matcher: MatcherKind) -> Result<Vec<Plan>> {
        let (link, mut plans) = (self.link, Vec::new());
        let symbols = self.medium.parts * self.samples;
        for mut plan in self.codes(data_bits, true) {
            (plan.matcher, plan.label_order) = (Some(matcher), link.label_order.clone());
            let (k, bits) = (plan.k, plan.label_bits());
            let step = if self.is_nr() {
                plan.n.div_ceil(COARSE)
            } else {
                1
            };
            let is_due = k > data_bits && (k - data_bits) % step == step / 2;
            match &self.code {
                Some(code) if k == code.k() && k != data_bits => {
                    let room = (k - code.punctured()) / symbols;
                    let fewer = (1..MOST_SHAPED.min(bits - 1))
                        .contains(&room)
                        .then_some(room);
                    plan.shaped_bits = link.shaped_bits.or(fewer);
                    plans.push(plan);
                }
                None if is_due && plan.signal.inputs().is_some() => plans.extend(self.fitted(plan)),
                None if is_due => {
                    let fits =
                        |shaped: &usize| (k - data_bits + 1..=k).contains(&(shaped * symbols));
                    let is_allowed =
                        |shaped: &usize| link.shaped_bits.is_none_or(|given| given == *shaped);
                    for shaped in (1..bits).filter(fits).filter(is_allowed) {
                        let mut plan = plan.clone();
                        plan.shaped_bits = Some(shaped);
                        plan.label_order.get_or_insert(by_strength(bits, shaped));
                        plans.push(plan);
                    }
                }
                _ => {}
            }
        }
        self.shortlist(plans)
    }

    /// An open `plan`, complete, if it has a layout. Where a shaped symbol has a bit more than a
    /// uniform one, NR's n becomes that which fills the samples.
    fn fitted(&self, mut plan: Plan) -> Option<Plan> {
        let (bits, uniform_bits) = (plan.label_bits(), plan.signal.label_bits(false));
        if bits > uniform_bits {
            // n depends on the punctured bits, and they on n.
            let length = |punctured| self.samples * uniform_bits + (plan.k - punctured) / bits;
            let code = |n| Ldpc::new(&format!("nr:{},{n}", plan.k)).ok();
            let code = code(length(code(length(0))?.punctured()))?;
            plan.n = Some(code.n()).filter(|&n| n == length(code.punctured()))?;
            plan.fec = code.name().into();
        }
        self.complete(plan).ok()
    }

    /// The plans that differ from `plan` in one small step of what is open: two label bits change
    /// places, or NR's k changes a little.
    pub fn neighbours(&self, plan: &Plan) -> Vec<Plan> {
        let (is_open, mut plans) = (self.code.is_none() && plan.matcher.is_some(), Vec::new());
        // NR's bit interleaver is made for the labels of square QAM.
        let has_order = self.is_nr() && plan.signal.inputs().is_none();
        if (is_open || plan.matcher.is_none() && !has_order) && self.given_order(plan).is_none() {
            for (a, b) in (0..plan.label_bits()).flat_map(|b| (0..b).map(move |a| (a, b))) {
                let mut plan = plan.clone();
                plan.label_order.iter_mut().for_each(|bits| bits.swap(a, b));
                plans.push(plan);
            }
        }
        if is_open && self.is_nr() {
            let n = plan.n;
            let is_near = |k: usize| k > plan.data_bits && k.abs_diff(plan.k) == n.div_ceil(FINE);
            for (k, fec) in Family::Nr
                .codes(n)
                .into_iter()
                .filter(|code| is_near(code.0))
            {
                plans.push(Plan {
                    k,
                    fec,
                    ..plan.clone()
                });
            }
        }
        plans
            .into_iter()
            .filter_map(|plan| self.fitted(plan))
            .collect()
    }

    /// The order of the label bits that was given, unless `plan` is only the rival of its link.
    fn given_order(&self, plan: &Plan) -> Option<&Vec<usize>> {
        let is_alone = self.link.matcher == Some(Vec::new()) || self.is_full(plan.data_bits);
        self.link
            .label_order
            .as_ref()
            .filter(|_| is_alone || plan.matcher.is_some())
    }

    fn is_nr(&self) -> bool {
        self.family == Some(Family::Nr)
    }

    /// A plan without a layout for each code that a link may have, by order and then k.
    fn codes(&self, data_bits: usize, is_shaped: bool) -> Vec<Plan> {
        let mut plans = Vec::new();
        for signal in &self.signals {
            // A uniform rival has as many samples as the shaped link, even if they hold fewer bits.
            let bits = signal.sample_bits(is_shaped);
            let is_own = bits == signal.sample_bits(true) || self.is_full(data_bits);
            let n = self.n.filter(|_| is_own).unwrap_or(self.samples * bits);
            let own = Vec::from_iter(self.code.iter().map(|code| (code.k(), code.name().into())));
            let codes = self.family.map_or(own, |family| family.codes(n));
            plans.extend(codes.into_iter().map(|(k, fec)| Plan {
                signal: signal.clone(),
                fec,
                k,
                n,
                samples: if is_shaped {
                    self.samples
                } else {
                    n.div_ceil(bits)
                },
                data_bits,
                matcher: None,
                shaped_bits: None,
                label_order: None,
            }));
        }
        plans
    }

    /// The best few of `plans`. If none has a layout, the reason.
    fn shortlist(&self, plans: Vec<Plan>) -> Result<Vec<Plan>> {
        let (is_choice, mut ranked) = (plans.len() > 1, Vec::new());
        for plan in plans {
            ranked.push((
                if is_choice {
                    self.estimate(&plan)?
                } else {
                    0.0
                },
                plan,
            ));
        }
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut best, mut refusal, mut ceiling) = (Vec::<Plan>::new(), None, f64::INFINITY);
        for (snr_db, plan) in ranked {
            let kind = |plan: &Plan| (plan.signal.order(), plan.shaped_bits);
            let alike = best.iter().filter(|other| kind(other) == kind(&plan));
            if best.len() < ENTRANTS && alike.count() < ALIKE && snr_db <= ceiling {
                // The best of time sharing often shapes less than a matcher can, which only its design shows.
                let is_tried = is_choice && plan.signal.inputs().is_some();
                let tried = is_tried.then(|| self.chain(&plan)).transpose();
                match tried.and_then(|_| self.complete(plan)) {
                    Ok(plan) => {
                        ceiling = ceiling.min(snr_db + MARGIN_DB);
                        best.push(plan);
                    }
                    Err(error) => refusal = refusal.or(Some(error)),
                }
            }
        }
        refusal.filter(|_| best.is_empty()).map_or(Ok(best), Err)
    }

    /// About the SNR that a plan needs: that at which its parity outweighs what the demapper leaves
    /// in doubt, by a margin that grows as frames get shorter.
    fn estimate(&self, plan: &Plan) -> Result<f64> {
        if let Some(inputs) = plan.signal.inputs() {
            return self.simulated_estimate(plan, inputs);
        }
        let symbols = (self.medium.parts * self.samples) as f64;
        let shaped = plan.shaped_bits.unwrap_or(0);
        let entropy = shaped as f64 - (plan.k - plan.data_bits) as f64 / symbols;
        let groups = match shaped {
            0 => vec![1.0],
            _ => Pmf::maxwell_boltzmann(1 << shaped, entropy)?.into(),
        };
        let unshaped = plan.label_bits() - 1 - shaped;
        let half = (0..groups.len() << unshaped).map(|amplitude| groups[amplitude >> unshaped]);
        let pmf = Pmf::new(Vec::from_iter(half))?.with_signs();
        let tolerance = tolerance(plan.label_bits() as f64 - plan.k as f64 / symbols, symbols);
        Ok(self
            .medium
            .threshold(&pmf, tolerance, self.shannon_limit(plan)))
    }

    /// The same for time sharing.
    fn simulated_estimate(&self, plan: &Plan, inputs: &Inputs) -> Result<f64> {
        let Ok(split) = Split::new(&self.layout(plan)?.0, inputs) else {
            return Ok(f64::INFINITY);
        };
        let (mut mapper, mut llrs) = (split.ideal(inputs, TYPICAL)?, Vec::new());
        let (samples, limit_db) = (plan.samples as f64, self.shannon_limit(plan));
        let tolerance = TYPICAL as f64 * tolerance((plan.n - plan.k) as f64 / samples, samples);
        self.medium
            .simulated_threshold(&mapper.typical(), tolerance, limit_db, |samples, noise| {
                mapper
                    .demap(samples, noise, &mut llrs)
                    .map(|()| doubt(&llrs))
            })
    }
}

/// The shaped bits of a label, and then the others from the most reliable down. That leaves the
/// weakest to the parity, and is the order of NR's bit interleaver if none are shaped.
fn by_strength(bits: usize, shaped: usize) -> Vec<usize> {
    Vec::from_iter((2..shaped + 2).rev().chain([1]).chain(shaped + 2..=bits))
}
