//! What C cannot test for itself. `calls.c` has the rest.

use std::ffi::CStr;
use std::path::Path;
use std::{env, fs};

#[allow(dead_code, non_camel_case_types)]
#[path = "../src/status.rs"]
mod status;

#[test]
fn the_header_is_current() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let config = cbindgen::Config::from_file(root.join("cbindgen.toml")).unwrap();
    let builder = cbindgen::Builder::new().with_config(config);
    let bindings = builder.with_src(root.join("src/lib.rs")).generate();
    let (path, mut header) = (root.join("include/dyadix.h"), Vec::new());
    bindings.unwrap().write(&mut header);
    if env::var_os("UPDATE_HEADER").is_some() {
        fs::write(&path, &header).unwrap();
    }
    let is_current = fs::read(path).unwrap() == header;
    assert!(is_current, "renew it: UPDATE_HEADER=1 capi/check");
}

#[test]
fn a_panic_becomes_a_status_with_its_message() {
    let status = status::guard(|| panic!("at {}", std::hint::black_box(7)));
    assert_eq!(status, status::dyadix_status::DYADIX_INTERNAL_ERROR);
    // SAFETY: the message is a string, which lasts until the next failure.
    let message = unsafe { CStr::from_ptr(status::dyadix_last_error()) };
    assert_eq!(message, c"a defect in dyadix: at 7");
}
