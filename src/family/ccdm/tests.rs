//! Every back end against the oracle, on the frames that streams of random data seldom hold.

use bitvec::prelude::*;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{Ccdm, capacity};
use crate::FrameSize;
use crate::family::{Code, FrameCode};
use crate::kernel::{Backend, BitQueue};

/// Arrangements that are random, sorted either way from some place on, or damaged. Sorted ones lie
/// at the ends of intervals, which are cut short and make long carries.
fn awkward_frames(counts: &[u32], rng: &mut ChaCha8Rng) -> Vec<Vec<u16>> {
    let repeated = |(&count, symbol)| std::iter::repeat_n(symbol, count as usize);
    let sorted: Vec<u16> = counts.iter().zip(0..).flat_map(repeated).collect();
    let frame = |case: usize| {
        let (mut frame, place) = (sorted.clone(), rng.random_range(0..sorted.len()));
        frame.shuffle(rng);
        match case % 7 {
            0 => frame[place..].sort(),
            1 | 2 => frame[place..].sort_by(|a, b| b.cmp(a)),
            3 => frame[place] = rng.random_range(0..counts.len() as u16),
            4 => frame[place] = [counts.len() as u16, 255, 256, u16::MAX][case % 4],
            _ => {}
        }
        frame
    };
    (0..75).map(frame).collect()
}

#[test]
fn every_back_end_agrees_with_big_integers() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    let many = Vec::from_iter((0..70).map(|symbol| symbol % 3));
    for (counts, precision, spare) in [
        (&[37, 30, 19, 10][..], Some(31), 0),
        (&[37, 30, 19, 10], Some(31), 100),
        (&[37, 30, 19, 10], Some(9), 0),
        (&[37, 30, 19, 10], Some(47), 0),
        (&[37, 30, 19, 10], None, 0),
        (&[0, 150, 0, 1, 2, 0], Some(16), 0),
        (&[0, 150, 0, 1, 2, 0], None, 3),
        (&[30, 25, 20, 15, 10, 5, 2, 1], Some(32), 0),
        (&[0, 150, 0, 1, 2, 0], Some(47), 0),
        (&[37, 30, 19, 10], Some(40), 150),
        (&many, Some(47), 0),
        (&[16, 16], Some(6), 0),
        (&[1, 1, 1, 1, 1, 1, 1, 1], Some(3), 0),
        (&many, Some(31), 0),
        (&many, None, 0),
    ] {
        let bits = capacity::max_bits(counts, precision) - spare;
        let size = FrameSize::new(bits, counts.iter().sum::<u32>() as usize).unwrap();
        let code = Ccdm::new(size, counts.to_vec(), precision).unwrap();
        let (oracle, frames) = (code.oracle(), awkward_frames(counts, rng));
        let inputs = Vec::from_iter(frames.iter().map(|frame| oracle.bits(frame).unwrap()));
        let images = Vec::from_iter(
            inputs
                .iter()
                .map(|bits| oracle.unit(&mut bits.iter().copied())),
        );
        let mut data = bitvec![u8, Msb0; 1; 3];
        data.extend(inputs.iter().flatten());
        let flags = frames
            .iter()
            .zip(&images)
            .map(|(frame, image)| frame == image);
        let flags: Vec<bool> = flags.chain(images.iter().map(|_| true)).collect();

        for backend in Backend::available() {
            let place = format!("{counts:?} at {precision:?} on {backend:?}");
            let mut matched = vec![0u16; frames.len() * size.symbols];
            code.matcher(backend)
                .run(data.as_raw_slice(), 3, &mut matched);
            assert!(matched == images.concat(), "{place}");

            let (mut out, mut valid) = (
                BitQueue::with_capacity(2 * data.len()),
                vec![false; flags.len()],
            );
            code.dematcher(backend)
                .run(&[frames.concat(), matched].concat(), &mut out, &mut valid);
            let (bytes, span) = out.contents();
            assert!(
                bytes.view_bits::<Msb0>()[span] == data[3..].repeat(2),
                "{place}"
            );
            assert_eq!(valid, flags, "{place}");
        }
    }
}
