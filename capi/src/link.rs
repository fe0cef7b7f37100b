//! Coded links.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use dyadix::link::Link;
use dyadix::spec::LinkSpec;

use crate::arguments::{free, given, make, reply, text};
use crate::codebook::to_json;
use crate::status::{dyadix_status, guard};

/// The result of a long run, kept so that too small a buffer does not cost a second run.
pub struct dyadix_report(String);

/// Simulates coded links, from options such as
/// {"qam": 64, "fec": "nr:2000,2400", "data_bits": 1600, "target_fer": 0.01}.
///
/// A sweep is an array or a range in text, and a part is an array such as [1, 4]. The call uses all
/// cores unless "threads" says otherwise.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dyadix_link(
    options: *const c_char,
    report: Option<&mut MaybeUninit<*mut dyadix_report>>,
) -> dyadix_status {
    make("report", report, || {
        // SAFETY: the header's rules for pointers.
        let options = LinkSpec::from_json(unsafe { text("options", options)? })?;
        to_json(&Link(options).run()?).map(dyadix_report)
    })
}

/// Writes the report of `dyadix link --json`, as dyadix_capacity writes its own.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dyadix_report_json(
    report: Option<&dyadix_report>,
    json: *mut c_char,
    room: usize,
    needed: *mut usize,
) -> dyadix_status {
    // SAFETY: the header's rules for pointers.
    guard(|| unsafe { reply(&given("report", report)?.0, json, room, needed) })
}

#[unsafe(no_mangle)]
pub extern "C" fn dyadix_report_free(report: Option<Box<dyadix_report>>) {
    free(report);
}
