//! Symbols to samples, and samples to symbols or LLRs.

use std::ffi::{c_char, c_void};
use std::mem::MaybeUninit;

use dyadix::modem::Modem;
use dyadix::spec::ModemSpec;

use crate::arguments::{Buffers, free, given, make, optional, warn};
use crate::codebook::dyadix_codebook;
use crate::status::{Result, Stop, dyadix_status, guard};
use crate::width::{Width, either};

/// A signal point and a label for each symbol, at unit mean energy.
///
/// There is one float for each symbol. For QAM they are the real and imaginary parts of complex
/// samples in turn, as in an array of `float _Complex` or `std::complex<float>`.
pub struct dyadix_modem {
    modem: Modem,
    spec: ModemSpec,
    /// A symbol of the caller's type.
    symbol: Width<u8, u16>,
}

/// The modem for a code that was designed for ASK or for amplitudes.
///
/// `options` may be null. They are "labels" ("gray" or "nr"), and the switches "qam", "max_log"
/// and "pas", which gives each amplitude a sign as the matcher's option of that name does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dyadix_modem_new(
    code: Option<&dyadix_codebook>,
    options: *const c_char,
    symbol_size: usize,
    modem: Option<&mut MaybeUninit<*mut dyadix_modem>>,
) -> dyadix_status {
    make("modem", modem, || {
        let code = &given("code", code)?.code;
        // SAFETY: the header's rules for pointers.
        let spec = ModemSpec::from_json(unsafe { optional(options)? })?;
        let modem = spec.modem(code)?;
        // Deciding on no samples checks that the symbols fit their type.
        let narrow = || modem.decide::<u8>(&[], &mut []).map(|()| 0);
        Ok(dyadix_modem {
            symbol: Width::new(symbol_size, narrow, || Ok(0))?,
            modem,
            spec,
        })
    })
}

/// Sets `warning` if the modem is unlikely to be meant: its QAM lies in one quadrant.
#[unsafe(no_mangle)]
pub extern "C" fn dyadix_modem_warning(
    modem: Option<&dyadix_modem>,
    warning: Option<&mut MaybeUninit<*const c_char>>,
) -> dyadix_status {
    warn(warning, || {
        Ok(given("modem", modem)?.modem.warning().map(String::from))
    })
}

/// The bits in the label of a symbol, and so the LLRs for each float.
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
            Ok(this.modem.modulate(symbols, buffers.output("samples", samples, count)?)?)
        })
    })
}

/// Writes the symbols nearest to `count` floats.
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
        let samples = buffers.input("samples", samples, count)?;
        either!(this.symbol, symbol => {
            let symbols = buffers.output("symbols", typed(symbol, symbols), count)?;
            Ok(this.modem.decide(samples, symbols)?)
        })
    })
}

/// Writes ln P(0)/P(1) for each bit of each label, priors included, clipped to +-500.
///
/// `variances` are those of the Gaussian noise: one for all, 10^(-snr_db/10), or one for each
/// sample. A complex sample has one, that of both its parts together.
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
        [variance] if variance >= 1e-30 => {
            Ok(Some((-10.0 * f64::from(variance).log10()).max(-300.0)))
        }
        [variance] => Err(Stop::invalid(format_args!(
            "the noise variance is {variance}, but must be at least 1e-30"
        ))),
        _ => Ok(None),
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn dyadix_modem_free(modem: Option<Box<dyadix_modem>>) {
    free(modem);
}
