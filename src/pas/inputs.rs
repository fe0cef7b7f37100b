//! The symbols that time sharing sends: their labels, and their target.

use crate::channel::Dmc;
use crate::modem::{Labels, Points, SignalSet};
use crate::{Error, Pmf, Result, limits};

/// The target on a DMC is rounded to multiples of one over this. Inputs that are equally good then
/// tie exactly, and those that the solver leaves a trace of are not used.
const GRID: f64 = 4096.0;

/// What the symbols are the inputs of.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Carrier {
    Dmc(Dmc),
    /// A constellation, and whether its peak is limited.
    Points(SignalSet, bool),
}

/// The input that has each label, if any does.
pub(super) type Labelled = Vec<Option<usize>>;

/// The inputs of a channel, as shaped and as uniform symbols.
#[derive(Debug, PartialEq)]
pub(crate) struct Inputs {
    pub carrier: Carrier,
    /// That of a DMC.
    pub capacity: Option<f64>,
    /// −log₂ of the target, up to a factor unless it `is_given`; infinite if an input is not used.
    costs: Vec<f64>,
    is_given: bool,
    /// All that are used, and the likeliest 2ᵐ of them.
    pub(super) shaped: Labelled,
    pub(super) uniform: Labelled,
}

impl Inputs {
    pub fn new(carrier: Carrier) -> Result<Self> {
        let mut capacity = None;
        let given = match &carrier {
            Carrier::Dmc(dmc) => {
                limits::check("inputs of a link's DMC", dmc.inputs(), limits::POINTS)?;
                limits::check("channel outputs", dmc.outputs(), limits::ALPHABET)?;
                let found = dmc.capacity()?;
                if found.capacity < 1e-9 {
                    return Err(Error::options("the capacity of --dmc is 0"));
                }
                capacity = Some(found.capacity);
                let rounded = found.pmf.as_ref().iter().map(|p| (p * GRID).round());
                Some(Pmf::new(Vec::from_iter(rounded))?)
            }
            Carrier::Points(set, _) => set.priors().cloned(),
        };
        let costs = match (&given, &carrier) {
            (None, Carrier::Points(set, is_peak)) => energy_costs(set.points(), *is_peak),
            _ => given.iter().flat_map(Pmf::information).collect(),
        };
        let mut used = Vec::from_iter((0..costs.len()).filter(|&input| costs[input].is_finite()));
        if used.len() < 2 {
            return Err(Error::options(
                "the priors of --constellation use only one point",
            ));
        }
        let shaped = carrier.label(&used)?;
        used.sort_by(|&a, &b| costs[a].total_cmp(&costs[b]));
        used.truncate(1 << used.len().ilog2());
        used.sort_unstable();
        Ok(Self {
            uniform: carrier.label(&used)?,
            is_given: given.is_some(),
            carrier,
            capacity,
            costs,
            shaped,
        })
    }

    pub fn alphabet(&self) -> usize {
        self.costs.len()
    }

    /// The bits in the label of a shaped symbol, or of a uniform one.
    pub fn bits(&self, is_shaped: bool) -> usize {
        [&self.uniform, &self.shaped][usize::from(is_shaped)]
            .len()
            .ilog2() as usize
    }

    /// The floats in a sample.
    pub fn parts(&self) -> usize {
        match &self.carrier {
            Carrier::Points(set, _) if set.points().is_complex() => 2,
            _ => 1,
        }
    }

    /// The target of a matcher of this `rate`. Its symbol a stands for the label a XOR ⌊a/2⌋.
    pub(super) fn target(&self, rate: f64) -> Pmf {
        match self.is_given {
            true => Pmf::gibbs(&self.matcher_costs(), 1.0),
            false => self.tilted(rate),
        }
    }

    /// The power of that target that has this `entropy`, or comes nearest to it.
    pub(super) fn tilted(&self, entropy: f64) -> Pmf {
        let costs = self.matcher_costs();
        Pmf::gibbs(&costs, Pmf::gibbs_power(&costs, entropy))
    }

    fn matcher_costs(&self) -> Vec<f64> {
        let cost = |a: usize| self.shaped[a ^ a >> 1].map_or(f64::INFINITY, |at| self.costs[at]);
        (0..self.shaped.len()).map(cost).collect()
    }
}

impl Carrier {
    /// Labels some `inputs`. A whole constellation keeps its own labels.
    fn label(&self, inputs: &[usize]) -> Result<Labelled> {
        let labels = match self {
            Self::Dmc(_) => Labels::gray(inputs.len())?,
            Self::Points(set, _) if set.alphabet() == inputs.len() => set.labels(),
            Self::Points(set, _) => {
                SignalSet::new(set.points().select(inputs), None, None)?.labels()
            }
        };
        let mut labelled = vec![None; 1 << labels.bits()];
        for (&input, label) in inputs.iter().zip(labels.table()) {
            labelled[usize::from(label)] = Some(input);
        }
        Ok(labelled)
    }
}

/// The costs of Maxwell-Boltzmann. Under a peak limit energy is free, and the points that lie
/// furthest from the centre are the best.
fn energy_costs(points: &Points, is_peak: bool) -> Vec<f64> {
    let (all, peak) = (points.coordinates(), points.peak());
    let mean = |axis: usize| all.iter().map(|point| point[axis]).sum::<f64>() / all.len() as f64;
    let (scale, [a, b]) = match is_peak {
        true => (-peak, [0, 1].map(mean)),
        false => (peak, [0.0; 2]),
    };
    let cost = |[x, y]: &[f64; 2]| ((x - a) * (x - a) + (y - b) * (y - b)) / scale;
    let costs = Vec::from_iter(all.iter().map(cost));
    // Points of one ring tie, whatever rounding did to their energies.
    let ring = |own: &f64| {
        costs
            .iter()
            .find(|other| (*other - own).abs() < 5e-7)
            .copied()
    };
    costs.iter().filter_map(ring).collect()
}
