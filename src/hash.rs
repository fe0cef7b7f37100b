//! The fingerprint of a mapping.

/// The 64-bit FNV-1a hash of a code's integers. Reports and merges compare it between releases, so
/// what a family puts into it must not change.
pub(crate) struct Hash(pub u64);

impl Hash {
    pub const START: Self = Self(0xcbf2_9ce4_8422_2325);

    fn bytes<const N: usize>(&mut self, bytes: [u8; N]) {
        for byte in bytes {
            self.0 = (self.0 ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        }
    }

    /// Adds the low 32 bits of each.
    pub fn numbers(&mut self, numbers: impl IntoIterator<Item = usize>) {
        for number in numbers {
            self.bytes((number as u32).to_le_bytes());
        }
    }

    pub fn symbols(&mut self, symbols: &[u16]) {
        self.numbers([symbols.len()]);
        symbols
            .iter()
            .for_each(|symbol| self.bytes(symbol.to_le_bytes()));
    }
}
