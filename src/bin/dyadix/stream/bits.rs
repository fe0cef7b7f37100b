//! The formats of data bits.

use clap::ValueEnum;

use super::raw::read_bytes;
use super::text;
use crate::diagnostics::{Failure, Result};
use crate::output::Stdout;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum BitFormat {
    Packed,
    Unpacked,
    Text,
}

/// Hands `each` the data on stdin: packed bytes, and the number of bits in them.
pub fn read_bits(format: BitFormat, mut each: impl FnMut(&[u8], usize) -> Result) -> Result {
    if format == BitFormat::Packed {
        return read_bytes(|bytes| each(bytes, 8 * bytes.len()));
    }
    let mut packed = Vec::new();
    let mut offset = 0;
    let pack = |bits: &[u8]| {
        let mut valid = bits.len();
        packed.resize(valid.div_ceil(8), 0);
        if dyadix::pack_bits(bits, &mut packed).is_err() {
            valid = bits.iter().take_while(|&&bit| bit <= 1).count();
            packed.truncate(valid.div_ceil(8));
            dyadix::pack_bits(&bits[..valid], &mut packed)?;
        }
        each(&packed, valid)?;
        offset += valid as u64;
        let Some(byte) = bits.get(valid) else {
            return Ok(());
        };
        let hint = match byte {
            b'0' | b'1' => "; for the characters 0 and 1, use --bit-format text",
            _ => "",
        };
        Err(Failure::Stream(format!(
            "the byte at offset {offset} is {byte}, but unpacked bits are the bytes 0 and 1{hint}"
        )))
    };
    match format {
        BitFormat::Text => text::read_bits(pack),
        _ => read_bytes(pack),
    }
}

/// Writes data to stdout. Text is one line.
pub struct BitWriter {
    format: BitFormat,
    out: Stdout,
    unpacked: Vec<u8>,
    is_line_open: bool,
}

impl BitWriter {
    pub fn open(format: BitFormat) -> Result<Self> {
        let out = match format {
            BitFormat::Text => Stdout::open()?,
            _ => Stdout::open_for_binary("--bit-format text")?,
        };
        Ok(Self {
            format,
            out,
            unpacked: Vec::new(),
            is_line_open: false,
        })
    }

    pub fn is_packed(&self) -> bool {
        self.format == BitFormat::Packed
    }

    /// Writes the first `bits` bits of `packed`; in the packed format, whole bytes.
    pub fn write(&mut self, packed: &[u8], bits: usize) -> Result {
        let packed = &packed[..bits.div_ceil(8)];
        if self.is_packed() {
            return self.out.write(packed);
        }
        self.unpacked.resize(bits, 0);
        dyadix::unpack_bits(packed, &mut self.unpacked)?;
        if self.format == BitFormat::Text {
            self.unpacked.iter_mut().for_each(|bit| *bit += b'0');
            self.is_line_open |= bits > 0;
        }
        self.out.write(&self.unpacked)
    }

    pub fn finish(mut self) -> Result {
        self.out.write(if self.is_line_open { b"\n" } else { b"" })
    }
}
