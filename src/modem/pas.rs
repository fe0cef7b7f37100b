//! Probabilistic amplitude shaping.

use super::{Labels, Modem, check_bits, check_symbols, granule, points_of};
use crate::symbol::check_width;
use crate::{Codebook, Error, Result, Symbol, limits};

/// Probabilistic amplitude shaping: a matcher chooses the amplitudes, and uniform bits, such as the
/// parity bits of a systematic code, choose the signs.
///
/// A symbol's [Gray label](Labels::gray) is its sign bit followed by the
/// [label of its amplitude](Self::amplitude_labels).
///
/// ```
/// use dyadix::{Designer, design::Source, modem::Pas};
///
/// let code = Designer::new(Source::amplitudes(4, 1.75)?).block(4).codebook()?;
/// let pas = Pas::new(&code)?;
/// let mut symbols = [0u8; 3];
/// pas.combine(&[0, 0, 3], &[0, 1, 1], &mut symbols)?;
/// assert_eq!(symbols, [3, 4, 7]);
/// assert_eq!(pas.modem().points().len(), 8);
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Pas {
    amplitudes: usize,
    labels: Labels,
    modem: Modem,
}

impl Modem {
    /// The modem for the amplitudes of `codebook` with a sign each, as a stream with
    /// [PAS](crate::StreamOptions::pas) has them. The amplitudes are the code's
    /// [points](Codebook::points), or 1, 3, 5, … if it has none.
    ///
    /// # Errors
    ///
    /// The points are not positive and ascending, or twice their number is above
    /// [`limits::ALPHABET`].
    pub fn pas(codebook: &Codebook) -> Result<Self> {
        let (pmf, granule) = (codebook.symbol_pmf().with_signs(), granule(codebook));
        codebook.expect_amplitudes()?;
        limits::check("signed symbols", pmf.alphabet(), limits::ALPHABET)?;
        let Some(points) = codebook.points() else {
            return Self::ask(&pmf).map(|modem| Self { granule, ..modem });
        };
        let negative = points.iter().rev().map(|point| -point);
        let points = Vec::from_iter(negative.chain(points.iter().copied()));
        Self::from_points(&points, pmf, granule)
    }

    /// What a user should know about this modem: that its labels were found, or that its QAM lies
    /// in one quadrant.
    pub fn warning(&self) -> Option<&'static str> {
        self.warning.or(
            (self.pairs_symbols() && self.points.iter().all(|&point| point > 0.0)).then_some(
                "these amplitudes have no signs, so their QAM lies in one quadrant; PAS gives them \
             signs, which carry one more bit each",
            ),
        )
    }
}

impl Pas {
    /// The shaping whose amplitudes are the symbols of `codebook`.
    ///
    /// # Errors
    ///
    /// The codebook's points are missing, or not positive and ascending, or their number is not a
    /// power of two below [`limits::ALPHABET`].
    pub fn new(codebook: &Codebook) -> Result<Self> {
        let amplitudes = points_of(codebook)?.len();
        if !amplitudes.is_power_of_two() {
            let name = "the number of amplitudes";
            return Err(Error::value(name, amplitudes as f64, "a power of two"));
        }
        Ok(Self {
            amplitudes,
            labels: Labels::gray(amplitudes)?.reversed(),
            modem: Modem::pas(codebook)?,
        })
    }

    /// The modem for the signed symbols, of which there are twice as many as amplitudes.
    pub fn modem(&self) -> &Modem {
        &self.modem
    }

    /// The labels of the amplitudes: the bits that a systematic code protects.
    pub fn amplitude_labels(&self) -> Labels {
        self.labels
    }

    /// Writes the symbols that have these `amplitudes` and `signs`, given a bit per byte.
    ///
    /// # Errors
    ///
    /// The slices differ in length, `S` is too narrow for the symbols, an amplitude is outside the
    /// alphabet, or a sign is not 0 or 1.
    pub fn combine<S: Symbol>(
        &self,
        amplitudes: &[S],
        signs: &[u8],
        symbols: &mut [S],
    ) -> Result<()> {
        check_width::<S>(2 * self.amplitudes)?;
        Error::expect_size("signs", amplitudes.len(), signs.len())?;
        Error::expect_size("places for symbols", amplitudes.len(), symbols.len())?;
        check_symbols(amplitudes, self.amplitudes)?;
        check_bits(signs)?;
        for ((symbol, amplitude), sign) in symbols.iter_mut().zip(amplitudes).zip(signs) {
            *symbol = S::from_index(match sign {
                0 => self.amplitudes - 1 - amplitude.index(),
                _ => self.amplitudes + amplitude.index(),
            });
        }
        Ok(())
    }

    /// Writes the amplitude and the sign of each of `symbols`.
    ///
    /// # Errors
    ///
    /// The slices differ in length, `S` is too narrow for the symbols, or a symbol is outside the
    /// alphabet.
    pub fn split<S: Symbol>(
        &self,
        symbols: &[S],
        amplitudes: &mut [S],
        signs: &mut [u8],
    ) -> Result<()> {
        check_width::<S>(2 * self.amplitudes)?;
        Error::expect_size("places for amplitudes", symbols.len(), amplitudes.len())?;
        Error::expect_size("places for signs", symbols.len(), signs.len())?;
        check_symbols(symbols, 2 * self.amplitudes)?;
        for ((symbol, amplitude), sign) in symbols.iter().zip(amplitudes).zip(signs) {
            let positive = symbol.index().checked_sub(self.amplitudes);
            *amplitude =
                S::from_index(positive.unwrap_or_else(|| self.amplitudes - 1 - symbol.index()));
            *sign = positive.is_some().into();
        }
        Ok(())
    }
}
