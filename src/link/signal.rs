//! What a link sends on, and so which layout it has.

use std::sync::Arc;

use serde_json::json;

use crate::channel::{Dmc, ask_levels};
use crate::modem::{Points, SignalSet};
use crate::pas::{Carrier, Inputs, PasOptions};
use crate::spec::{LinkSpec, with};
use crate::{Error, Result, limits};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Signal {
    /// ASK or square QAM, with the bits in the label of a real symbol and the symbols in a sample.
    Pas { bits: usize, parts: usize },
    /// Whatever needs time sharing.
    Shared(Arc<Inputs>),
}

impl Signal {
    pub fn new(link: &LinkSpec) -> Result<Self> {
        let refuse = |message: &str| Err(Error::options(message));
        let is_peak = link.peak == Some(true);
        let signal = match (link.ask, link.qam, &link.constellation, &link.dmc) {
            (.., None, None, _) if is_peak => {
                return refuse("--peak=True needs --constellation or --qam");
            }
            (None, None, None, Some(dmc)) => Self::shared(Carrier::Dmc(dmc.clone()))?,
            (None, None, Some(set), None) => Self::on(set.clone(), is_peak)?,
            (None, Some(order), None, None) if is_peak || matches!(order, 32 | 128 | 512) => {
                Self::on(SignalSet::named(&format!("qam:{order}"))?, is_peak)?
            }
            (Some(order @ 3..=limits::POINTS), None, None, None) if !order.is_power_of_two() => {
                Self::on(
                    SignalSet::new(Points::real(&ask_levels(order))?, None, None)?,
                    false,
                )?
            }
            (ask, qam, None, None) if ask.or(qam).is_some() => {
                let options = with(PasOptions::default(), ask, PasOptions::ask);
                let (bits, parts) = with(options, qam, PasOptions::qam).constellation()?;
                Self::Pas { bits, parts }
            }
            _ => return refuse("give exactly one of --ask, --qam, --constellation and --dmc"),
        };
        if signal.inputs().is_some() && (link.shaped_bits.is_some() || link.labels.is_some()) {
            return refuse(
                "--shaped-bits and --labels are for PAS, but this link has time sharing, which shapes whole labels",
            );
        } else if link.dmc.is_some() && (link.fading.is_some() || link.max_log == Some(true)) {
            return refuse("--fading and --max-log=True are for Gaussian noise, not for --dmc");
        }
        Ok(signal)
    }

    /// PAS where the signs are uniform and the target is its own.
    fn on(set: SignalSet, is_peak: bool) -> Result<Self> {
        match set.side().filter(|_| !is_peak && set.priors().is_none()) {
            Some(side) => Ok(Self::Pas {
                bits: side.ilog2() as usize,
                parts: 2,
            }),
            None => Self::shared(Carrier::Points(set, is_peak)),
        }
    }

    fn shared(carrier: Carrier) -> Result<Self> {
        Ok(Self::Shared(Inputs::new(carrier)?.into()))
    }

    pub fn inputs(&self) -> Option<&Inputs> {
        match self {
            Self::Pas { .. } => None,
            Self::Shared(inputs) => Some(inputs),
        }
    }

    /// The smaller ones of its family whose order is a power of two, and last itself.
    pub fn up_to(&self) -> Result<Vec<Self>> {
        let smaller = match (self, self.inputs().map(|inputs| &inputs.carrier)) {
            (&Self::Pas { bits, parts }, _) => {
                (1..bits).map(|bits| Self::Pas { bits, parts }).collect()
            }
            (_, Some(Carrier::Points(set, is_peak))) if family(set) == Some("ask") && !is_peak => {
                (1..=set.alphabet().ilog2() as usize)
                    .map(|bits| Self::Pas { bits, parts: 1 })
                    .collect()
            }
            (_, Some(Carrier::Points(set, is_peak))) => {
                let orders = (1..)
                    .map(|bits| 1 << bits)
                    .take_while(|&order| order < set.alphabet());
                let sets = orders.filter_map(|order| {
                    SignalSet::named(&format!("{}:{order}", family(set)?)).ok()
                });
                sets.map(|set| Self::on(set, *is_peak))
                    .collect::<Result<_>>()?
            }
            _ => Vec::new(),
        };
        Ok([smaller, vec![self.clone()]].concat())
    }

