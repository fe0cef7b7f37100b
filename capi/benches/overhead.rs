//! The speed of the C functions as a ratio to that of the Rust calls behind them.

use std::ffi::CString;
use std::hint::black_box;
use std::mem::MaybeUninit;
use std::ptr;
use std::time::Instant;

use dyadix::modem::{Demapper, Pas};
use dyadix::spec::Spec;
use dyadix::{Codebook, Dematcher, FrameMatcher, Matcher, StreamOptions};
use dyadix_capi::status::dyadix_status::{self, DYADIX_OK};
use dyadix_capi::{codebook::*, frames::*, modem::*, stream::*};

/// 1024 frames of 448 bits.
const BYTES: usize = 56 << 10;

/// Takes turns on the same output, and prints the ratio of the best times.
fn compare<T>(
    name: &str,
    output: &mut [T],
    mut rust: impl FnMut(&mut [T]) -> dyadix::Result<()>,
    mut c: impl FnMut(&mut [T]) -> dyadix_status,
) {
    let (mut in_rust, mut in_c) = (f64::INFINITY, f64::INFINITY);
    for _ in 0..500 {
        let start = Instant::now();
        rust(black_box(output)).unwrap();
        let middle = Instant::now();
        assert_eq!(c(black_box(output)), DYADIX_OK);
        in_c = in_c.min(middle.elapsed().as_secs_f64());
        in_rust = in_rust.min((middle - start).as_secs_f64());
    }
    println!("{name:24} {:.3} times Rust's speed", in_rust / in_c);
}

fn made<T>(make: impl FnOnce(Option<&mut MaybeUninit<*mut T>>) -> dyadix_status) -> &'static mut T {
    let mut handle = MaybeUninit::uninit();
    assert_eq!(make(Some(&mut handle)), DYADIX_OK);
    // SAFETY: the call has succeeded, and the handle is never freed.
    unsafe { &mut *handle.assume_init() }
}

fn design(shape: &str) -> dyadix::Result<(Codebook, Option<&'static dyadix_codebook>)> {
    let options = format!(r#"{{"amplitudes": 4, "entropy": 1.75, {shape}}}"#);
    let code = Spec::from_json(&options)?.designer()?.codebook()?;
    let options = CString::new(options).unwrap();
    // SAFETY: the options are a string.
    Ok((
        code,
        Some(made(|out| unsafe { dyadix_design(options.as_ptr(), out) })),
    ))
}

fn streams(data: &[u8]) -> dyadix::Result<()> {
    let ((code, handle), options) = (design(r#""block": 4"#)?, StreamOptions::new());
    let symbols: Vec<u8> = dyadix::match_bytes(&code, data, options)?;
    let (mut matcher, mut dematcher) = (
        Matcher::new(&code, options)?,
        Dematcher::new(&code, options)?,
    );
    let (consumed, produced) = &mut (0, 0);
    // SAFETY: each pointer comes with the size of its slice.
    unsafe {
        let c = made(|out| dyadix_matcher_new(handle, ptr::null(), 1, out));
        compare(
            "match a stream",
            &mut vec![0u8; 8 * BYTES],
            |out| matcher.process(data, out).map(drop),
            |out| {
                let (data, room, out) = (data.as_ptr(), out.len(), out.as_mut_ptr().cast());
                dyadix_match(
                    Some(c),
                    data,
                    8 * BYTES,
                    false,
                    out,
                    room,
                    consumed,
                    produced,
                )
            },
        );
        let c = made(|out| dyadix_dematcher_new(handle, ptr::null(), 1, out));
        compare(
            "dematch a stream",
            &mut vec![0; 2 * BYTES],
            |out| dematcher.process(&symbols, out).map(drop),
            |out| {
                let (from, count, out) = (symbols.as_ptr().cast(), symbols.len(), out.as_mut_ptr());
                dyadix_dematch(
                    Some(c),
                    from,
                    count,
                    false,
                    out,
                    16 * BYTES,
                    consumed,
                    produced,
                )
            },
        );
    }
    Ok(())
}

fn frames_and_llrs(data: &[u8]) -> dyadix::Result<()> {
    let (code, handle) = design(r#""frame_symbols": 256"#)?;
    let (mut matcher, c) = (
        FrameMatcher::new(&code)?,
        made(|out| dyadix_frame_matcher_new(handle, 1, out)),
    );
    let (bits, count) = (8 * BYTES, 256 << 10);
    let (mut symbols, mut samples) = (vec![0u8; count], vec![0.0; count]);
    // SAFETY: each pointer comes with the size of its slice.
    unsafe {
        compare(
            "match frames",
            &mut symbols,
            |out| matcher.match_frames(data, out),
            |out| dyadix_match_frames(Some(c), data.as_ptr(), bits, out.as_mut_ptr().cast(), count),
        );
        compare(
            "dematch frames",
            &mut vec![0; BYTES],
            |out| matcher.dematch_frames(&symbols, out, &mut [false; 1024]),
            |out| {
                let (from, out, mut valid) =
                    (symbols.as_ptr().cast(), out.as_mut_ptr(), [false; 1024]);
                dyadix_dematch_frames(Some(c), from, count, out, bits, valid.as_mut_ptr(), 1024)
            },
        );
        let pas = Pas::new(&code)?;
        pas.modem().modulate(&symbols, &mut samples)?;
        let demapper = Demapper::new(pas.modem(), 10.0)?;
        let c = made(|out| dyadix_modem_new(handle, cr#"{"pas": true}"#.as_ptr(), 1, out));
        compare(
            "LLRs",
            &mut vec![0.0; 3 * count],
            |out| demapper.llrs(&samples, out),
            |out| {
                dyadix_modem_llrs(
                    Some(c),
                    samples.as_ptr(),
                    count,
                    &0.1,
                    1,
                    out.as_mut_ptr(),
                    out.len(),
                )
            },
        );
    }
    Ok(())
}

fn main() -> dyadix::Result<()> {
    // Scrambled zeros are uniform data.
    let bytes = Codebook::from_lengths(&[Some(8); 256])?;
    let data = dyadix::match_bytes(&bytes, &vec![0; BYTES], StreamOptions::new().scramble(0))?;
    streams(&data[..BYTES])?;
    frames_and_llrs(&data[..BYTES])
}
