//! Capacities, designs and codebook files.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use dyadix::Codebook;
use dyadix::spec::Spec;
use serde::Serialize;
use serde_json::json;

use crate::arguments::{Buffers, free, given, make, reply, text};
use crate::status::{Result, Stop, dyadix_status, guard};

/// The mapping between bits and symbols: all that the two ends of a link share.
pub struct dyadix_codebook {
    pub(crate) code: Codebook,
    /// The JSON of the report, if the code was designed.
    report: Option<String>,
}

/// The figures of a codebook that size its buffers. All others are in its report.
#[repr(C)]
pub struct dyadix_info {
    /// The number of symbols, those that the code never uses included.
    pub alphabet: usize,
    /// K, the bits in a frame, or 0 if the code does not map frames.
    pub frame_bits: usize,
    /// N, the symbols in a frame, or 0.
    pub frame_symbols: usize,
    /// The data bits per symbol, in the long run on uniform data.
    pub rate: f64,
    /// Sixteen hexadecimal digits by which two ends can compare their codebooks.
    pub fingerprint: [c_char; 17],
}

pub(crate) fn to_json(report: &impl Serialize) -> Result<String> {
    let defect = dyadix_status::DYADIX_INTERNAL_ERROR;
    serde_json::to_string(report).map_err(|error| Stop::Failed(defect, error.to_string()))
}

/// The capacity of a channel, such as {"ask": 8, "snr_db": 12}, and the PMF that reaches it.
///
/// Writes the report of `dyadix capacity --json` to `json`, and its size with the zero byte to
/// `needed`. If `room` is less, the status is DYADIX_OUTPUT_FULL and the text is empty.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dyadix_capacity(
    options: *const c_char,
    json: *mut c_char,
    room: usize,
    needed: *mut usize,
) -> dyadix_status {
    // SAFETY: the header's rules for pointers.
    guard(|| unsafe {
        let capacity = Spec::from_json(text("options", options)?)?.capacity()?;
        reply(&to_json(&capacity)?, json, room, needed)
    })
}

/// Designs one code, from options such as {"amplitudes": 4, "entropy": 1.75, "frame_symbols": 256}.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dyadix_design(
    options: *const c_char,
    code: Option<&mut MaybeUninit<*mut dyadix_codebook>>,
) -> dyadix_status {
    make("code", code, || {
        // SAFETY: the header's rules for pointers.
        let options = unsafe { text("options", options)? };
        let design = Spec::from_json(options)?.designer()?.design()?;
        Ok(dyadix_codebook {
            report: Some(to_json(&design.report)?),
            code: design.codebook,
        })
    })
}

/// Reads and validates a codebook file. The path is in UTF-8.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dyadix_codebook_load(
    path: *const c_char,
    code: Option<&mut MaybeUninit<*mut dyadix_codebook>>,
) -> dyadix_status {
    make("code", code, || {
        // SAFETY: the header's rules for pointers.
        let path = unsafe { text("path", path)? };
        let code = Codebook::load(path).map_err(|error| Stop::from(error).at(path))?;
        Ok(dyadix_codebook { code, report: None })
    })
}

/// Reads and validates the `size` bytes of a codebook file that is in memory.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dyadix_codebook_from_json(
    json: *const c_char,
    size: usize,
    code: Option<&mut MaybeUninit<*mut dyadix_codebook>>,
) -> dyadix_status {
    make("code", code, || {
        // SAFETY: the header's rules for pointers.
        let bytes = unsafe { Buffers::default().input("json", json.cast::<u8>(), size)? };
        let code = Codebook::from_json(&String::from_utf8_lossy(bytes))?;
        Ok(dyadix_codebook { code, report: None })
    })
}

/// Writes the text of the codebook file, as dyadix_capacity writes its report.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dyadix_codebook_to_json(
    code: Option<&dyadix_codebook>,
    json: *mut c_char,
    room: usize,
    needed: *mut usize,
) -> dyadix_status {
    // SAFETY: the header's rules for pointers.
    guard(|| unsafe { reply(&given("code", code)?.code.to_json(), json, room, needed) })
}

/// Writes the codebook file, which holds the mapping and the signal points but not the report.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dyadix_codebook_save(
    code: Option<&dyadix_codebook>,
    path: *const c_char,
) -> dyadix_status {
    guard(|| {
        // SAFETY: the header's rules for pointers.
        let path = unsafe { text("path", path)? };
        let saved = given("code", code)?.code.save(path);
        saved.map_err(|error| Stop::from(error).at(path))
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn dyadix_codebook_info(
    code: Option<&dyadix_codebook>,
    info: Option<&mut MaybeUninit<dyadix_info>>,
) -> dyadix_status {
    guard(|| {
        let code = &given("code", code)?.code;
        let mut digits = code.fingerprint().into_bytes().into_iter();
        given("info", info)?.write(dyadix_info {
            alphabet: code.alphabet(),
            frame_bits: code.frame().map_or(0, |size| size.bits),
            frame_symbols: code.frame().map_or(0, |size| size.symbols),
            rate: code.rate(),
            fingerprint: [(); 17].map(|()| digits.next().unwrap_or(0) as c_char),
        });
        Ok(())
    })
}

/// Writes the report of `dyadix design --json`, as dyadix_capacity writes its own.
///
/// A file holds no target, so a loaded code has only matcher, symbol_pmf, rate and fingerprint.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dyadix_codebook_report(
    code: Option<&dyadix_codebook>,
    json: *mut c_char,
    room: usize,
    needed: *mut usize,
) -> dyadix_status {
    guard(|| {
        let dyadix_codebook { code, report } = given("code", code)?;
        let report = report.clone().unwrap_or_else(|| {
            let figures = json!({
                "matcher": code.matcher(),
                "symbol_pmf": code.symbol_pmf(),
                "rate": code.rate(),
                "fingerprint": code.fingerprint(),
            });
            figures.to_string()
        });
        // SAFETY: the header's rules for pointers.
        unsafe { reply(&report, json, room, needed) }
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn dyadix_codebook_free(code: Option<Box<dyadix_codebook>>) {
    free(code);
}
