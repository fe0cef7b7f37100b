//! The sender and the receiver: the format, what they make of damage, and the noise estimate.

use std::io::{Read, Write};

use dyadix::MatcherKind::{Ccdm, Oess, Tree};
use dyadix::channel::{AwgnNoise, Dmc};
use dyadix::io::{Reader, Writer};
use dyadix::link::{Link, Receiver, Sender};
use dyadix::modem::SignalSet;
use dyadix::{OnError, pack_bits};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub fn send(link: &Link, data: &[u8]) -> Vec<u8> {
    let mut samples = Vec::new();
    Reader::new(Sender::new(link).unwrap(), data)
        .read_to_end(&mut samples)
        .unwrap();
    samples
}

pub fn floats(bytes: &[u8]) -> Vec<f32> {
    Vec::from_iter(bytes.as_chunks().0.iter().map(|&x| f32::from_le_bytes(x)))
}

/// The data, and the error if there is one.
fn receive(receiver: &Receiver, samples: &[u8]) -> (Vec<u8>, String) {
    let mut data = Vec::new();
    let error = Reader::new(receiver.clone(), samples)
        .read_to_end(&mut data)
        .err();
    (
        data,
        error.map(|error| error.to_string()).unwrap_or_default(),
    )
}

fn bytes(count: usize) -> Vec<u8> {
    Vec::from_iter((0..count).map(|at| (at % 251) as u8 + 1))
}

/// 36 bytes in 640 bytes of samples.
fn small() -> Link {
    Link::new("nr:400,480").qam(64).data_bits([320])
}

fn add_noise(samples: &[u8], snr_db: f64) -> Vec<u8> {
    let mut samples = floats(samples);
    AwgnNoise::complex(snr_db, 1).unwrap().add_to(&mut samples);
    Vec::from_iter(samples.iter().flat_map(|x| x.to_le_bytes()))
}

#[test]
fn the_stream_is_as_the_manual_defines_it() {
    let crc = |bytes: &[u8]| {
        let step = |crc: u32, _| crc >> 1 ^ if crc & 1 == 1 { 0xedb8_8320 } else { 0 };
        !bytes
            .iter()
            .fold(!0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), step))
    };
    assert_eq!(crc(b"123456789"), 0xcbf4_3926);
    // A uniform binary link shows its 324 data bits: 36 bytes, the CRC, and 4 spare bits.
    let (link, data) = (
        Link::new("wifi:648,1/2").dmc(Dmc::bsc(0.1).unwrap()),
        bytes(75),
    );
    let mut key = [0; 3 * 41];
    ChaCha8Rng::from_seed([0; 32]).fill_bytes(&mut key);
    let (symbols, padded) = (send(&link, &data), [&data[..], &[0x80], &[0; 32]].concat());
    assert_eq!(symbols.len(), 3 * 648);
    for (index, payload) in padded.chunks(36).enumerate() {
        let check = if index == 2 {
            !crc(payload)
        } else {
            crc(payload)
        };
        let mut record = [payload, &check.to_le_bytes(), &[0]].concat();
        record
            .iter_mut()
            .zip(&key[41 * index..])
            .for_each(|(byte, key)| *byte ^= key);
        record[40] &= 0xf0;
        let mut found = [0; 41];
        pack_bits(&symbols[648 * index..][..324], &mut found).unwrap();
        assert_eq!(found, record[..]);
    }
}

#[test]
fn any_length_comes_back_however_it_is_cut() {
    let set = |name| SignalSet::named(name).unwrap();
    let wide =
        Dmc::new((0..300).map(|i| Vec::from_iter((0..300).map(|j| f64::from(i == j))))).unwrap();
    for link in [
        small(),
        Link::new("nr:200,300")
            .constellation(set("pam:6"))
            .rate([0.9])
            .matcher([Tree]),
        Link::new("nr:100,120")
            .ask(4)
            .data_bits([67])
            .matcher([Oess]),
        Link::new("nr:203,301")
            .constellation(set("psk:5"))
            .data_bits([150])
            .matcher([Ccdm]),
        Link::new("nr:400,480").qam(512).data_bits([380]),
        Link::new("nr:200,300").dmc(Dmc::bec(0.1).unwrap()),
        Link::new("nr:200,300").dmc(wide),
    ] {
        let (sender, receiver) = (Sender::new(&link).unwrap(), Receiver::new(&link).unwrap());
        let payload = sender.codeword_bytes();
        for (length, piece) in [
            (0, 1),
            (payload - 1, 1),
            (payload, 3),
            (payload + 1, 7),
            (70 * payload, 999),
        ] {
            // Data that ends like the padding.
            let data = Vec::from_iter([0x80, 0].into_iter().cycle().take(length));
            let mut writer = Writer::new(sender.clone(), Vec::new());
            data.chunks(piece)
                .for_each(|piece| writer.write_all(piece).unwrap());
            let samples = writer.finish().unwrap();
            assert_eq!(
                receive(&receiver, &samples),
                (data.clone(), String::new()),
                "{link:?}"
            );
            let mut writer = Writer::new(receiver.clone(), Vec::new());
            samples
                .chunks(piece)
                .for_each(|piece| writer.write_all(piece).unwrap());
            assert_eq!(writer.finish().unwrap(), data);
        }
    }
}

