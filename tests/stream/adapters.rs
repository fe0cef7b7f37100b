use std::io::{self, ErrorKind, Read, Write};

use bitvec::prelude::*;
use bytes::{Buf, BufMut, BytesMut};
use dyadix::io::{Reader, Writer};
use dyadix::{
    Codebook, Dematcher, Designer, Error, Matcher, MatcherKind, Pmf, Status, StreamOptions, Tail,
};
use dyadix::{dematch_bits, dematch_bytes, match_bits, match_bytes, pack_bits, unpack_bits};

use super::{mb4, random_bytes};

/// Moves an odd number of bytes at a time, and is interrupted before each.
struct Trickle<T>(T, bool);

impl<T> Trickle<T> {
    fn allowance(&mut self, wanted: usize) -> io::Result<usize> {
        self.1 = !self.1;
        if self.1 {
            Err(ErrorKind::Interrupted.into())
        } else {
            Ok(wanted.min(777))
        }
    }
}

impl<R: Read> Read for Trickle<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.allowance(buffer.len())?;
        self.0.read(&mut buffer[..count])
    }
}

impl<W: Write> Write for Trickle<W> {
    fn write(&mut self, buffer: &[u8]) -> io::Result<usize> {
        let count = self.allowance(buffer.len())?;
        self.0.write(&buffer[..count])
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn small() -> Codebook {
    Codebook::from_lengths(&[Some(1), Some(2), Some(2)]).unwrap()
}

#[test]
fn readers_and_writers_carry_wide_symbols_in_little_endian() {
    let code = Designer::new(Pmf::maxwell_boltzmann(1000, 9.0).unwrap())
        .codebook()
        .unwrap();
    let (data, options) = (random_bytes(200_001), StreamOptions::new().scramble(3));
    let symbols = match_bytes::<u16>(&code, &data, options).unwrap();
    let wire: Vec<u8> = symbols
        .iter()
        .flat_map(|symbol| symbol.to_le_bytes())
        .collect();
    let matcher = Matcher::<u16>::new(&code, options).unwrap();
    let dematcher = Dematcher::<u16>::new(&code, options).unwrap();

    let (mut read, mut read_back) = (Vec::new(), Vec::new());
    Reader::new(matcher.clone(), Trickle(&data[..], false))
        .read_to_end(&mut read)
        .unwrap();
    Reader::new(dematcher.clone(), Trickle(&wire[..], false))
        .read_to_end(&mut read_back)
        .unwrap();
    assert!(read == wire && read_back == data);

    let mut writer = Writer::new(matcher, Trickle(Vec::new(), false));
    writer.write_all(&data).unwrap();
    assert!(writer.finish().unwrap().0 == wire);
    let mut writer = Writer::new(dematcher.clone(), Trickle(Vec::new(), false));
    wire.chunks(333)
        .for_each(|chunk| writer.write_all(chunk).unwrap());
    assert!(writer.finish().unwrap().0 == data);

    let error = Reader::new(dematcher, &wire[..1001])
        .read_to_end(&mut read)
        .unwrap_err();
    assert!(
        error.to_string().contains("bytes in the last symbol"),
        "{error}"
    );
}

#[test]
fn a_reader_yields_the_data_before_an_error_and_then_keeps_failing() {
    let dematcher = Dematcher::<u8>::new(&small(), StreamOptions::new()).unwrap();
    let (mut reader, mut data) = (
        Reader::new(dematcher, &[2, 2, 2, 2, 1, 9, 0][..]),
        Vec::new(),
    );
    for _ in 0..2 {
        let error = reader.read_to_end(&mut data).unwrap_err();
        assert_eq!(
            (error.kind(), &data[..]),
            (ErrorKind::InvalidData, &[0xff][..])
        );
        assert!(matches!(
            error.downcast(),
            Ok(Error::InvalidSymbol {
                offset: 5,
                symbol: 9,
                ..
            })
        ));
    }
}

#[test]
fn bytes_buffers_may_be_chained_or_fill_up() {
    let (code, data, options) = (
        mb4().block(4).codebook().unwrap(),
        random_bytes(50_000),
        StreamOptions::new(),
    );
    let mut matcher = Matcher::new(&code, options).unwrap();
    let (mut input, mut symbols) = (Buf::chain(&data[..7], &data[7..]), BytesMut::new());
    let progress = matcher
        .process_buf(&mut input, &mut (&mut symbols).limit(30_001))
        .unwrap();
    assert_eq!(
        (progress.status, progress.produced),
        (Status::OutputFull, 30_001)
    );
    assert_eq!(
        matcher
            .process_buf(&mut input, &mut symbols)
            .unwrap()
            .status,
        Status::NeedsInput
    );
    assert_eq!(matcher.finish_buf(&mut symbols).status, Status::Done);
    assert!(symbols == match_bytes::<u8>(&code, &data, options).unwrap());

    let (mut dematcher, mut back) = (Dematcher::new(&code, options).unwrap(), Vec::new());
    assert_eq!(
        dematcher
            .process_buf(&mut symbols, &mut back)
            .unwrap()
            .status,
        Status::NeedsInput
    );
    assert_eq!(
        dematcher.finish_buf(&mut back).unwrap().status,
        Status::Done
    );
    assert!(back == data && symbols.is_empty());
}

#[test]
fn marked_data_that_ends_inside_a_byte_is_not_cut_silently() {
    let (bits, options) = (
        &[0xa5u8, 0xe0].view_bits::<Msb0>()[..11],
        StreamOptions::new(),
    );
    let symbols: Vec<u8> = match_bits(&small(), bits, options).unwrap();
    assert_eq!(dematch_bits(&small(), &symbols, options).unwrap(), bits);
    assert!(matches!(
        dematch_bytes(&small(), &symbols, options),
        Err(Error::Incompatible { .. })
    ));

    let (dematcher, mut data) = (Dematcher::<u8>::new(&small(), options).unwrap(), Vec::new());
    assert!(
        Reader::new(dematcher, &symbols[..])
            .read_to_end(&mut data)
            .is_err()
    );
    assert_eq!(data, [0xa5]);
}

#[test]
fn a_finished_stream_takes_no_input_until_it_is_reset() {
    let options = StreamOptions::new().scramble(1).tail(Tail::None);
    let (mut matcher, mut runs) = (
        Matcher::<u8>::new(&small(), options).unwrap(),
        [vec![], vec![]],
    );
    for symbols in &mut runs {
        matcher.push(b"twice", symbols).unwrap();
        matcher.finish_into(symbols);
        assert!(matches!(
            matcher.push(b"more", symbols),
            Err(Error::Incompatible { .. })
        ));
        matcher.reset();
    }
    assert_eq!(runs[0], runs[1]);
}

#[test]
fn byte_symbols_are_refused_for_a_wide_alphabet() {
    let code = Designer::new(Pmf::uniform(257).unwrap())
        .codebook()
        .unwrap();
    let error = Matcher::<u8>::new(&code, StreamOptions::new()).unwrap_err();
    assert!(error.to_string().contains("use u16"), "{error}");
}

#[test]
fn packing_agrees_with_bitvec_and_names_a_bad_bit() {
    let bytes = random_bytes(9);
    for count in 0..=72 {
        let bits: Vec<u8> = bytes.view_bits::<Msb0>()[..count]
            .iter()
            .map(|bit| u8::from(*bit))
            .collect();
        let (mut packed, mut unpacked) = (vec![0xff; count.div_ceil(8)], vec![9; count]);
        pack_bits(&bits, &mut packed).unwrap();
        let (used, spare) = packed.view_bits::<Msb0>().split_at(count);
        assert!(used == bytes.view_bits::<Msb0>()[..count] && spare.not_any());
        unpack_bits(&packed, &mut unpacked).unwrap();
        assert_eq!(unpacked, bits);
    }
    let error = pack_bits(&[0, 1, 1, 0, 0, 0, 0, 0, 0, 2], &mut [0; 2]).unwrap_err();
    assert_eq!(
        error.to_string(),
        "the bit at index 9 is 2, but must be 0 or 1"
    );
}

#[test]
fn adapters_take_a_batch_of_long_frames_but_do_not_wait_for_it() {
    let code = mb4()
        .matcher(MatcherKind::Ccdm)
        .frame_symbols(8192)
        .codebook()
        .unwrap();
    let (options, size) = (StreamOptions::new().tail(Tail::None), code.frame().unwrap());
    let matcher = Matcher::<u8>::new(&code, options).unwrap();
    let dematcher = Dematcher::<u8>::new(&code, options).unwrap();
    assert_eq!(matcher.batch_bits(), 64 * size.bits);
    assert_eq!(dematcher.batch_symbols(), 64 * size.symbols);
    let (data, frame) = (random_bytes(65 * size.bits / 8), size.bits / 8);
    let symbols: Vec<u8> = match_bytes(&code, &data, options).unwrap();

    let mut writer = Writer::new(matcher.clone(), Vec::new());
    assert_eq!(writer.write(&data).unwrap(), 64 * frame);
    let mut reader = Reader::new(dematcher.clone(), &symbols[..]);
    reader.read_exact(&mut [0]).unwrap();
    assert_eq!(reader.into_inner().len(), size.symbols);

    // A source that has one frame is not read again.
    let mut reader = Reader::new(matcher, Read::chain(&data[..frame], &data[frame..]));
    reader.read_exact(&mut vec![0; size.symbols]).unwrap();
    assert_eq!(reader.into_inner().into_inner().1.len(), 64 * frame);

    // The frames of all chunks are gathered, and come out of the same call.
    let (mut chunks, mut back) = (
        Buf::chain(&symbols[..30_000], &symbols[30_000..50_000]),
        Vec::new(),
    );
    let progress = dematcher.clone().process_buf(&mut chunks, &mut back);
    assert_eq!(progress.unwrap().consumed, 50_000);
    assert_eq!(back, data[..6 * frame]);
}
