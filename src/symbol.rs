//! The integer types that hold channel symbols.

use std::fmt::Debug;

use crate::{Error, Result};

/// An integer type for symbols: `u8` for alphabets of up to 256, `u16` for any.
///
/// ```
/// fn count_zeros<S: dyadix::Symbol>(symbols: &[S]) -> usize {
///     symbols.iter().filter(|&&symbol| symbol.into() == 0).count()
/// }
/// assert_eq!(count_zeros(&[0u8, 3, 0]), 2);
/// ```
pub trait Symbol:
    sealed::Sealed + Copy + Default + Debug + Ord + Into<u16> + Send + Sync + 'static
{
}

impl Symbol for u8 {}
impl Symbol for u16 {}

pub(crate) mod sealed {
    use std::panic::{RefUnwindSafe, UnwindSafe};

    pub trait Sealed: bytemuck::Pod + UnwindSafe + RefUnwindSafe {
        /// The symbol with this index, which must fit the type.
        fn from_index(index: usize) -> Self;

        fn index(self) -> usize;

        /// Swaps the bytes, where the machine is big-endian.
        #[inline(always)]
        fn little_endian(mut self) -> Self {
            if cfg!(target_endian = "big") {
                bytemuck::bytes_of_mut(&mut self).reverse();
            }
            self
        }
    }

    impl Sealed for u8 {
        #[inline(always)]
        fn from_index(index: usize) -> Self {
            index as u8
        }

        #[inline(always)]
        fn index(self) -> usize {
            self.into()
        }
    }

    impl Sealed for u16 {
        #[inline(always)]
        fn from_index(index: usize) -> Self {
            index as u16
        }

        #[inline(always)]
        fn index(self) -> usize {
            self.into()
        }
    }
}

/// Refuses a symbol type that is too narrow for `alphabet` symbols.
pub(crate) fn check_width<S: Symbol>(alphabet: usize) -> Result<()> {
    if size_of::<S>() == 1 && alphabet > 256 {
        return Err(Error::Incompatible {
            reason: "an alphabet of more than 256 symbols does not fit u8; use u16 symbols",
        });
    }
    Ok(())
}
