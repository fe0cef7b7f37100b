//! From data to samples.

use super::{End, MARK, Queues, Stage, check, common_methods};
use crate::link::Link;
use crate::pas::whole;
use crate::{Progress, Result, unpack_bits};

/// The transmitter of a coded link: it turns bytes of any number into the bytes of samples.
///
/// With [`io::Writer`](crate::io::Writer) and [`io::Reader`](crate::io::Reader), either end is an
/// adapter of either kind.
///
/// ```
/// use std::io::{Read, Write};
/// use dyadix::io::{Reader, Writer};
/// use dyadix::link::{Link, Receiver, Sender};
///
/// let link = Link::new("nr:400,480").qam(64).data_bits([320]);
/// let mut writer = Writer::new(Sender::new(&link)?, Vec::new());
/// writer.write_all(b"any data")?;
/// let samples = writer.finish()?;
/// assert_eq!(samples.len(), 80 * 8);
///
/// let mut text = String::new();
/// Reader::new(Receiver::new(&link)?, &samples[..]).read_to_string(&mut text)?;
/// assert_eq!(text, "any data");
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone)]
pub struct Sender {
    stage: Framer,
    queues: Queues,
}

impl Sender {
    /// The sender of a fixed link: one code, one number of data bits and at most one matcher. The
    /// options of a run, such as its SNRs, play no part.
    ///
    /// # Errors
    ///
    /// The options fix no link, or a codeword has fewer than 40 data bits.
    pub fn new(link: &Link) -> Result<Self> {
        let stage = Framer {
            end: End::new(link, true)?,
            record: Vec::new(),
            bits: Vec::new(),
            samples: Vec::new(),
        };
        Ok(Self {
            stage,
            queues: Queues::default(),
        })
    }
}

common_methods!(Sender);

#[derive(Clone)]
struct Framer {
    end: End,
    record: Vec<u8>,
    bits: Vec<u8>,
    samples: Vec<f32>,
}

impl Framer {
    fn reset(&mut self) {
        self.end.scrambler.rewind();
    }
}

impl Stage for Framer {
    fn appetite(&self) -> (usize, usize) {
        (self.end.payload, self.end.chain.batch())
    }

    fn run(&mut self, input: &[u8], is_last: bool, output: &mut Vec<u8>) -> Result<()> {
        let Self {
            end,
            record,
            bits,
            samples,
        } = self;
        let payloads = input
            .chunks_exact(end.payload)
            .chain(is_last.then_some(input));
        bits.resize(payloads.clone().count() * end.chain.data_bits, 0);
        for (payload, bits) in payloads.zip(bits.chunks_mut(end.chain.data_bits)) {
            payload.clone_into(record);
            record.extend(is_last.then_some(MARK));
            record.resize(end.payload, 0);
            record.extend(check(record, is_last));
            record.resize(end.record, 0);
            end.scrambler.apply(record, 0..8 * end.record);
            unpack_bits(record, bits)?;
        }
        end.chain.send(bits, samples)?;
        match end.format().1 {
            1 => output.extend(samples.iter().map(|&x| whole(x) as u8)),
            2 => output.extend(samples.iter().flat_map(|&x| whole(x).to_le_bytes())),
            _ => output.extend(samples.iter().flat_map(|x| x.to_le_bytes())),
        }
        Ok(())
    }
}
