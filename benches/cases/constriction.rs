//! The Huffman and ANS coders of the crate constriction, run backwards as matchers.

use constriction::backends::Cursor;
use constriction::stream::model::{
    EncoderModel, SmallContiguousCategoricalEntropyModel, SmallContiguousLookupDecoderModel,
};
use constriction::stream::stack::SmallAnsCoder;
use constriction::stream::{Code, Decode};
use constriction::symbol::huffman::{DecoderHuffmanTree, EncoderHuffmanTree};
use constriction::symbol::{
    DefaultQueueDecoder, DefaultQueueEncoder, ReadBitStream, WriteBitStream,
};

pub struct Huffman {
    encoder: EncoderHuffmanTree,
    decoder: DecoderHuffmanTree,
}

impl Huffman {
    pub fn new(pmf: &[f64]) -> Self {
        Self {
            encoder: EncoderHuffmanTree::from_float_probabilities::<f64, _>(pmf).unwrap(),
            decoder: DecoderHuffmanTree::from_float_probabilities::<f64, _>(pmf).unwrap(),
        }
    }

    /// The PMF of its output on uniform data.
    pub fn pmf(&self) -> Vec<f64> {
        let bits = |symbol| self.encoder_of(&[symbol as u8]).len() as i32;
        (0..self.encoder.num_symbols())
            .map(|symbol| 0.5f64.powi(bits(symbol)))
            .collect()
    }

    /// Fills `symbols` from the start of `data`.
    pub fn matching(&self, data: &[u32], symbols: &mut [u8]) {
        let data = Cursor::new_at_write_beginning(data.to_vec());
        let mut bits = DefaultQueueDecoder::from_compressed(data);
        symbols.fill_with(|| bits.decode_symbol(&self.decoder).unwrap() as u8);
    }

    /// The whole words of the data.
    pub fn dematching(&self, symbols: &[u8]) -> Vec<u32> {
        let mut data = self.encoder_of(symbols).into_compressed().unwrap();
        data.pop();
        data
    }

    fn encoder_of(&self, symbols: &[u8]) -> DefaultQueueEncoder {
        let mut bits = DefaultQueueEncoder::with_bit_capacity(8 * symbols.len());
        let symbols = symbols.iter().map(|&symbol| usize::from(symbol));
        bits.encode_iid_symbols(symbols, &self.encoder).unwrap();
        bits
    }
}

/// Its fastest configuration: 12-bit probabilities, and a look-up table for decoding.
pub struct Ans {
    encoder: SmallContiguousCategoricalEntropyModel,
    decoder: SmallContiguousLookupDecoderModel,
}

/// What matching leaves of the data. The receiver needs its state to start dematching.
pub type AnsRest = SmallAnsCoder;

impl Ans {
    pub fn new(pmf: &[f64]) -> Self {
        let encoder =
            SmallContiguousCategoricalEntropyModel::from_floating_point_probabilities_perfect(pmf)
                .unwrap();
        let decoder = encoder.to_lookup_decoder_model();
        Self { encoder, decoder }
    }

    /// The PMF of its output on uniform data.
    pub fn pmf(&self) -> Vec<f64> {
        let count = |symbol| {
            self.encoder
                .left_cumulative_and_probability(symbol)
                .unwrap()
                .1
                .get()
        };
        (0..self.encoder.support_size())
            .map(|symbol: usize| f64::from(count(symbol)) / 4096.0)
            .collect()
    }

    /// Fills `symbols` from the end of `data`.
    pub fn matching(&self, data: &[u16], symbols: &mut [u8]) -> AnsRest {
        let mut coder = SmallAnsCoder::from_binary(data.to_vec()).unwrap();
        symbols.fill_with(|| coder.decode_symbol(self.decoder.as_view()).unwrap() as u8);
        coder
    }

    pub fn dematching(&self, rest: &AnsRest, symbols: &[u8]) -> Vec<u16> {
        let mut data = Vec::with_capacity(symbols.len());
        data.extend(rest.bulk());
        let mut coder = SmallAnsCoder::from_raw_parts(data, rest.state());
        let symbols = symbols.iter().map(|&symbol| usize::from(symbol));
        coder
            .encode_iid_symbols_reverse(symbols, self.encoder.as_view())
            .unwrap();
        coder.into_binary().unwrap()
    }
}
