//! One number as people and programs spell it, and how finely it was printed.

use dyadix::spec::rounding::Digits;

/// The character between a number's whole part and its fraction.
#[derive(clap::ValueEnum, Clone, Copy, Debug, PartialEq)]
pub enum Decimal {
    Point,
    Comma,
}

#[derive(Clone, Copy, Debug)]
pub struct Number {
    pub value: f64,
    pub digits: Digits,
}

impl Number {
    fn exact(value: f64) -> Self {
        let digits = Digits::EXACT;
        Self { value, digits }
    }

    /// The product with a scale factor, which moves the last digit along.
    pub fn times(self, factor: f64) -> Self {
        let mut digits = self.digits;
        if factor != 1.0 && digits != Digits::EXACT {
            digits.last = digits.last.saturating_add(factor.log10().round() as i16);
        }
        let value = self.value * factor;
        Self { value, digits }
    }
}

/// Reads a decimal, a percentage, a fraction or a power. The mark that is not `decimal` may group
/// thousands.
pub fn parse(text: &str, decimal: Decimal) -> Option<Number> {
    if let Some(number) = scientific(text, decimal, 0) {
        return Some(number);
    }
    if !text.bytes().any(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let text = text.trim_matches('$');
    if let Some(percent) = text.strip_suffix('%') {
        return scientific(percent.trim_end_matches([' ', '\\']), decimal, -2);
    }
    let latex = || {
        let mut commands = ["\\frac{", "\\tfrac{", "\\dfrac{"].iter();
        let rest = commands.find_map(|command| text.strip_prefix(command))?;
        rest.strip_suffix('}')?.split_once("}{")
    };
    let call = || {
        let rest = text
            .strip_prefix("Fraction(")
            .or(text.strip_prefix("Rational("))?;
        rest.strip_suffix(')')?.split_once(',')
    };
    let slash = text.split_once("//").or(text.split_once('/'));
    match slash.or_else(latex).or_else(call) {
        Some((top, bottom)) => {
            let (top, bottom) = (power(top.trim(), decimal)?, power(bottom.trim(), decimal)?);
            Some(Number::exact(top.value / bottom.value))
        }
        None => power(text, decimal),
    }
}

/// Reads `text` with whichever decimal mark fits it, the point if both do.
pub fn parse_any(text: &str) -> Option<Number> {
    parse(text, Decimal::Point).or_else(|| parse(text, Decimal::Comma))
}

/// The value of `text`, if it is written as an integer.
pub fn whole(text: &str) -> Option<i64> {
    text.parse().ok()
}

fn power(text: &str, decimal: Decimal) -> Option<Number> {
    scientific(text, decimal, 0).or_else(|| {
        let (base, exponent) = text.split_once("**").or(text.split_once('^'))?;
        let base = scientific(base, decimal, 0)?.value;
        let exponent = scientific(unwrapped(exponent), decimal, 0)?.value;
        Some(Number::exact(
            base.signum() * libm::pow(base.abs(), exponent),
        ))
    })
}

fn unwrapped(exponent: &str) -> &str {
    let inside = |open, close| exponent.strip_prefix(open)?.strip_suffix(close);
    inside('(', ')').or(inside('{', '}')).unwrap_or(exponent)
}

/// Reads a mantissa and its exponent, times ten to the `shift`.
fn scientific(text: &str, decimal: Decimal, shift: i32) -> Option<Number> {
    let (mark, thousands) = match decimal {
        Decimal::Point => (b'.', b','),
        Decimal::Comma => (b',', b'.'),
    };
    let is_group_mark = |byte: u8| byte == thousands || byte == b'_' || byte == b'\'';
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let (integer, rest) = split_while(unsigned, |b| b.is_ascii_digit() || is_group_mark(b));
    let (fraction, rest) = match rest.bytes().next() {
        Some(byte) if byte == mark => split_while(&rest[1..], |b| b.is_ascii_digit()),
        _ => ("", rest),
    };
    let grouped = integer.bytes().any(is_group_mark);
    if integer.len() + fraction.len() == 0 || grouped && !(is_in_threes(integer) && rest.is_empty())
    {
        return None;
    }
    let exponent = exponent(rest)?.saturating_add(shift);
    let last = i64::from(exponent) - fraction.len() as i64;
    let all = || {
        integer
            .bytes()
            .chain(fraction.bytes())
            .filter(u8::is_ascii_digit)
    };
    let value = match text.parse() {
        Ok(value) if shift == 0 && !grouped => value,
        _ => {
            let sign = &text[..text.len() - unsigned.len()];
            let digits: String = all().map(char::from).collect();
            format!("{sign}{digits}e{last}").parse().ok()?
        }
    };
    let significant = all().skip_while(|&digit| digit == b'0').count();
    let digits = Digits {
        last: last.clamp(-999, 999) as i16,
        significant: significant.min(999) as i16,
    };
    Some(Number { value, digits })
}

fn split_while(text: &str, keep: impl Fn(u8) -> bool) -> (&str, &str) {
    text.split_at(text.bytes().take_while(|&byte| keep(byte)).count())
}

fn is_in_threes(integer: &str) -> bool {
    let mut groups = integer.split(|c: char| !c.is_ascii_digit());
    let leads = |group: &str| (1..=3).contains(&group.len()) && !group.starts_with('0');
    groups.next().is_some_and(leads) && groups.all(|group| group.len() == 3)
}

/// The power of ten that follows a mantissa.
fn exponent(rest: &str) -> Option<i32> {
    // Fortran writes D, Julia f for single precision, and Mathematica *^.
    const MARKERS: [&str; 10] = [
        "e", "E", "d", "D", "f", "*^", "*10^", "x10^", "×10^", "·10^",
    ];
    const TYPE_SUFFIXES: [&str; 8] = ["", "f", "F", "L", "f32", "f64", "_f32", "_f64"];
    // Mathematica puts the precision after a backtick.
    let rest = match rest.strip_prefix('`') {
        Some(precision) => split_while(precision, |b| b.is_ascii_digit() || b == b'.').1,
        None => rest,
    };
    if TYPE_SUFFIXES.contains(&rest) {
        return Some(0);
    }
    let power = MARKERS
        .iter()
        .find_map(|marker| rest.strip_prefix(marker))?;
    unwrapped(power.strip_suffix('f').unwrap_or(power))
        .parse()
        .ok()
}
