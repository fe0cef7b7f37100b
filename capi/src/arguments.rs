//! The caller's pointers, checked as far as they can be.

use std::cell::RefCell;
use std::ffi::{CStr, CString, c_char};
use std::mem::MaybeUninit;
use std::ops::Range;
use std::{ptr, slice};

use crate::status::{Result, Stop, dyadix_status, guard};

/// What a pointer that must not be null refers to.
pub(crate) fn given<T>(name: &str, pointer: Option<T>) -> Result<T> {
    pointer.ok_or_else(|| Stop::invalid(format_args!("{name} is null")))
}

/// The body of a function that counts what it has consumed and produced. The caller may pass one
/// variable for both, so they are written afterwards, and never through a reference.
///
/// # Safety
///
/// Each pointer is null, or can be written.
pub(crate) unsafe fn counting(
    consumed: *mut usize,
    produced: *mut usize,
    body: impl FnOnce(&mut usize, &mut usize) -> Result,
) -> dyadix_status {
    guard(|| {
        addresses("consumed", consumed, 1)?;
        addresses("produced", produced, 1)?;
        let (mut taken, mut made) = (0, 0);
        let result = body(&mut taken, &mut made);
        // SAFETY: they are aligned and not null; the caller vouches for the rest.
        unsafe { (*consumed, *produced) = (taken, made) };
        result
    })
}

/// The body of a function that asks for a warning.
pub(crate) fn warn(
    warning: Option<&mut MaybeUninit<*const c_char>>,
    find: impl FnOnce() -> Result<Option<String>>,
) -> dyadix_status {
    thread_local!(static LATEST: RefCell<CString> = RefCell::default());
    guard(|| {
        let warning = given("warning", warning)?.write(ptr::null());
        if let Some(text) = find()? {
            LATEST.set(CString::new(text).unwrap_or_default());
            *warning = LATEST.with_borrow(|text| text.as_ptr());
        }
        Ok(())
    })
}

/// The body of a function that makes a handle.
pub(crate) fn make<T>(
    name: &str,
    handle: Option<&mut MaybeUninit<*mut T>>,
    build: impl FnOnce() -> Result<T>,
) -> dyadix_status {
    guard(|| {
        let handle = given(name, handle)?.write(ptr::null_mut());
        *handle = Box::into_raw(Box::new(build()?));
        Ok(())
    })
}

/// The body of a function that frees a handle.
pub(crate) fn free<T>(handle: Option<Box<T>>) {
    guard(|| {
        drop(handle);
        Ok(())
    });
}

/// # Safety
///
/// `pointer` is null, or a string that ends with a zero byte and lasts for `'a`.
pub(crate) unsafe fn text<'a>(name: &str, pointer: *const c_char) -> Result<&'a str> {
    given(name, (!pointer.is_null()).then_some(()))?;
    // SAFETY: it is not null, and the caller vouches for the rest.
    let text = unsafe { CStr::from_ptr(pointer) }.to_str();
    text.map_err(|error| Stop::invalid(format_args!("{name} is not UTF-8: {error}")))
}

/// The JSON of options that may all be left out.
///
/// # Safety
///
/// As for [`text`].
pub(crate) unsafe fn optional<'a>(options: *const c_char) -> Result<&'a str> {
    if options.is_null() {
        return Ok("{}");
    }
    // SAFETY: the caller vouches for it.
    unsafe { text("options", options) }
}

/// The buffers of one call. An output may overlap no other, so the inputs are taken first.
#[derive(Default)]
pub(crate) struct Buffers {
    taken: [(&'static str, Range<usize>); 3],
    count: usize,
}

impl Buffers {
    /// # Safety
    ///
    /// `pointer` is null, or can be read for `count` values during `'a`.
    pub unsafe fn input<'a, T>(
        &mut self,
        name: &'static str,
        pointer: *const T,
        count: usize,
    ) -> Result<&'a [T]> {
        if count == 0 {
            return Ok(&[]);
        }
        self.keep(name, addresses(name, pointer, count)?);
        // SAFETY: it is aligned, not null and not too long; the caller vouches for the rest.
        Ok(unsafe { slice::from_raw_parts(pointer, count) })
    }