    /// The number of points, or of inputs.
    pub fn order(&self) -> usize {
        match self {
            Self::Pas { bits, parts } => 1 << (bits * parts),
            Self::Shared(inputs) => inputs.alphabet(),
        }
    }

    /// The floats in a sample.
    pub fn parts(&self) -> usize {
        match self {
            Self::Pas { parts, .. } => *parts,
            Self::Shared(inputs) => inputs.parts(),
        }
    }

    /// The bits in a label, on a shaped link or a uniform one.
    pub fn label_bits(&self, is_shaped: bool) -> usize {
        match self {
            Self::Pas { bits, .. } => *bits,
            Self::Shared(inputs) => inputs.bits(is_shaped),
        }
    }

    /// The most bits in a sample, likewise.
    pub fn sample_bits(&self, is_shaped: bool) -> usize {
        self.label_bits(is_shaped) * self.inputs().map_or(self.parts(), |_| 1)
    }

    /// Its name in a report, and the arguments of the command that give it.
    pub fn describe(&self) -> (String, Vec<String>) {
        let order = self.order();
        let carrier = self.inputs().map(|inputs| &inputs.carrier);
        let is_peak = matches!(carrier, Some(Carrier::Points(_, true)));
        let of = |family: &str| {
            let name = format!("{order}-{}", family.to_uppercase());
            match family {
                "ask" | "qam" => (name, format!("--{family}"), order.to_string()),
                _ => (name, "--constellation".into(), format!("{family}:{order}")),
            }
        };
        let (name, flag, value) = match carrier {
            None => of(["ask", "qam"][self.parts() - 1]),
            Some(Carrier::Dmc(dmc)) => ("DMC".into(), "--dmc".into(), dmc_text(dmc)),
            Some(Carrier::Points(set, _)) => {
                match family(set).filter(|&name| name != "ask" || !is_peak) {
                    Some(family) => of(family),
                    None => {
                        let mut columns = json!(set);
                        columns
                            .as_object_mut()
                            .map(|all| all.remove("labels_found"));
                        (
                            format!("{order} points"),
                            "--constellation".into(),
                            columns.to_string(),
                        )
                    }
                }
            }
        };
        (
            name,
            [flag, value]
                .into_iter()
                .chain(is_peak.then(|| "--peak".into()))
                .collect(),
        )
    }
}

/// The name of the family that `set` is from. ASK counts if PAS does not serve it.
fn family(set: &SignalSet) -> Option<&'static str> {
    let order = set.alphabet();
    let named = |family: &str| match family {
        "ask" if !order.is_power_of_two() => {
            SignalSet::new(Points::real(&ask_levels(order))?, None, None)
        }
        _ => SignalSet::named(&format!("{family}:{order}")),
    };
    let mut all = ["qam", "psk", "apsk", "pam", "ask"].into_iter();
    all.find(|family| named(family).is_ok_and(|other| other == *set))
}

/// The name of a DMC, or else its rows.
fn dmc_text(dmc: &Dmc) -> String {
    let entry = |row: usize, column: usize| dmc.row(row).get(column).copied().unwrap_or(-1.0);
    let (z, bsc, bec) = (entry(1, 0), entry(0, 1), entry(0, 2));
    let named = [
        ("z", z, Dmc::z(z)),
        ("bsc", bsc, Dmc::bsc(bsc)),
        ("bec", bec, Dmc::bec(bec)),
    ];
    let found = named
        .into_iter()
        .find(|named| named.2.as_ref().ok() == Some(dmc));
    found.map_or_else(
        || json!(dmc).to_string(),
        |(name, p, _)| format!("{name}:{p}"),
    )
}
