//! Streams of any length, a piece at a time.

use std::ffi::{c_char, c_void};
use std::mem::MaybeUninit;

use bitvec::view::BitView;
use dyadix::spec::{Inspection, StreamSpec, Suspicion};
use dyadix::{Codebook, Dematcher, Matcher, Status, StreamOptions};

use crate::arguments::{Buffers, counting, free, given, make, optional, packed, warn};
use crate::codebook::dyadix_codebook;
use crate::status::{Result, Stop, dyadix_status, guard};
use crate::width::{Width, either};

/// Turns a stream of data into symbols, with any code.
pub struct dyadix_matcher(Width<Matcher<u8>, Matcher<u16>>);

/// Turns a stream of symbols back into data, and checks every one of them.
pub struct dyadix_dematcher(Width<Dematcher<u8>, Dematcher<u16>>);

/// # Safety
///
/// As for [`optional`].
unsafe fn settings(
    code: Option<&dyadix_codebook>,
    options: *const c_char,
) -> Result<(&Codebook, StreamOptions)> {
    let code = &given("code", code)?.code;
    // SAFETY: the caller vouches for it.
    let spec = StreamSpec::from_json(unsafe { optional(options)? })?;
    Ok((code, spec.options(code)?))
}

/// A matcher at the start of a stream. `options`, such as {"scramble": true}, may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dyadix_matcher_new(
    code: Option<&dyadix_codebook>,
    options: *const c_char,
    symbol_size: usize,
    matcher: Option<&mut MaybeUninit<*mut dyadix_matcher>>,
) -> dyadix_status {
    make("matcher", matcher, || {
        // SAFETY: the header's rules for pointers.
        let (code, options) = unsafe { settings(code, options)? };
        let narrow = || Matcher::new(code, options);
        Width::new(symbol_size, narrow, || Matcher::new(code, options)).map(dyadix_matcher)
    })
}

/// Matches the next `bit_count` bits of the stream. If `last` is set, the stream ends with them.
///
/// It reports the bits that it has `consumed` and the symbols that it has `produced`. DYADIX_OK
/// means that all are. After DYADIX_OUTPUT_FULL call again with the rest of the data, even if that
/// is none; it starts at a whole byte. The symbols are the same however the buffers are cut.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dyadix_match(
    matcher: Option<&mut dyadix_matcher>,
    data: *const u8,
    bit_count: usize,
    last: bool,
    symbols: *mut c_void,
    symbol_room: usize,
    consumed: *mut usize,
    produced: *mut usize,
) -> dyadix_status {
    let body = |consumed: &mut usize, produced: &mut usize| {
        let mut buffers = Buffers::default();
        // SAFETY: the header's rules for pointers.
        let data = unsafe { buffers.input("data", data, packed(bit_count)?)? };
        let mut status = Status::NeedsInput;
        either!(&mut given("matcher", matcher)?.0, matcher => {
            // SAFETY: the header's rules for pointers.
            let symbols = unsafe { buffers.output("symbols", symbols.cast(), symbol_room)? };
            if bit_count > 0 || !last {
                let step = matcher.process_bits(&data.view_bits()[..bit_count], symbols)?;
                (*consumed, *produced, status) = (step.consumed, step.produced, step.status);
            }
            if last && status == Status::NeedsInput {
                let step = matcher.finish(&mut symbols[*produced..]);
                (*produced, status) = (*produced + step.produced, step.status);
            }
        });
        ending(status)
    };
    // SAFETY: the header's rules for pointers.
    unsafe { counting(consumed, produced, body) }
}

/// Sets `warning` if the data is plainly not uniform and these `options` do not make up for that,
/// or if it seems not to be packed.
/// It looks at the first 4096 bytes. Matching does not look, so ask at the start of a stream.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dyadix_data_warning(
    code: Option<&dyadix_codebook>,
    options: *const c_char,
    data: *const u8,
    bit_count: usize,
    warning: Option<&mut MaybeUninit<*const c_char>>,
) -> dyadix_status {
    // SAFETY: the header's rules for pointers.
    warn(warning, || unsafe {
        let (code, options) = settings(code, options)?;
        let data = Buffers::default().input("data", data, packed(bit_count)?)?;
        let found = Inspection::new(code, options).observe(data, bit_count, true, true);
        Ok(found.map(|why| match why {
            Suspicion::Unpacked => format!("{why}; data is packed, eight bits to a byte"),
            _ => format!("{why}; use the option scramble at both ends"),
        }))
    })
}

fn ending(status: Status) -> Result {
    match status {
        Status::OutputFull => Err(Stop::OutputFull),
        _ => Ok(()),
    }
}

/// The bits that a call should bring for full speed, or any multiple of them.
#[unsafe(no_mangle)]
pub extern "C" fn dyadix_matcher_batch_bits(
    matcher: Option<&dyadix_matcher>,
    count: Option<&mut MaybeUninit<usize>>,
) -> dyadix_status {
    guard(|| {
        let matcher = &given("matcher", matcher)?.0;
        given("count", count)?.write(either!(matcher, matcher => matcher.batch_bits()));
        Ok(())
    })
}