    /// # Safety
    ///
    /// `pointer` is null, or can be written for `count` values during `'a`. Any bytes are a `T`.
    pub unsafe fn output<'a, T: Copy>(
        &mut self,
        name: &'static str,
        pointer: *mut T,
        count: usize,
    ) -> Result<&'a mut [T]> {
        if count == 0 {
            return Ok(&mut []);
        }
        let span = addresses(name, pointer, count)?;
        let mut taken = self.taken.iter();
        if let Some((other, _)) = taken.find(|(_, it)| it.start < span.end && span.start < it.end) {
            return Err(Stop::invalid(format_args!("{name} overlaps {other}")));
        }
        self.keep(name, span);
        // SAFETY: as in `input`; no other buffer of the call overlaps it, and it is initialised
        // before there is a reference to it.
        unsafe {
            // Zeroing would cost a pass over the whole room, however little the call produces.
            // This block may store any bytes there, so those that it leaves count as written.
            #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
            std::arch::asm!("/* {} */", in(reg) pointer, options(nostack, preserves_flags));
            #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
            pointer.write_bytes(0, count);
            Ok(slice::from_raw_parts_mut(pointer, count))
        }
    }

    /// As [`output`](Self::output), for memory that may hold other bytes than 0 and 1 so far.
    pub unsafe fn flags<'a>(
        &mut self,
        name: &'static str,
        pointer: *mut bool,
        count: usize,
    ) -> Result<&'a mut [bool]> {
        // SAFETY: the caller vouches for the memory, and a byte of 0 is a valid `bool`.
        unsafe {
            let bytes = self.output(name, pointer.cast::<u8>(), count)?;
            bytes.fill(0);
            Ok(slice::from_raw_parts_mut(bytes.as_mut_ptr().cast(), count))
        }
    }

    fn keep(&mut self, name: &'static str, span: Range<usize>) {
        self.taken[self.count] = (name, span);
        self.count += 1;
    }
}

fn addresses<T>(name: &str, pointer: *const T, count: usize) -> Result<Range<usize>> {
    let start = given(name, (!pointer.is_null()).then_some(pointer.addr()))?;
    if !pointer.is_aligned() {
        let message = format!("{name} is not aligned to {} bytes", align_of::<T>());
        return Err(Stop::invalid(message));
    }
    let bytes = count.checked_mul(size_of::<T>());
    let bytes = bytes.filter(|&bytes| isize::try_from(bytes).is_ok());
    match bytes.and_then(|bytes| start.checked_add(bytes)) {
        Some(end) => Ok(start..end),
        None => Err(too_long(name, count)),
    }
}

/// The bytes that hold `count` bits.
pub(crate) fn packed(count: usize) -> Result<usize> {
    match count <= bitvec::slice::BitSlice::<u8>::MAX_BITS {
        true => Ok(count.div_ceil(8)),
        false => Err(too_long("data", count)),
    }
}

fn too_long(name: &str, count: usize) -> Stop {
    Stop::invalid(format_args!(
        "{name} is given the size {count}, which no buffer can have"
    ))
}

/// Hands `json` to the caller, with a zero byte after it, if there is room.
///
/// # Safety
///
/// Each pointer is null, or can be written: `buffer` for `room` bytes.
pub(crate) unsafe fn reply(
    json: &str,
    buffer: *mut c_char,
    room: usize,
    needed: *mut usize,
) -> Result {
    let mut buffers = Buffers::default();
    // SAFETY: the caller vouches for both.
    let buffer = unsafe {
        buffers.output("needed", needed, 1)?[0] = json.len() + 1;
        buffers.output("json", buffer.cast::<u8>(), room)?
    };
    if room <= json.len() {
        buffer.iter_mut().take(1).for_each(|first| *first = 0);
        return Err(Stop::OutputFull);
    }
    buffer[..json.len()].copy_from_slice(json.as_bytes());
    buffer[json.len()] = 0;
    Ok(())
}
