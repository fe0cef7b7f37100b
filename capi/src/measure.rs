//! Figures from captured samples.

use std::ffi::c_char;

use dyadix::measure::Signal;
use dyadix::spec::MeasureSpec;

use crate::arguments::{Buffers, given, optional, reply};
use crate::codebook::{dyadix_codebook, to_json};
use crate::status::{dyadix_status, guard};

/// Samples at one for each symbol, and at any scale.
#[repr(C)]
pub struct dyadix_signal {
    /// One polarisation after the other. A complex sample is its real and its imaginary part.
    pub floats: *const f32,
    pub float_count: usize,
    pub polarisations: usize,
    pub is_complex: bool,
}

/// Finds the sent signal in the received one, and writes the report of `dyadix measure --json` as
/// dyadix_capacity writes its own. A room of 4096 bytes for each polarisation is enough.
///
/// The points and priors are those of `code`, or of the options "constellation" or "qam"; if both
/// are null, they are those of the sent samples. The call uses all cores.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dyadix_measure(
    sent: Option<&dyadix_signal>,
    received: Option<&dyadix_signal>,
    code: Option<&dyadix_codebook>,
    options: *const c_char,
    json: *mut c_char,
    room: usize,
    needed: *mut usize,
) -> dyadix_status {
    // SAFETY: the header's rules for pointers.
    guard(|| unsafe {
        let [sent, received] = [("sent", sent), ("received", received)].map(|(name, signal)| {
            let signal = given(name, signal)?;
            let floats = Buffers::default().input(name, signal.floats, signal.float_count);
            floats.map(|floats| Signal::new(floats, signal.is_complex, signal.polarisations))
        });
        let spec = MeasureSpec::from_json(optional(options)?)?;
        let report = match &spec.measure(sent?, received?, code.map(|it| &it.code))?[..] {
            [only] => to_json(only)?,
            all => format!(r#"{{"sweep":{}}}"#, to_json(&all)?),
        };
        reply(&report, json, room, needed)
    })
}