/// The bits that are consumed but not yet matched. At the end of a stream with {"tail": "none"},
/// these completed no word or frame, and are not sent.
#[unsafe(no_mangle)]
pub extern "C" fn dyadix_matcher_leftover_bits(
    matcher: Option<&dyadix_matcher>,
    count: Option<&mut MaybeUninit<usize>>,
) -> dyadix_status {
    guard(|| {
        let bits = either!(&given("matcher", matcher)?.0, matcher => matcher.leftover_bits());
        given("count", count)?.write(bits);
        Ok(())
    })
}

/// Starts a new stream with the same code and options.
#[unsafe(no_mangle)]
pub extern "C" fn dyadix_matcher_reset(matcher: Option<&mut dyadix_matcher>) -> dyadix_status {
    guard(|| {
        either!(&mut given("matcher", matcher)?.0, matcher => matcher.reset());
        Ok(())
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn dyadix_matcher_free(matcher: Option<Box<dyadix_matcher>>) {
    free(matcher);
}

/// A dematcher at the start of a stream. Its `options` are the matcher's, and "on_error".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dyadix_dematcher_new(
    code: Option<&dyadix_codebook>,
    options: *const c_char,
    symbol_size: usize,
    dematcher: Option<&mut MaybeUninit<*mut dyadix_dematcher>>,
) -> dyadix_status {
    make("dematcher", dematcher, || {
        // SAFETY: the header's rules for pointers.
        let (code, options) = unsafe { settings(code, options)? };
        let narrow = || Dematcher::new(code, options);
        Width::new(symbol_size, narrow, || Dematcher::new(code, options)).map(dyadix_dematcher)
    })
}

/// The inverse of dyadix_match, and used in the same way; `produced` counts bits.
///
/// Until the end of the stream it produces whole bytes, so give it room for whole bytes. With
/// DYADIX_INVALID_STREAM it has produced the bytes before the error, and the dematcher fails from
/// then on, until it is reset.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dyadix_dematch(
    dematcher: Option<&mut dyadix_dematcher>,
    symbols: *const c_void,
    symbol_count: usize,
    last: bool,
    data: *mut u8,
    bit_room: usize,
    consumed: *mut usize,
    produced: *mut usize,
) -> dyadix_status {
    let body = |consumed: &mut usize, produced: &mut usize| {
        let (mut buffers, mut status) = (Buffers::default(), Status::NeedsInput);
        either!(&mut given("dematcher", dematcher)?.0, dematcher => {
            // SAFETY: the header's rules for pointers.
            let symbols = unsafe { buffers.input("symbols", symbols.cast(), symbol_count)? };
            // SAFETY: the same.
            let data = unsafe { buffers.output("data", data, packed(bit_room)?)? };
            if symbol_count > 0 || !last {
                let step = dematcher.process(symbols, &mut data[..bit_room / 8])?;
                (*consumed, *produced, status) = (step.consumed, 8 * step.produced, step.status);
            }
            if last && status == Status::NeedsInput {
                let bits = data.view_bits_mut();
                let step = dematcher.finish_bits(&mut bits[*produced..bit_room])?;
                (*produced, status) = (*produced + step.produced, step.status);
                bits[*produced..produced.next_multiple_of(8)].fill(false);
            }
            if status == Status::ErrorAhead {
                // C gets the error at once, beside the data before it.
                status = dematcher.process(&[], &mut [])?.status;
            }
        });
        ending(status)
    };
    // SAFETY: the header's rules for pointers.
    unsafe { counting(consumed, produced, body) }
}

/// The symbols that a call should bring for full speed, or any multiple of them.
#[unsafe(no_mangle)]
pub extern "C" fn dyadix_dematcher_batch_symbols(
    dematcher: Option<&dyadix_dematcher>,
    count: Option<&mut MaybeUninit<usize>>,
) -> dyadix_status {
    guard(|| {
        let dematcher = &given("dematcher", dematcher)?.0;
        given("count", count)?.write(either!(dematcher, dematcher => dematcher.batch_symbols()));
        Ok(())
    })
}

/// The words or frames that were replaced under {"on_error": "continue"}.
#[unsafe(no_mangle)]
pub extern "C" fn dyadix_dematcher_substitutions(
    dematcher: Option<&dyadix_dematcher>,
    count: Option<&mut MaybeUninit<u64>>,
) -> dyadix_status {
    guard(|| {
        let dematcher = &given("dematcher", dematcher)?.0;
        given("count", count)?.write(either!(dematcher, dematcher => dematcher.substitutions()));
        Ok(())
    })
}

/// Starts a new stream with the same code and options.
#[unsafe(no_mangle)]
pub extern "C" fn dyadix_dematcher_reset(
    dematcher: Option<&mut dyadix_dematcher>,
) -> dyadix_status {
    guard(|| {
        either!(&mut given("dematcher", dematcher)?.0, dematcher => dematcher.reset());
        Ok(())
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn dyadix_dematcher_free(dematcher: Option<Box<dyadix_dematcher>>) {
    free(dematcher);
}
