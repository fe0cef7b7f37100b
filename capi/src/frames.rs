//! Fixed frames, one or a batch.

use std::ffi::{c_char, c_void};
use std::mem::MaybeUninit;

use dyadix::spec::StreamSpec;
use dyadix::{Codebook, FrameMatcher, FrameSize};

use crate::arguments::{Buffers, free, given, make, optional, packed};
use crate::codebook::dyadix_codebook;
use crate::status::{Result, Stop, dyadix_status, guard};
use crate::width::{Width, either};

/// Maps frames of exactly K bits to exactly N symbols, and back.
pub struct dyadix_frame_matcher(Width<FrameMatcher<u8>, FrameMatcher<u16>>, Codebook);

/// A matcher for a code that was designed with "frame_symbols".
#[unsafe(no_mangle)]
pub extern "C" fn dyadix_frame_matcher_new(
    code: Option<&dyadix_codebook>,
    symbol_size: usize,
    matcher: Option<&mut MaybeUninit<*mut dyadix_frame_matcher>>,
) -> dyadix_status {
    make("matcher", matcher, || {
        let code = &given("code", code)?.code;
        let narrow = || FrameMatcher::new(code);
        let frames = Width::new(symbol_size, narrow, || FrameMatcher::new(code))?;
        Ok(dyadix_frame_matcher(frames, code.clone()))
    })
}

/// Gives the frames the scrambler and the signs of a stream with these `options`, or with null
/// none. Each call then starts the scrambler at "scramble_offset", and with "pas" a frame has N more
/// bits. "tail" and "on_error" have no effect on frames.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dyadix_frame_matcher_set_options(
    matcher: Option<&mut dyadix_frame_matcher>,
    options: *const c_char,
) -> dyadix_status {
    guard(|| {
        let dyadix_frame_matcher(frames, code) = given("matcher", matcher)?;
        // SAFETY: the header's rules for pointers.
        let options = StreamSpec::from_json(unsafe { optional(options)? })?.options(code)?;
        Ok(either!(frames, frames => frames.set_options(options))?)
    })
}

/// Matches any whole number of frames; batches are faster. The bits of one frame follow those of
/// the other, with no padding between them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dyadix_match_frames(
    matcher: Option<&mut dyadix_frame_matcher>,
    data: *const u8,
    bit_count: usize,
    symbols: *mut c_void,
    symbol_count: usize,
) -> dyadix_status {
    // SAFETY: the header's rules for pointers.
    guard(|| unsafe {
        let mut buffers = Buffers::default();
        either!(&mut given("matcher", matcher)?.0, matcher => {
            check_counts(matcher.size(), bit_count, symbol_count)?;
            let data = buffers.input("data", data, packed(bit_count)?)?;
            let symbols = buffers.output("symbols", symbols.cast(), symbol_count)?;
            Ok(matcher.match_frames(data, symbols)?)
        })
    })
}

/// The inverse of dyadix_match_frames. Any N symbols give K bits, and the frame's entry in `valid`
/// says whether matching those bits gives these symbols. An invalid frame is no error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dyadix_dematch_frames(
    matcher: Option<&mut dyadix_frame_matcher>,
    symbols: *const c_void,
    symbol_count: usize,
    data: *mut u8,
    bit_count: usize,
    valid: *mut bool,
    frame_count: usize,
) -> dyadix_status {
    // SAFETY: the header's rules for pointers.
    guard(|| unsafe {
        let mut buffers = Buffers::default();
        either!(&mut given("matcher", matcher)?.0, matcher => {
            check_counts(matcher.size(), bit_count, symbol_count)?;
            let symbols = buffers.input("symbols", symbols.cast(), symbol_count)?;
            let data = buffers.output("data", data, packed(bit_count)?)?;
            let valid = buffers.flags("valid", valid, frame_count)?;
            Ok(matcher.dematch_frames(symbols, data, valid)?)
        })
    })
}

/// The library sees bytes, and so would miss a count that is wrong by a few bits.
fn check_counts(size: FrameSize, bits: usize, symbols: usize) -> Result {
    let frames = symbols / size.symbols;
    if symbols.is_multiple_of(size.symbols) && frames.checked_mul(size.bits) == Some(bits) {
        return Ok(());
    }
    Err(Stop::invalid(format_args!(
        "bit_count is {bits} and symbol_count is {symbols}, but they must be the same multiple of \
         a frame's {} bits and {} symbols",
        size.bits, size.symbols
    )))
}

#[unsafe(no_mangle)]
pub extern "C" fn dyadix_frame_matcher_free(matcher: Option<Box<dyadix_frame_matcher>>) {
    free(matcher);
}
