//! `dyadix._core`, the native part of the Python package.
//!
//! It works on flat, contiguous arrays, with the GIL released. The Python code in `dyadix/` checks
//! dtypes and shapes, allocates the results, and cuts long jobs into calls that are short enough
//! for Ctrl-C. Reports cross over as JSON, so their keys are those of the command line.

mod arrays;
mod channel;
mod codebook;
mod error;
mod fec;
mod frames;
mod link;
mod measure;
mod modem;
mod pas;
mod pool;
mod sim;
mod spec;
mod stream;
mod task;
mod transfer;

#[pyo3::pymodule]
mod _core {
    #[pymodule_export]
    use crate::arrays::{pack_bits, unpack_bits};
    #[pymodule_export]
    use crate::channel::{add_noise, check_matrix, demap, energy_warning, transmit};
    #[pymodule_export]
    use crate::codebook::Codebook;
    #[pymodule_export]
    use crate::error::StreamError;
    #[pymodule_export]
    use crate::fec::Ldpc;
    #[pymodule_export]
    use crate::frames::Frames;
    #[pymodule_export]
    use crate::link::{link, merge_links};
    #[pymodule_export]
    use crate::measure::measure;
    #[pymodule_export]
    use crate::modem::{Demapper, Labels, Modem, Pas};
    #[pymodule_export]
    use crate::pas::PasLayout;
    #[pymodule_export]
    use crate::sim::{merge, simulate};
    #[pymodule_export]
    use crate::spec::{Spec, ghc, maxwell_boltzmann};
    #[pymodule_export]
    use crate::stream::{Dematcher, Matcher};
    #[pymodule_export]
    use crate::transfer::LinkEnd;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
