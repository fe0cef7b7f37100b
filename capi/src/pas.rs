//! The PAS layout.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use dyadix::pas::{PasLayout, PasOptions};
use dyadix::spec::ModemSpec;

use crate::arguments::{Buffers, free, given, make, text, warn};
use crate::modem::{common_snr_db, dyadix_modem};
use crate::status::{dyadix_status, guard};

/// Probabilistic amplitude shaping around the caller's systematic code:
///
///     data -shape-> message -your encoder-> codeword -modulate-> samples
///     data <-deshape- message <-your decoder- LLRs <-llrs- noisy samples
///
/// Each call takes any whole number of codewords, back to back, with a bit in each byte.
pub struct dyadix_layout(PasLayout);

/// Designs a layout, from options such as {"qam": 64, "n": 2400, "k": 1800, "data_bits": 1600}.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dyadix_layout_new(
    options: *const c_char,
    layout: Option<&mut MaybeUninit<*mut dyadix_layout>>,
) -> dyadix_status {
    make("layout", layout, || {
        // SAFETY: the header's rules for pointers.
        let options = PasOptions::from_json(unsafe { text("options", options)? })?;
        Ok(dyadix_layout(PasLayout::new(&options)?))
    })
}

/// The real symbols in a codeword, and so its floats: for QAM, twice its complex samples.
#[unsafe(no_mangle)]
pub extern "C" fn dyadix_layout_symbols(
    layout: Option<&dyadix_layout>,
    count: Option<&mut MaybeUninit<usize>>,
) -> dyadix_status {
    guard(|| {
        given("count", count)?.write(given("layout", layout)?.0.symbols());
        Ok(())
    })
}

/// The bits in a codeword, in a message, and of data in either.
#[unsafe(no_mangle)]
pub extern "C" fn dyadix_layout_sizes(
    layout: Option<&dyadix_layout>,
    n: Option<&mut MaybeUninit<usize>>,
    k: Option<&mut MaybeUninit<usize>>,
    data_bits: Option<&mut MaybeUninit<usize>>,
) -> dyadix_status {
    guard(|| {
        let layout = &given("layout", layout)?.0;
        given("n", n)?.write(layout.n());
        given("k", k)?.write(layout.k());
        given("data_bits", data_bits)?.write(layout.data_bits());
        Ok(())
    })
}

/// A new modem with the layout's points, priors and labels.
#[unsafe(no_mangle)]
pub extern "C" fn dyadix_layout_modem(
    layout: Option<&dyadix_layout>,
    symbol_size: usize,
    modem: Option<&mut MaybeUninit<*mut dyadix_modem>>,
) -> dyadix_status {
    make("modem", modem, || {
        let modem = given("layout", layout)?.0.modem().clone();
        dyadix_modem::of(modem, ModemSpec::default(), symbol_size)
    })
}

/// Sets `warning` if the design of the layout's frames has one.
#[unsafe(no_mangle)]
pub extern "C" fn dyadix_layout_warning(
    layout: Option<&dyadix_layout>,
    warning: Option<&mut MaybeUninit<*const c_char>>,
) -> dyadix_status {
    warn(warning, || {
        Ok(given("layout", layout)?
            .0
            .warnings()
            .next()
            .map(String::from))
    })
}

/// Sets `warning` if the first data for dyadix_layout_shape is plainly not uniform.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dyadix_layout_data_warning(
    layout: Option<&dyadix_layout>,
    data: *const u8,
    data_bit_count: usize,
    warning: Option<&mut MaybeUninit<*const c_char>>,
) -> dyadix_status {
    // SAFETY: the header's rules for pointers.
    warn(warning, || unsafe {
        let data = Buffers::default().input("data", data, data_bit_count)?;
        Ok(given("layout", layout)?.0.data_warning(data))
    })
}

/// Writes the encoder's input: k bits for every data_bits of `data`, which must be uniform.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dyadix_layout_shape(
    layout: Option<&mut dyadix_layout>,
    data: *const u8,
    data_bit_count: usize,
    messages: *mut u8,
    message_bit_count: usize,
) -> dyadix_status {
    // SAFETY: the header's rules for pointers.
    guard(|| unsafe {
        let mut buffers = Buffers::default();
        let data = buffers.input("data", data, data_bit_count)?;
        let messages = buffers.output("messages", messages, message_bit_count)?;
        Ok(given("layout", layout)?.0.shape(data, messages)?)
    })
}

/// Writes the samples of the encoder's output. It refuses a codeword whose shaped bits have moved.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dyadix_layout_modulate(
    layout: Option<&mut dyadix_layout>,
    codewords: *const u8,
    bit_count: usize,
    samples: *mut f32,
    float_count: usize,
) -> dyadix_status {
    // SAFETY: the header's rules for pointers.
    guard(|| unsafe {
        let mut buffers = Buffers::default();
        let codewords = buffers.input("codewords", codewords, bit_count)?;
        let samples = buffers.output("samples", samples, float_count)?;
        Ok(given("layout", layout)?.0.modulate(codewords, samples)?)
    })
}

/// Writes the decoder's input, in the order of the codeword. Otherwise as dyadix_modem_llrs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dyadix_layout_llrs(
    layout: Option<&dyadix_layout>,
    samples: *const f32,
    float_count: usize,
    variances: *const f32,
    variance_count: usize,
    llrs: *mut f32,
    llr_count: usize,
) -> dyadix_status {
    // SAFETY: the header's rules for pointers.
    guard(|| unsafe {
        let (layout, mut buffers) = (&given("layout", layout)?.0, Buffers::default());
        let samples = buffers.input("samples", samples, float_count)?;
        let variances = buffers.input("variances", variances, variance_count)?;
        let llrs = buffers.output("llrs", llrs, llr_count)?;
        Ok(match common_snr_db(variances)? {
            Some(snr_db) => layout.llrs(samples, snr_db, llrs),
            None => layout.llrs_with_variances(samples, variances, llrs),
        }?)
    })
}

/// Writes the data in the decoder's output. Any message gives data. Its entry in `valid` is false
/// if no data is shaped to it, which proves that the decoder failed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dyadix_layout_deshape(
    layout: Option<&mut dyadix_layout>,
    messages: *const u8,
    message_bit_count: usize,
    data: *mut u8,
    data_bit_count: usize,
    valid: *mut bool,
    codeword_count: usize,
) -> dyadix_status {
    // SAFETY: the header's rules for pointers.
    guard(|| unsafe {
        let mut buffers = Buffers::default();
        let messages = buffers.input("messages", messages, message_bit_count)?;
        let data = buffers.output("data", data, data_bit_count)?;
        let valid = buffers.flags("valid", valid, codeword_count)?;
        Ok(given("layout", layout)?.0.deshape(messages, data, valid)?)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn dyadix_layout_free(layout: Option<Box<dyadix_layout>>) {
    free(layout);
}
