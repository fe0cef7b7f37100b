//! Symbols to samples, and samples to symbols or LLRs.

use std::ffi::{c_char, c_void};
use std::mem::MaybeUninit;

use dyadix::Pmf;
use dyadix::modem::{Labels, Modem, Points, SignalSet};
use dyadix::spec::ModemSpec;

use crate::arguments::{Buffers, free, given, make, optional, warn};
use crate::codebook::dyadix_codebook;
use crate::status::{Result, Stop, dyadix_status, guard};
use crate::width::{Width, either};

/// A signal point and a label for each symbol, at unit mean energy.
///
/// A symbol of ASK is one float, and a point in the plane two. Complex samples are their real and
/// imaginary parts in turn, as in an array of `float _Complex` or `std::complex<float>`.
pub struct dyadix_modem {
    modem: Modem,
    spec: ModemSpec,
    /// A symbol of the caller's type.
    symbol: Width<u8, u16>,
}

impl dyadix_modem {
    fn new(spec: ModemSpec, code: Option<&dyadix_codebook>, symbol_size: usize) -> Result<Self> {
        Self::of(spec.modem(code.map(|it| &it.code))?, spec, symbol_size)
    }

    pub(crate) fn of(modem: Modem, spec: ModemSpec, symbol_size: usize) -> Result<Self> {
        // Deciding on no samples checks that the symbols fit their type.
        let narrow = || modem.decide::<u8>(&[], &mut []).map(|()| 0);
        Ok(Self {
            symbol: Width::new(symbol_size, narrow, || Ok(0))?,
            modem,
            spec,
        })
    }

    fn floats(&self, symbols: usize) -> usize {
        symbols.saturating_mul(self.modem.values_per_symbol())
    }
}

/// The modem for a code that was designed for ASK, for amplitudes or for a constellation.
///
/// `options` may be null. They are "labels" ("gray" or "nr"), and the switches "qam", "max_log"
/// and "pas", which gives each amplitude a sign as the matcher's option of that name does. With
/// "constellation", such as "apsk:16", the code may be null; the switch "peak" then scales it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dyadix_modem_new(
    code: Option<&dyadix_codebook>,
    options: *const c_char,
    symbol_size: usize,
    modem: Option<&mut MaybeUninit<*mut dyadix_modem>>,
) -> dyadix_status {
    make("modem", modem, || {
        // SAFETY: the header's rules for pointers.
        let spec = ModemSpec::from_json(unsafe { optional(options)? })?;
        if !spec.has_constellation() {
            given("code", code)?;
        }
        dyadix_modem::new(spec, code, symbol_size)
    })
}

/// The modem for `count` points of your own, at any scale: a double each, or two if `is_complex`.
///
/// `labels` and `priors` hold one for each point. Without labels good ones are found, and without
/// priors the points are equally likely. `options` are as for dyadix_modem_new.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dyadix_modem_from_points(
    points: *const f64,
    count: usize,
    is_complex: bool,
    labels: *const u16,
    priors: *const f64,
    options: *const c_char,
    symbol_size: usize,
    modem: Option<&mut MaybeUninit<*mut dyadix_modem>>,
) -> dyadix_status {
    // SAFETY: the header's rules for pointers.
    make("modem", modem, || unsafe {
        let mut buffers = Buffers::default();
        let points = match is_complex {
            true => Points::complex(buffers.input("points", points.cast(), count)?)?,
            false => Points::real(buffers.input("points", points, count)?)?,
        };
        let labels = (!labels.is_null()).then(|| buffers.input("labels", labels, count));
        let labels = labels.transpose()?.map(Labels::from_table).transpose()?;
        let priors = (!priors.is_null()).then(|| buffers.input("priors", priors, count));
        let set = SignalSet::new(
            points,
            labels,
            priors.transpose()?.map(Pmf::new).transpose()?,
        )?;
        let spec = ModemSpec::from_json(optional(options)?)?.with_constellation(set)?;
        dyadix_modem::new(spec, None, symbol_size)
    })
}

