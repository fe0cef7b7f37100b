//! What a call returns, and the message that goes with it.

use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::fmt::Display;
use std::panic::{self, AssertUnwindSafe};

use dyadix::ErrorKind;

/// How a call ended. Later releases may add errors, which are always negative.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum dyadix_status {
    DYADIX_OK = 0,
    /// The output has no room for all that there is. Call again.
    DYADIX_OUTPUT_FULL = 1,
    /// A pointer, a size or an option is not valid, or is at odds with another.
    DYADIX_INVALID_ARGUMENT = -1,
    /// The job exceeds a limit.
    DYADIX_TOO_LARGE = -2,
    /// The options are valid, but no code meets them.
    DYADIX_NO_CODE = -3,
    /// A capacity solver did not converge.
    DYADIX_NOT_CONVERGED = -4,
    /// A codebook file is not valid.
    DYADIX_INVALID_CODEBOOK = -5,
    /// No data is matched to the symbols.
    DYADIX_INVALID_STREAM = -6,
    /// Reading or writing a file failed.
    DYADIX_IO_ERROR = -7,
    /// A defect in dyadix. Free the handle that the call was given.
    DYADIX_INTERNAL_ERROR = -8,
}

use dyadix_status::*;

/// Why a call did not do all its work.
pub(crate) enum Stop {
    OutputFull,
    Failed(dyadix_status, String),
}

pub(crate) type Result<T = ()> = std::result::Result<T, Stop>;

impl Stop {
    pub fn invalid(message: impl Display) -> Self {
        Self::Failed(DYADIX_INVALID_ARGUMENT, message.to_string())
    }

    /// Names the place of a failure.
    pub fn at(self, place: impl Display) -> Self {
        match self {
            Self::Failed(status, message) => Self::Failed(status, format!("{place}: {message}")),
            full => full,
        }
    }
}

impl From<dyadix::Error> for Stop {
    fn from(error: dyadix::Error) -> Self {
        let status = match error.kind() {
            ErrorKind::TooLarge => DYADIX_TOO_LARGE,
            ErrorKind::NoCode => DYADIX_NO_CODE,
            ErrorKind::NotConverged => DYADIX_NOT_CONVERGED,
            ErrorKind::InvalidCodebook => DYADIX_INVALID_CODEBOOK,
            ErrorKind::InvalidStream => DYADIX_INVALID_STREAM,
            ErrorKind::Io => DYADIX_IO_ERROR,
            _ => DYADIX_INVALID_ARGUMENT,
        };
        Self::Failed(status, error.to_string())
    }
}

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

/// Runs the body of a C function, so that neither an error nor a panic gets past it.
pub(crate) fn guard(body: impl FnOnce() -> Result) -> dyadix_status {
    let (status, message) = match panic::catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(())) => return DYADIX_OK,
        Ok(Err(Stop::OutputFull)) => return DYADIX_OUTPUT_FULL,
        Ok(Err(Stop::Failed(status, message))) => (status, message),
        Err(panic) => {
            let text = panic.downcast_ref::<String>().map(String::as_str);
            let cause = text.or(panic.downcast_ref().copied()).unwrap_or("a panic");
            let message = format!("a defect in dyadix: {cause}");
            (DYADIX_INTERNAL_ERROR, message)
        }
    };
    let message = CString::new(message.replace('\0', "\\0")).unwrap_or_default();
    // The slot is gone if the call comes from a destructor at the end of a thread.
    let _ = LAST_ERROR.try_with(|slot| slot.replace(message));
    status
}

/// The message of the latest call that failed on this thread, or "". It lasts until another fails.
#[unsafe(no_mangle)]
pub extern "C" fn dyadix_last_error() -> *const c_char {
    let message = LAST_ERROR.try_with(|slot| slot.borrow().as_ptr());
    message.unwrap_or(c"".as_ptr())
}

/// The release of the library, such as "0.1.0".
#[unsafe(no_mangle)]
pub extern "C" fn dyadix_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
