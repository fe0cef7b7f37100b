//! The largest jobs that dyadix accepts.
//!
//! Each is checked before anything is allocated for the job, and exceeding it is
//! [`Error::TooLarge`](crate::Error::TooLarge). A later release may raise a limit, but will not
//! lower one.

/// Symbols in an alphabet.
pub const ALPHABET: usize = 1 << 16;

/// Points in a [constellation of any shape](crate::modem::Points).
pub const POINTS: usize = 1 << 10;

/// Words in a codebook; so also the blocks, mᵏ, of a block code.
pub const WORDS: usize = 1 << 22;

/// Words in a tuned-word design.
pub const TUNED_WORDS: usize = 1 << 16;

/// Symbols in one word.
pub const WORD_SYMBOLS: usize = 1 << 16;

/// Symbols in all the words of a codebook together.
pub const CODEBOOK_SYMBOLS: usize = 1 << 27;

/// Bits in one codeword.
pub const CODEWORD_BITS: usize = (1 << 16) - 1;

/// Symbols in a frame.
pub const FRAME_SYMBOLS: usize = 1 << 16;

/// Books that a frame is steered among.
pub const FRAME_BOOKS: usize = 255;

/// Bits in an address, and in an entry, of the tables of a tree.
pub const TREE_BITS: usize = 16;

/// Layers of a tree.
pub const TREE_LAYERS: usize = 32;

/// Symbols in the test vectors of one direction of an [export](crate::Codebook::export).
pub const VECTOR_SYMBOLS: usize = 1 << 24;

/// Bits in a message or a codeword of the FEC code of a PAS layout.
pub const FEC_BITS: usize = 1 << 24;

/// Columns, and rows, of a parity-check matrix in an alist file.
pub const ALIST_SIZE: usize = 1 << 17;

/// Ones in that matrix.
pub const ALIST_ONES: usize = 1 << 22;

/// Its columns times the checks that its encoder cannot solve one by one. This shows only once the
/// matrix has been read.
pub const ALIST_DENSE_ENTRIES: usize = 1 << 29;

/// Bytes in an alist file.
pub const ALIST_FILE_BYTES: usize = 1 << 26;

/// Iterations of an LDPC decoder.
pub const ITERATIONS: usize = 1 << 16;

/// Bytes in each table of ESS or OESS: the trellis, and one for each direction of the fast kernels.
/// A trellis beyond it is [`Error::SphereTooLarge`](crate::Error::SphereTooLarge).
pub const SPHERE_BYTES: usize = 224 << 20;

/// Additions of 64 bits that fill the trellis of ESS or OESS, with the same error.
pub const SPHERE_ADDITIONS: usize = 1 << 28;

/// Entries in the transition matrix of a channel.
pub const MATRIX_ENTRIES: usize = 1 << 24;

/// Bytes in a codebook file.
pub const CODEBOOK_FILE_BYTES: usize = 1 << 30;

/// Symbols in a simulation, merged reports included.
pub const SIMULATED_SYMBOLS: u64 = 1 << 48;

/// Polarisations, or spatial modes, of a signal that is measured.
pub const POLARISATIONS: usize = 8;

/// Threads of a simulation.
pub const THREADS: usize = 1 << 12;

/// Refuses `requested` items of the kind `name` if they exceed `limit`.
pub(crate) fn check(name: &'static str, requested: usize, limit: usize) -> crate::Result<()> {
    if requested > limit {
        return Err(crate::Error::TooLarge {
            name,
            requested: requested as f64,
            limit,
        });
    }
    Ok(())
}