#[test]
fn no_damage_goes_unreported() {
    let (data, receiver) = (bytes(5 * 36 + 9), Receiver::new(&small()).unwrap());
    let samples = send(&small(), &data);
    let mut words = Vec::from_iter(samples.chunks(640));
    let infinite = [&f32::INFINITY.to_le_bytes(), &words[2][4..]].concat();
    let huge = f32::MAX.to_le_bytes().repeat(160);
    words.extend([&[0; 640][..], &words[3][..639], &[0], &infinite, &huge]);
    for (order, good, cause) in [
        (&[][..], 0, "cut short before codeword 0"),
        (&[0, 1, 2, 3, 4], 180, "cut short before codeword 5"),
        (&[0, 1, 2, 7], 108, "cut short inside codeword 3"),
        (&[0, 2, 3, 4, 5], 36, "missing or repeated at codeword 1"),
        (&[0, 1, 1, 2, 3, 4, 5], 72, "codewords 2 to 6 failed"),
        (&[0, 3, 2, 1, 4, 5], 36, "codewords 1, 3 failed, 2 of 6"),
        (&[6, 1, 2, 3, 4, 5], 0, "codeword 0 failed"),
        (&[0, 1, 2, 3, 4, 6], 180, "codeword 5 failed"),
        (
            &[0, 1, 9, 3, 4, 5],
            72,
            "the sample at offset 160 holds inf",
        ),
        (&[0, 1, 10, 3, 4, 5], 72, "codeword 2 failed"),
        (&[0, 1, 2, 3, 4, 5, 8], 189, "samples follow"),
        (&[0, 1, 2, 3, 4, 5, 5], 189, "samples follow"),
        (&[6, 6], 0, "the options of the two ends may differ"),
    ] {
        let samples = Vec::from_iter(order.iter().flat_map(|&at| words[at]).copied());
        let (back, error) = receive(&receiver, &samples);
        assert!(
            back == data[..good] && error.contains(cause),
            "{order:?}: {error}"
        );
        assert_eq!(error.contains("may differ"), order == [6, 6], "{error}");

        let (back, error) = receive(&receiver.clone().on_error(OnError::Continue), &samples);
        assert!(error.contains(cause), "{order:?}: {error}");
        for (index, part) in back.chunks(36).enumerate() {
            let expected = data.chunks(36).nth(index).filter(|_| order[index] == index);
            assert_eq!(part, expected.unwrap_or(&[0; 36]), "{order:?}");
        }
        let last = order
            .iter()
            .enumerate()
            .rposition(|(at, &word)| word == at && at < 6);
        assert!(back.len() >= last.map_or(0, |last| data.len().min(36 * last + 36)));
    }
}

#[test]
fn a_wrong_scale_is_named() {
    let loud = floats(&send(&small(), &bytes(99)))
        .into_iter()
        .flat_map(|x| (5.0 * x).to_le_bytes());
    let (_, error) = receive(&Receiver::new(&small()).unwrap(), &Vec::from_iter(loud));
    assert!(error.contains("far from unit mean energy"), "{error}");
}

#[test]
fn the_estimate_is_as_good_as_the_true_snr_and_ignores_how_the_input_is_cut() {
    let samples = add_noise(&send(&small(), &bytes(36 * 500)), 13.0);
    let failed = |receiver: Receiver, piece: usize| {
        let mut writer = Writer::new(receiver.on_error(OnError::Continue), std::io::sink());
        samples
            .chunks(piece)
            .for_each(|piece| writer.write_all(piece).unwrap());
        writer.flush().unwrap();
        Vec::from_iter(writer.coder().failed().iter().cloned().flatten())
    };
    let blind = Receiver::new(&small()).unwrap();
    let known = failed(blind.clone().snr_db(13.0).unwrap(), 1 << 20).len();
    let found = failed(blind.clone(), 1 << 20);
    assert!(
        known > 20 && found.len() <= known + known / 10,
        "{known} {}",
        found.len()
    );
    assert_eq!(failed(blind, 1000), found);
}

#[test]
fn the_estimate_follows_a_channel_that_gets_worse() {
    let data = bytes(36 * 400);
    let mut samples = send(&small(), &data);
    let noisy = add_noise(&samples[640 * 330..], 15.5);
    samples.splice(640 * 330.., noisy);
    assert_eq!(
        receive(&Receiver::new(&small()).unwrap(), &samples),
        (data, String::new())
    );
}
