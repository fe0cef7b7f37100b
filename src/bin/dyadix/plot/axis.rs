//! Axes with round ticks.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

/// The most intervals between the ticks that the data spans.
const INTERVALS: f64 = 7.0;

#[derive(Clone, Copy)]
pub struct Axis {
    low: f64,
    high: f64,
    step: f64,
    scale: Scale,
}

/// What the values on an axis are.
#[derive(Clone, Copy)]
pub enum Scale {
    Linear,
    ExponentsOfTwo,
    ExponentsOfTen,
    /// Those too, labelled only at whole decades, with light lines between.
    Decades,
}

impl Axis {
    /// An axis that just covers `values`, with ticks at whole numbers only if `is_discrete`.
    pub fn new(values: impl Iterator<Item = f64> + Clone, is_discrete: bool) -> Self {
        let low = values.clone().reduce(f64::min).unwrap_or(0.0);
        let high = values.reduce(f64::max).unwrap_or(0.0);
        let (low, high) = match high - low {
            span if span > 1e-9 * high.abs() => (low, high),
            _ if low == 0.0 => (0.0, 1.0),
            _ => (low - 0.1 * low.abs(), high + 0.1 * high.abs()),
        };
        let least = ((high - low) / INTERVALS).max(if is_discrete { 1.0 } else { 0.0 });
        let decade = 10f64.powf(least.log10().floor());
        let mut steps = [1.0, 2.0, 5.0].into_iter().map(|factor| factor * decade);
        Self {
            low,
            high,
            step: steps.find(|&step| step >= least).unwrap_or(10.0 * decade),
            scale: Scale::Linear,
        }
    }

    pub fn logarithmic(exponents: impl Iterator<Item = f64> + Clone, scale: Scale) -> Self {
        Self {
            scale,
            ..Self::new(exponents, true)
        }
    }

    /// Widened to end on ticks.
    pub fn rounded(self) -> Self {
        if let Some(ticks) = self.fine_ticks() {
            let low = ticks.iter().rfind(|&&tick| tick <= self.low + 1e-9);
            let high = ticks.iter().find(|&&tick| tick >= self.high - 1e-9);
            let (low, high) = (*low.unwrap_or(&self.low), *high.unwrap_or(&self.high));
            return Self { low, high, ..self };
        }
        Self {
            low: (self.low / self.step + 1e-9).floor() * self.step,
            high: (self.high / self.step - 1e-9).ceil() * self.step,
            ..self
        }
    }

    /// On a logarithmic axis that spans few decades, the ticks at 1, 2 and 5 around it.
    fn fine_ticks(&self) -> Option<Vec<f64>> {
        let (low, high) = ((self.low + 1e-9).floor(), (self.high - 1e-9).ceil());
        let is_short = low >= -4.0 && high <= 3.0 && high - low <= 3.0;
        let decade =
            |exponent: i32| [1f64, 2.0, 5.0].map(|factor| factor.log10() + f64::from(exponent));
        (matches!(self.scale, Scale::ExponentsOfTen) && is_short)
            .then(|| (-4..=3).flat_map(decade).collect())
    }

    /// Widened by `margin` at each end.
    pub fn padded(self, margin: f64) -> Self {
        Self {
            low: self.low - margin,
            high: self.high + margin,
            ..self
        }
    }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (first, last): (i32, i32)) -> i32 {
        let share = (value - self.low) / (self.high - self.low);
        first + (share * f64::from(last - first)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if matches!(self.scale, Scale::Decades) && hint.weight().allow_light_points() {
            let decade =
                |low| (2..10).map(move |factor| f64::from(low) + f64::from(factor).log10());
            return (self.low as i32..self.high as i32)
                .flat_map(decade)
                .collect();
        }
        if let Some(mut ticks) = self.fine_ticks() {
            ticks.retain(|tick| (self.low - 1e-9..=self.high + 1e-9).contains(tick));
            return ticks;
        }
        let first = (self.low / self.step - 1e-6).ceil() as i64;
        let last = (self.high / self.step + 1e-6).floor() as i64;
        (first..=last).map(|tick| tick as f64 * self.step).collect()
    }

    fn range(&self) -> Range<f64> {
        self.low..self.high
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, value: &f64) -> String {
        let places = (-self.step.log10().floor()).max(0.0) as usize;
        let text = match (self.scale, *value) {
            (Scale::ExponentsOfTwo, exponent) if self.high > 16.0 => {
                format!("2{}", superscript(exponent as i32))
            }
            (Scale::ExponentsOfTwo, exponent) => exponent.exp2().to_string(),
            (_, exponent) if self.fine_ticks().is_some() => {
                let places = (-(exponent + 1e-9).floor()).max(0.0) as usize;
                format!("{:.places$}", 10f64.powf(exponent))
            }
            (Scale::ExponentsOfTen | Scale::Decades, 0.0) => "1".into(),
            (Scale::ExponentsOfTen | Scale::Decades, exponent) => {
                format!("10{}", superscript(exponent as i32))
            }
            (_, 0.0) => "0".into(),
            (_, _) if places > 4 || value.abs() >= 1e6 => format!("{value:.1e}"),
            (_, _) => format!("{value:.places$}"),
        };
        text.replace('-', "−")
    }
}

fn superscript(exponent: i32) -> String {
    const DIGITS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let raised = |sign: char| sign.to_digit(10).map_or('⁻', |d| DIGITS[d as usize]);
    exponent.to_string().chars().map(raised).collect()
}