/// Sets `warning` if the modem's labels were found for it, or its QAM lies in one quadrant.
#[unsafe(no_mangle)]
pub extern "C" fn dyadix_modem_warning(
    modem: Option<&dyadix_modem>,
    warning: Option<&mut MaybeUninit<*const c_char>>,
) -> dyadix_status {
    warn(warning, || {
        Ok(given("modem", modem)?.modem.warning().map(String::from))
    })
}

/// Sets `warning` if the first of `count` symbols look like amplitudes that lack their signs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dyadix_symbol_warning(
    modem: Option<&dyadix_modem>,
    symbols: *const c_void,
    count: usize,
    warning: Option<&mut MaybeUninit<*const c_char>>,
) -> dyadix_status {
    // SAFETY: the header's rules for pointers.
    warn(warning, || unsafe {
        let (this, mut buffers) = (given("modem", modem)?, Buffers::default());
        either!(this.symbol, symbol => {
            Ok(this.modem.symbol_warning(buffers.input("symbols", typed(symbol, symbols), count)?))
        })
    })
}

/// Sets `warning` if the first received samples are far from unit energy. `variances` are as for
/// dyadix_modem_llrs; give none if the noise is not known.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dyadix_energy_warning(
    modem: Option<&dyadix_modem>,
    samples: *const f32,
    float_count: usize,
    variances: *const f32,
    variance_count: usize,
    warning: Option<&mut MaybeUninit<*const c_char>>,
) -> dyadix_status {
    // SAFETY: the header's rules for pointers.
    warn(warning, || unsafe {
        let (this, mut buffers) = (given("modem", modem)?, Buffers::default());
        let samples = buffers.input("samples", samples, float_count)?;
        let variances = buffers.input("variances", variances, variance_count)?;
        let noise = variances.iter().copied().reduce(f32::max).map(f64::from);
        Ok(this.modem.energy_warning(samples, noise))
    })
}

/// The number of symbols.
#[unsafe(no_mangle)]
pub extern "C" fn dyadix_modem_alphabet(
    modem: Option<&dyadix_modem>,
    count: Option<&mut MaybeUninit<usize>>,
) -> dyadix_status {
    guard(|| {
        given("count", count)?.write(given("modem", modem)?.modem.pmf().alphabet());
        Ok(())
    })
}

/// Writes the point and the prior of each symbol. `count` is their number.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dyadix_modem_points(
    modem: Option<&dyadix_modem>,
    points: *mut f32,
    priors: *mut f64,
    count: usize,
) -> dyadix_status {
    // SAFETY: the header's rules for pointers.
    guard(|| unsafe {
        let (modem, mut buffers) = (&given("modem", modem)?.modem, Buffers::default());
        let (own, symbols) = (modem.points(), modem.pmf().alphabet());
        if count != symbols {
            return Err(Stop::invalid(format_args!(
                "the modem has {symbols} symbols, not {count}"
            )));
        }
        buffers
            .output("points", points, own.len())?
            .copy_from_slice(own);
        buffers
            .output("priors", priors, count)?
            .copy_from_slice(modem.pmf().probabilities());
        Ok(())
    })
}

/// The bits in the label of a symbol, and so its LLRs.
#[unsafe(no_mangle)]
pub extern "C" fn dyadix_modem_label_bits(
    modem: Option<&dyadix_modem>,
    count: Option<&mut MaybeUninit<usize>>,
) -> dyadix_status {
    guard(|| {
        given("count", count)?.write(given("modem", modem)?.modem.labels().bits());
        Ok(())
    })
}

/// The floats of a symbol, and of a sample: each is 1 or 2.
#[unsafe(no_mangle)]
pub extern "C" fn dyadix_modem_floats(
    modem: Option<&dyadix_modem>,
    per_symbol: Option<&mut MaybeUninit<usize>>,
    per_sample: Option<&mut MaybeUninit<usize>>,
) -> dyadix_status {
    guard(|| {
        let this = given("modem", modem)?;
        given("per_symbol", per_symbol)?.write(this.floats(1));
        given("per_sample", per_sample)?.write(1 + usize::from(this.modem.is_qam()));
        Ok(())
    })
}

