//! Sums that are off by the rounding of their terms. The binary's table reader shares this.

/// What a sum may be off by however it was printed: the error of single precision.
const LEAST_TOLERANCE: f64 = 1e-6;

/// What rounding is never blamed for more than.
const MOST_TOLERANCE: f64 = 0.05;

/// The digits that a number was printed with.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Digits {
    /// The power of ten of the last one.
    pub last: i16,
    /// How many there are, from the first that is not zero.
    pub significant: i16,
}

impl Digits {
    /// Of a fraction or a power, which lose nothing in print.
    pub const EXACT: Self = Self {
        last: i16::MIN,
        significant: 0,
    };

    /// The fewest digits that spell `value` to within this share of itself.
    fn shortest(value: f64, error: f64) -> Self {
        if value == 0.0 {
            return Self {
                last: 0,
                significant: 0,
            };
        }
        let first = libm::floor(libm::log10(value.abs()) + 1e-12) as i16;
        let spells = |digits: &Self| {
            let units = value.abs() / libm::exp10(digits.last.into());
            (units - units.round()).abs() <= error * units
        };
        let mut all = (1..=16).map(|significant| Self {
            last: first.saturating_sub(significant - 1),
            significant,
        });
        all.find(spells).unwrap_or(Self::EXACT)
    }
}

/// Whether `terms` could have summed to `total` before they were rounded: to the digits that each
/// was printed with or, for binary floats, to their precision and to the fewest digits that fit.
///
/// Printers drop trailing zeros, so 0.5 beside 0.3333 is taken to be as fine as its neighbour.
/// The finest value shows how many decimals, or how many significant digits, the printer kept.
/// Four decimals or more are taken as printed, since pandas gives each column its own format.
pub fn could_sum_to(
    total: f64,
    terms: impl Iterator<Item = (f64, Option<Digits>)> + Clone,
) -> bool {
    let excess = terms.clone().map(|term| term.0).sum::<f64>() - total;
    if excess.abs() <= LEAST_TOLERANCE * total {
        return true;
    } else if excess.is_nan() || excess.abs() > MOST_TOLERANCE * total {
        return false;
    }
    // Floats of half or single precision show in their trailing zero bits.
    let fits = |bits: u32| {
        let fits = |(value, digits): (f64, Option<_>)| {
            digits.is_none() && value.to_bits().trailing_zeros() >= 53 - bits
        };
        terms.clone().all(fits)
    };
    let (error, arithmetic) = match [11, 24].into_iter().find(|&bits| fits(bits)) {
        Some(bits) => {
            // Each term is rounded, and may have been divided by a sum taken in single precision.
            let error = libm::exp2(-f64::from(bits));
            let sum = terms.clone().count() as f64 * f64::from(f32::EPSILON) / 2.0;
            (error, (2.0 * error + sum) * total)
        }
        None => (2.0 * f64::EPSILON, 0.0),
    };
    if excess.abs() <= arithmetic {
        return true;
    }
    let digits = |(value, digits): (f64, Option<_>)| {
        digits.unwrap_or_else(|| Digits::shortest(value, error))
    };
    let printed = terms.map(digits).filter(|&digits| digits != Digits::EXACT);
    let nonzero = printed.clone().filter(|digits| digits.significant > 0);
    let finest = nonzero
        .clone()
        .map(|digits| digits.last)
        .min()
        .unwrap_or(i16::MIN);
    let most = nonzero.map(|digits| digits.significant).max().unwrap_or(0);
    let slack = |digits: Digits| {
        let last = match digits.significant {
            0 if excess > 0.0 => return 0.0,
            _ if digits.last <= -4 => digits.last,
            0 => finest,
            significant => finest.max(digits.last.saturating_sub(most - significant)),
        };
        // A value that lost its zeros cannot also have been an exact tie: 0.9 0.11 is a slip.
        let half = if last < digits.last { 0.499 } else { 0.500_001 };
        half * 10f64.powi(last.into())
    };
    excess.abs() <= arithmetic + printed.map(slack).sum::<f64>()
}
