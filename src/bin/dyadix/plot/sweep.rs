//! The curves of a sweep.

use dyadix::MatcherKind;
use dyadix::channel::Channel;

use super::{Panel, Series, Style};

/// What may vary in a sweep. An option can set those after it, as the length sets the default bits
/// of a frame.
#[derive(Clone, Copy, PartialEq)]
pub enum Dimension {
    Snr,
    Length,
    Entropy,
    Matcher,
    Bits,
    Storage,
}

use Dimension::{Bits, Entropy, Length, Matcher, Snr, Storage};

const DIMENSIONS: [Dimension; 6] = [Snr, Length, Entropy, Matcher, Bits, Storage];

/// Where a report lies in a sweep.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub channel: Option<&'a Channel>,
    pub entropy: Option<f64>,
    pub matcher: Option<MatcherKind>,
    pub block: Option<usize>,
    pub frame_bits: Option<usize>,
    pub frame_symbols: Option<usize>,
    pub storage_bits: Option<u64>,
}

/// A report, as a point of a sweep.
pub trait Plotted {
    fn place(&self) -> Place<'_>;
}

impl Place<'_> {
    /// The matcher that was asked for.
    fn matcher(&self) -> MatcherKind {
        match self.matcher {
            None | Some(MatcherKind::Radix) => MatcherKind::Steered,
            Some(matcher) => matcher,
        }
    }

    /// 0 if it has none.
    fn coordinate(&self, dimension: Dimension) -> f64 {
        let whole = |value: Option<usize>| value.map(|value| value as f64);
        let value = match dimension {
            Snr => self.channel.and_then(Channel::snr_db),
            Length => whole(self.frame_symbols.or(self.block)),
            Entropy => self.entropy,
            Matcher => whole(Some(self.matcher() as usize)),
            Bits => whole(self.frame_bits),
            Storage => self.storage_bits.map(|bits| bits as f64),
        };
        value.unwrap_or(0.0)
    }

    fn unit(&self) -> &'static str {
        self.frame_symbols.map_or("block", |_| "frame")
    }

    fn describe(&self, dimensions: impl IntoIterator<Item = Dimension>) -> Vec<String> {
        let describe = |dimension| match (dimension, self.coordinate(dimension)) {
            (Snr, snr_db) => format!("{snr_db} dB"),
            (Length, length) => format!("{} {length}", self.unit()),
            (Entropy, entropy) => format!("entropy {entropy}"),
            (Matcher, _) if matches!(self.matcher(), MatcherKind::Steered | MatcherKind::Tree) => {
                self.matcher().to_string()
            }
            (Matcher, _) => self.matcher().to_string().to_uppercase(),
            (Bits, bits) => format!("{bits} bits"),
            (Storage, bits) => format!("{bits} bits of storage"),
        };
        dimensions.into_iter().map(describe).collect()
    }
}

/// Reports laid out against their storage if that varies on its own, or else the first dimension
/// that does.
pub struct Curves<'a, R> {
    pub x: Dimension,
    /// The other dimensions that vary on their own.
    others: Vec<Dimension>,
    /// A run of reports for each combination of those.
    families: Vec<Vec<&'a R>>,
}

impl<'a, R: Plotted> Curves<'a, R> {
    /// The `named` dimensions tell curves apart even if they do not vary.
    pub fn new(reports: &'a [R], named: &[Dimension]) -> Self {
        let key = |report: &R, by: &[Dimension]| {
            Vec::from_iter(by.iter().map(|&by| report.place().coordinate(by)))
        };
        let sorted = |by: &[Dimension]| {
            let mut sorted = Vec::from_iter(reports);
            let order = |a: &&R, b: &&R| key(a, by).partial_cmp(&key(b, by));
            sorted.sort_by(|a, b| order(a, b).unwrap_or(std::cmp::Ordering::Equal));
            sorted
        };
        // A dimension varies on its own if it is the first in which some two reports differ.
        let first_difference = |pair: &[&R]| {
            let differs = |&by: &Dimension| key(pair[0], &[by]) != key(pair[1], &[by]);
            DIMENSIONS.into_iter().find(differs)
        };
        let varied = Vec::from_iter(sorted(&DIMENSIONS).windows(2).filter_map(first_difference));
        let mut others = DIMENSIONS.to_vec();
        others.retain(|dimension| varied.contains(dimension) || named.contains(dimension));
        let x = others.iter().position(|&dimension| dimension == Storage);
        let x = x.or(others.iter().position(|&dimension| dimension != Matcher));
        let x = x.map_or(Length, |at| others.remove(at));
        let sorted = sorted(&[&others[..], &[x]].concat());
        let families = sorted.chunk_by(|a, b| key(a, &others) == key(b, &others));
        Self {
            x,
            families: families.map(Vec::from).collect(),
            others,
        }
    }