/// Writes the labels of the first `count` symbols, with its first bit highest.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dyadix_modem_labels(
    modem: Option<&dyadix_modem>,
    labels: *mut u16,
    count: usize,
) -> dyadix_status {
    guard(|| {
        let table = given("modem", modem)?.modem.labels().table();
        let Some(table) = table.get(..count) else {
            let symbols = table.len();
            return Err(Stop::invalid(format_args!(
                "the modem has {symbols} symbols, not {count}"
            )));
        };
        // SAFETY: the header's rules for pointers.
        unsafe { Buffers::default().output("labels", labels, count)? }.copy_from_slice(table);
        Ok(())
    })
}

/// `pointer`, as one to the type of `_symbol`.
fn typed<S>(_symbol: S, pointer: *const c_void) -> *mut S {
    pointer.cast_mut().cast()
}

/// Writes the points of `count` symbols.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dyadix_modem_modulate(
    modem: Option<&dyadix_modem>,
    symbols: *const c_void,
    samples: *mut f32,
    count: usize,
) -> dyadix_status {
    // SAFETY: the header's rules for pointers.
    guard(|| unsafe {
        let (this, mut buffers) = (given("modem", modem)?, Buffers::default());
        either!(this.symbol, symbol => {
            let symbols = buffers.input("symbols", typed(symbol, symbols), count)?;
            Ok(this.modem.modulate(symbols, buffers.output("samples", samples, this.floats(count))?)?)
        })
    })
}

/// Writes the `count` symbols nearest to the samples.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dyadix_modem_decide(
    modem: Option<&dyadix_modem>,
    samples: *const f32,
    symbols: *mut c_void,
    count: usize,
) -> dyadix_status {
    // SAFETY: the header's rules for pointers.
    guard(|| unsafe {
        let (this, mut buffers) = (given("modem", modem)?, Buffers::default());
        let samples = buffers.input("samples", samples, this.floats(count))?;
        either!(this.symbol, symbol => {
            let symbols = buffers.output("symbols", typed(symbol, symbols), count)?;
            Ok(this.modem.decide(samples, symbols)?)
        })
    })
}

/// Writes ln P(0)/P(1) for each bit of each label, priors included, clipped to +-500.
///
/// `variances` are those of the Gaussian noise: one for all, 10^(-snr_db/10), or one for each
/// sample. A complex sample has one, that of both its parts together. A variance of 0 saturates
/// the LLRs. An infinite one is an erasure, whose sample need not be finite.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dyadix_modem_llrs(
    modem: Option<&dyadix_modem>,
    samples: *const f32,
    float_count: usize,
    variances: *const f32,
    variance_count: usize,
    llrs: *mut f32,
    llr_count: usize,
) -> dyadix_status {
    // SAFETY: the header's rules for pointers.
    guard(|| unsafe {
        let (this, mut buffers) = (given("modem", modem)?, Buffers::default());
        let samples = buffers.input("samples", samples, float_count)?;
        let variances = buffers.input("variances", variances, variance_count)?;
        let llrs = buffers.output("llrs", llrs, llr_count)?;
        let snr_db = common_snr_db(variances)?;
        let demapper = this.spec.demapper(&this.modem, snr_db.unwrap_or(0.0))?;
        Ok(match snr_db {
            Some(_) => demapper.llrs(samples, llrs),
            None => demapper.llrs_with_variances(samples, variances, llrs),
        }?)
    })
}

/// The SNR, if one variance stands for all samples.
pub(crate) fn common_snr_db(variances: &[f32]) -> Result<Option<f64>> {
    match *variances {
        [variance] if variance >= 0.0 => Ok(Some(
            (-10.0 * f64::from(variance).log10()).clamp(-300.0, 300.0),
        )),
        [variance] => Err(Stop::invalid(format_args!(
            "the noise variance is {variance}, but must be at least 0"
        ))),
        _ => Ok(None),
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn dyadix_modem_free(modem: Option<Box<dyadix_modem>>) {
    free(modem);
}
