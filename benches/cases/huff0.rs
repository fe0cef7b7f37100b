//! zstd's Huffman coder, the yardstick. It is no matcher: it decodes only what it has encoded.

#![allow(unsafe_code)]

use std::ffi::{c_int, c_uint, c_void};

use zstd_sys::ZSTD_isError;

/// The most symbols in a call, and the longest codeword, that huff0 takes.
const BLOCK: usize = 128 * 1024;
const MAX_LEN: c_uint = 11;
const BOUND: usize = 2 * BLOCK;

#[rustfmt::skip]
unsafe extern "C" {
    fn HUF_buildCTable_wksp(table: *mut usize, counts: *const c_uint, last: c_uint, max_len: c_uint, work: *mut c_void, work_size: usize) -> usize;
    fn HUF_writeCTable_wksp(out: *mut u8, size: usize, table: *const usize, last: c_uint, max_len: c_uint, work: *mut c_void, work_size: usize) -> usize;
    fn HUF_readDTableX2_wksp(table: *mut u32, header: *const u8, size: usize, work: *mut c_void, work_size: usize, flags: c_int) -> usize;
    fn HUF_compress4X_usingCTable(out: *mut u8, size: usize, symbols: *const u8, count: usize, table: *const usize, flags: c_int) -> usize;
    fn HUF_decompress4X_usingDTable(out: *mut u8, count: usize, bytes: *const u8, size: usize, table: *const u32, flags: c_int) -> usize;
}

pub struct Huff0 {
    encoding: Vec<usize>,
    decoding: Vec<u32>,
    flags: c_int,
}

/// Encoded blocks, back to back.
pub struct Encoded {
    bytes: Vec<u8>,
    sizes: Vec<usize>,
}

impl Encoded {
    pub fn with_room_for(symbols: usize) -> Self {
        Self {
            bytes: vec![0; symbols + BOUND],
            sizes: Vec::new(),
        }
    }

    pub fn bits(&self) -> usize {
        8 * self.sizes.iter().sum::<usize>()
    }
}

fn checked(result: usize) -> usize {
    // SAFETY: it only looks at the number.
    let failed = unsafe { ZSTD_isError(result) } != 0;
    assert!(result > 0 && !failed, "huff0 failed");
    result
}

impl Huff0 {
    /// The code for the statistics of `symbols`.
    pub fn new(symbols: &[u8]) -> Self {
        let mut counts = [1; 256];
        symbols
            .iter()
            .for_each(|&symbol| counts[usize::from(symbol)] += 1);
        #[cfg(target_arch = "x86_64")]
        let flags = is_x86_feature_detected!("bmi2").into();
        #[cfg(not(target_arch = "x86_64"))]
        let flags = 0;
        let (mut encoding, mut decoding) = (vec![0; 257], vec![0; 1 + (1 << 12)]);
        decoding[0] = 12 * 0x0100_0001;
        let (mut workspace, mut header) = ([0u64; 2048], [0; 512]);
        let (work, size) = (workspace.as_mut_ptr().cast(), size_of_val(&workspace));
        // SAFETY: every buffer is at least as large as huff0's header asks, for 256 symbols.
        unsafe {
            let table = encoding.as_mut_ptr();
            let len = checked(HUF_buildCTable_wksp(
                table,
                counts.as_ptr(),
                255,
                MAX_LEN,
                work,
                size,
            ));
            let header = header.as_mut_ptr();
            let used = checked(HUF_writeCTable_wksp(
                header,
                512,
                table,
                255,
                len as c_uint,
                work,
                size,
            ));
            checked(HUF_readDTableX2_wksp(
                decoding.as_mut_ptr(),
                header,
                used,
                work,
                size,
                flags,
            ));
        }
        Self {
            encoding,
            decoding,
            flags,
        }
    }

    pub fn encode(&self, symbols: &[u8], out: &mut Encoded) {
        out.sizes.clear();
        let mut at = 0;
        for block in symbols.chunks(BLOCK) {
            let (room, table) = (
                out.bytes[at..at + BOUND].as_mut_ptr(),
                self.encoding.as_ptr(),
            );
            // SAFETY: the sizes are those of the slices.
            let size = unsafe {
                HUF_compress4X_usingCTable(
                    room,
                    BOUND,
                    block.as_ptr(),
                    block.len(),
                    table,
                    self.flags,
                )
            };
            out.sizes.push(checked(size));
            at += size;
        }
    }

    pub fn decode(&self, encoded: &Encoded, symbols: &mut [u8]) {
        let mut rest = &encoded.bytes[..];
        for (block, &size) in symbols.chunks_mut(BLOCK).zip(&encoded.sizes) {
            let (bytes, table) = (
                rest.split_off(..size).unwrap().as_ptr(),
                self.decoding.as_ptr(),
            );
            // SAFETY: the sizes are those of the slices.
            checked(unsafe {
                HUF_decompress4X_usingDTable(
                    block.as_mut_ptr(),
                    block.len(),
                    bytes,
                    size,
                    table,
                    self.flags,
                )
            });
        }
    }
}