    /// The report whose PMF is drawn, and words that say which it is: the longest of the last
    /// curve, or the one in its middle.
    pub fn example(&self) -> (&'a R, String) {
        let family = self.longest();
        let last = family.len() - 1;
        let report = family[if self.x == Length { last } else { last / 2 }];
        let dimensions = [self.x].into_iter().chain(self.others.clone());
        let place = report.place().describe(dimensions).join(", ");
        (report, format!("at {place}"))
    }

    /// `name`, with the SNR and the entropy unless they vary.
    pub fn title(&self, name: String) -> String {
        let place = self.longest()[0].place();
        let is_fixed = |dimension| self.x != dimension && !self.others.contains(&dimension);
        let snr_db = place.channel.and_then(Channel::snr_db);
        let snr_db = snr_db.filter(|_| is_fixed(Snr));
        let entropy = place.entropy.filter(|_| is_fixed(Entropy));
        let snr = snr_db.map(|snr_db| format!(", SNR {snr_db} dB"));
        let entropy = entropy.map(|bits| format!(", entropy {bits} bit"));
        name + &snr.unwrap_or_default() + &entropy.unwrap_or_default()
    }

    pub fn panel(&self, title: &str, series: Vec<Series>) -> Panel {
        Panel {
            title: title.into(),
            x_label: match self.x {
                Snr => "SNR in dB".into(),
                Entropy => "entropy in bits".into(),
                Bits => "bits in a frame".into(),
                Storage => "storage in bits".into(),
                _ => format!("{} length", self.longest()[0].place().unit()),
            },
            is_discrete: matches!(self.x, Length | Bits | Storage),
            series,
            ..Panel::default()
        }
    }

    /// The number of curves for each figure.
    pub fn count(&self) -> usize {
        self.families.len()
    }

    /// A curve for each family. A lone one gets the colour `colour`.
    pub fn results(&self, name: &str, colour: usize, y: impl Fn(&R) -> Option<f64>) -> Vec<Series> {
        self.each(name, y, |index| match self.count() {
            1 => Style::Result(colour),
            _ => Style::Result(index),
        })
    }

    /// The same for a second figure in a panel, which is dashed if there are several families.
    pub fn seconds(&self, name: &str, colour: usize, y: impl Fn(&R) -> Option<f64>) -> Vec<Series> {
        self.each(name, y, |index| match self.count() {
            1 => Style::Result(colour),
            _ => Style::Reference(index),
        })
    }

    /// As [`results`](Self::results), for a figure that comes with a confidence interval.
    pub fn measured(
        &self,
        name: &str,
        colour: usize,
        y: impl Fn(&R) -> Option<(f64, [f64; 2])>,
    ) -> Vec<Series> {
        let mut curves = self.results(name, colour, |report| Some(y(report)?.0));
        let [lows, highs] = [0, 1].map(|end| self.results(name, colour, |r| Some(y(r)?.1[end])));
        for ((curve, low), high) in curves.iter_mut().zip(lows).zip(highs) {
            curve.intervals = low
                .points
                .into_iter()
                .zip(high.points)
                .map(Into::into)
                .collect();
        }
        curves
    }

    /// One curve for all families, unless they disagree on it.
    pub fn shared(&self, name: &str, style: Style, y: impl Fn(&R) -> Option<f64>) -> Vec<Series> {
        let each = self.each(name, y, |_| style);
        let mut points = Vec::from_iter(each.iter().flat_map(|series| series.points.clone()));
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        points.dedup();
        match points.windows(2).any(|pair| pair[0].0 == pair[1].0) || points.is_empty() {
            true => each,
            false => vec![Series::new(name, style, points)],
        }
    }

    /// The last of the families with the most points.
    fn longest(&self) -> &[&'a R] {
        let longest = self.families.iter().max_by_key(|family| family.len());
        longest.map_or(&[], Vec::as_slice)
    }

    fn each(
        &self,
        name: &str,
        y: impl Fn(&R) -> Option<f64>,
        style: impl Fn(usize) -> Style,
    ) -> Vec<Series> {
        let curve = |(index, family): (usize, &Vec<&R>)| {
            let mut words = family[0].place().describe(self.others.clone());
            words.insert(0, name.into());
            words.retain(|word| !word.is_empty());
            let point = |report: &&R| Some((report.place().coordinate(self.x), y(report)?));
            let points = family.iter().filter_map(point);
            Series::new(&words.join(", "), style(index), points)
        };
        let curves = self.families.iter().enumerate().map(curve);
        curves.filter(|series| !series.points.is_empty()).collect()
    }
}
