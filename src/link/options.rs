//! What a link is asked for.

use crate::MatcherKind;
use crate::channel::{Dmc, Fading};
use crate::design::Precision;
use crate::fec::DecoderKind;
use crate::modem::{LabelKind, SignalSet};
use crate::spec::LinkSpec;

/// The options of a coded link, and of its simulation beside the uniform link of the same rate.
///
/// It needs [`ask`](Self::ask), [`qam`](Self::qam) or [`constellation`](Self::constellation);
/// [`data_bits`](Self::data_bits) or [`rate`](Self::rate); and for a run [`snr_db`](Self::snr_db)
/// or [`target_fer`](Self::target_fer). Or it needs just a [`dmc`](Self::dmc).
///
/// ```
/// use dyadix::link::Link;
///
/// let link = Link::new("nr:400,480").qam(64).data_bits([320]);
/// let report = link.snr_db([12.0, 20.0]).max_frames(64).run()?;
/// let [shaped, uniform] = &report.links[..] else { panic!() };
/// assert_eq!(uniform.fec, "nr:320,480");
/// assert!(shaped.points[0].frame_errors > 0 && shaped.points[1].frame_errors == 0);
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Link(#[doc(hidden)] pub LinkSpec);

/// Declares methods that each set the option of their name.
macro_rules! setters {
    ($($(#[$doc:meta])* $name:ident($value:ident: $type:ty);)*) => {$(
        $(#[$doc])*
        pub fn $name(mut self, $value: $type) -> Self {
            self.0.$name = Some($value.into());
            self
        }
    )*};
}

impl Link {
    /// A link with the [code of this name](crate::fec::Ldpc::new). Or an *open plan*, for which
    /// dyadix chooses the code rate and the shaped bits: `wifi:N`, `dvb-s2:N`, or `nr` with
    /// [`samples`](Self::samples). With `nr` it chooses the order too, up to the one given.
    pub fn new(fec: impl Into<String>) -> Self {
        let mut options = LinkSpec::default();
        options.fec = Some(fec.into());
        Self(options)
    }

    /// Measures the error rates at these SNRs. A curve ends at its first point without errors.
    pub fn snr_db(mut self, snrs: impl Into<Vec<f64>>) -> Self {
        let finite = |snr_db| crate::channel::finite_snr(snr_db).unwrap_or(snr_db);
        self.0.snr_db = Some(snrs.into().into_iter().map(finite).collect());
        self
    }

    setters! {
        /// Real samples of `order` points.
        ask(order: usize);
        /// Complex samples of `order` points, in a square or a cross.
        qam(order: usize);
        /// Any points. The target is their priors, or else Maxwell-Boltzmann at the matcher's rate.
        constellation(set: SignalSet);
        /// Whether the peak energy is 1, rather than the mean, so that the SNR is max |X|²/σ².
        peak(is_on: bool);
        /// A discrete memoryless channel. The target is the PMF that reaches its capacity, and by
        /// default the matcher's rate is the entropy of that.
        dmc(dmc: Dmc);
        /// The samples in a frame of the open plan `nr`.
        samples(samples: usize);
        /// The data bits in a frame. Each value makes links of its own.
        data_bits(bits: impl Into<Vec<usize>>);
        /// The data bits per sample, likewise. Those of a frame are rounded down.
        rate(rates: impl Into<Vec<f64>>);
        /// The matchers to compare with the uniform link, which runs alone if there are none. The
        /// default is steered frames.
        matcher(kinds: impl Into<Vec<MatcherKind>>);
        /// As for [a layout](crate::pas::PasOptions::shaped_bits). By default they are as many as
        /// the code has room for, or in an open plan the best number.
        shaped_bits(bits: usize);
        /// As for [a layout](crate::pas::PasOptions::frame_symbols).
        frame_symbols(symbols: usize);
        /// As for [a layout](crate::pas::PasOptions::precision).
        precision(precision: Precision);
        /// As for [a layout](crate::pas::PasOptions::table_bits). Other matchers beside a tree ignore it.
        table_bits(bits: usize);
        /// Likewise [the bits of an entry](crate::pas::PasOptions::entry_bits).
        entry_bits(bits: usize);
        /// As for [a layout](crate::pas::PasOptions::labels).
        labels(kind: LabelKind);
        /// As for [a layout](crate::pas::PasOptions::label_order). The uniform rival of a shaped
        /// link keeps its own best order.
        label_order(bits: impl Into<Vec<usize>>);
        /// As for [a layout](crate::pas::PasOptions::max_log).
        max_log(is_on: bool);
        /// The most iterations of the decoder; 20 by default.
        iterations(iterations: usize);
        /// The decoder's rule.
        decoder(kind: DecoderKind);
        /// Fading, besides the Gaussian noise.
        fading(fading: Fading);
        /// Finds the SNR at which each link has this frame error rate, of at most 0.5.
        target_fer(rate: f64);
        /// The frame errors that end a point; 100 by default. A target may need more.
        frame_errors(errors: u64);
        /// The most frames at a point: by default 100,000, or with a target 10,000 divided by it.
        max_frames(frames: u64);
        /// The seed of the data, the noise and the fading; 0 by default.
        seed(seed: u64);
        /// The number of threads, or 0 for one on each core. It changes none of the counts.
        threads(threads: usize);
    }

    /// Runs only part `index`, counted from 1, of each point: its share of the frames, up to its
    /// share of the frame errors. [`LinkReport::merge`](super::LinkReport::merge) joins the parts.
    pub fn part(mut self, index: u64, parts: u64) -> Self {
        self.0.part = Some((index, parts));
        self
    }
}
