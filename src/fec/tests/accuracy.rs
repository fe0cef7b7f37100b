//! The decoder against floating point and published curves. The slow tests print the figures of
//! `docs/ldpc.md`, and `.ci/checks/ldpc` runs them.

use rand::Rng;

use super::*;
use crate::MatcherKind;
use crate::channel::AwgnNoise;
use crate::pas::{PasLayout, PasOptions};

const BATCH: usize = 48;

/// A code on BPSK, or on shaped QAM of an order with so many data bits.
#[derive(Clone, Copy, Debug)]
struct Case(&'static str, Option<(usize, usize)>);

const QAM64: Case = Case("nr:2000,2400", Some((64, 1600)));
const QAM256: Case = Case("nr:880,1024", Some((256, 682)));

impl Case {
    fn code(self) -> Ldpc {
        Ldpc::new(self.0).unwrap()
    }

    /// Counts the frames that `code` gets wrong. `each` sees the LLRs and the message of these,
    /// and of those that take `slow` iterations or more. Data and noise are the same at every SNR.
    fn run(
        self,
        mut code: Ldpc,
        snr_db: f64,
        frames: usize,
        slow: u32,
        mut each: impl FnMut(&[f32], &[u8]),
    ) -> usize {
        let (k, n, rng) = (code.k(), code.n(), &mut ChaCha8Rng::seed_from_u64(2));
        let mut layout = self.1.map(|(order, data_bits)| {
            let options = PasOptions::for_code(&code, data_bits).qam(order);
            PasLayout::new(&options.matcher(MatcherKind::Oess)).unwrap()
        });
        // Each part of a complex sample has half of the noise.
        let parts = if layout.is_some() { 2f64 } else { 1.0 };
        let mut noise = AwgnNoise::new(snr_db + 10.0 * parts.log10(), 3).unwrap();
        let mut data = vec![0; BATCH * layout.as_ref().map_or(k, PasLayout::data_bits)];
        let mut samples = vec![0.0; BATCH * layout.as_ref().map_or(n, PasLayout::symbols)];
        let (mut messages, mut decoded) = (vec![0; BATCH * k], vec![0; BATCH * k]);
        let (mut codewords, mut llrs) = (vec![0; BATCH * n], vec![0.0; BATCH * n]);
        let (mut outcomes, mut errors) = ([Outcome::default(); BATCH], 0);
        for _ in 0..frames.div_ceil(BATCH) {
            rng.fill_bytes(&mut data);
            data.iter_mut().for_each(|bit| *bit &= 1);
            if let Some(layout) = &mut layout {
                layout.shape(&data, &mut messages).unwrap();
                code.encode(&messages, &mut codewords).unwrap();
                layout.modulate(&codewords, &mut samples).unwrap();
                noise.add_to(&mut samples);
                layout.llrs(&samples, snr_db, &mut llrs).unwrap();
            } else {
                messages.copy_from_slice(&data);
                code.encode(&messages, &mut codewords).unwrap();
                (llrs.iter_mut().zip(&codewords))
                    .for_each(|(y, &bit)| *y = 1.0 - 2.0 * f32::from(bit));
                noise.add_to(&mut llrs);
                let gain = 2.0 * 10f32.powf(snr_db as f32 / 10.0);
                llrs.iter_mut().for_each(|llr| *llr *= gain);
            }
            code.decode(&llrs, &mut decoded, &mut outcomes).unwrap();
            for (frame, message) in messages.chunks(k).enumerate() {
                let is_wrong = decoded[frame * k..][..k] != *message;
                errors += usize::from(is_wrong);
                if is_wrong || outcomes[frame].iterations >= slow {
                    each(&llrs[frame * n..][..n], message);
                }
            }
        }
        errors
    }

    fn failures(self, code: Ldpc, snr_db: f64, frames: usize) -> usize {
        self.run(code, snr_db, frames, u32::MAX, |_, _| {})
    }

    /// The frames that the default decoder fails, and the least that floating point does: it gets
    /// only those, and the ones that were `slow`.
    fn errors(self, snr_db: f64, frames: usize, slow: u32) -> (usize, usize) {
        let (code, mut exact) = (self.code(), 0);
        let ours = self.run(self.code(), snr_db, frames, slow, |llrs, message| {
            let (bits, _) = reference::decode(&code.code.graph, Arithmetic::Exact, llrs, 20);
            exact += usize::from(bits != message);
        });
        (ours, exact)
    }

    /// By how many dB the SNR must rise for a decoder to have no more than so many `errors`.
    fn loss_db(self, kind: DecoderKind, snr_db: f64, frames: usize, errors: usize) -> f64 {
        let step = if kind == DecoderKind::MinSum {
            0.1
        } else {
            0.05
        };
        let excess = |loss: f64| {
            let found = self.failures(self.code().with_decoder(kind), snr_db + loss, frames);
            ((found as f64).max(0.5) / errors as f64).ln()
        };
        let (mut loss, mut before) = (0.0, excess(0.0));
        while before > 0.0 && loss < 1.0 {
            let after = excess(loss + step);
            loss += step
                * if after < 0.0 {
                    before / (before - after)
                } else {
                    1.0
                };
            before = after;
        }
        loss
    }
}

#[test]
fn floating_point_fails_most_of_the_frames_that_the_decoder_does() {
    let (ours, exact) = Case("nr:200,600", None).errors(-1.0, 300, 21);
    assert!(ours >= 30 && 10 * exact >= 8 * ours, "{exact} of {ours}");
}

#[test]
#[ignore = "slow"]
fn the_loss_is_below_a_twentieth_of_a_decibel() {
    println!(
        "| code | SNR | frames | errors | in floating point, at least | loss, at most | of min-sum |"
    );
    for (case, snr_db, frames) in [
        (Case("nr:800,2400", None), -0.97, 20_000),
        (Case("nr:8448,25344", None), -1.54, 6000),
        (Case("nr:8448,12672", None), 2.98, 10_000),
        (Case("wifi:1944,1/2", None), 1.48, 20_000),
        (Case("wifi:648,5/6", None), 6.1, 20_000),
        (Case("dvb-s2:16200,1/3", None), -1.05, 8000),
        (Case("dvb-s2:64800,3/4", None), 3.985, 4000),
        (QAM64, 13.07, 20_000),
        (QAM256, 17.9, 20_000),
    ] {
        // Long codes take many iterations on every frame.
        let slow = if case.code().n() < 3000 { 15 } else { 21 };
        let (ours, exact) = case.errors(snr_db, frames, slow);
        let [loss, min_sum] = [DecoderKind::SumProduct, DecoderKind::MinSum]
            .map(|kind| case.loss_db(kind, snr_db, frames, exact));
        println!(
            "| {case:?} | {snr_db} | {frames} | {ours} | {exact} | {loss:.3} | {min_sum:.2} |"
        );
        assert!((0.005..0.02).contains(&(ours as f64 / frames as f64)) && loss < 0.05);
    }
}

#[test]
#[ignore = "slow"]
fn there_is_no_floor_that_floating_point_lacks() {
    const FRAMES: usize = 2_000_000;
    for (case, snr_db, highest_rate) in [
        (QAM64, 14.25, 1e-5),
        (QAM256, 18.8, 1e-4),
        (QAM256, 19.2, 1e-5),
        (Case("wifi:648,1/2", None), 3.3, 1e-5),
    ] {
        let (ours, exact) = case.errors(snr_db, FRAMES, 9);
        println!("| {case:?} | {snr_db} | {FRAMES} | {ours} | {exact} |");
        // The decoders fail partly on other frames, so allow two standard deviations.
        let (ours, exact) = (ours as f64, exact as f64);
        assert!(
            ours <= highest_rate * FRAMES as f64 && ours - exact <= 2.0 * (ours + exact).sqrt()
        );
    }
}

/// AFF3CT's reference curves, which have 100 errors to a point.
#[test]
#[ignore = "slow"]
fn published_error_rates_are_met() {
    for (name, iterations, curve) in [
        (
            "wifi:648,5/6",
            20,
            [(3.5, 7.5e-2), (4.0, 5.5e-3), (4.5, 2.2e-4)],
        ),
        (
            "dvb-s2:16200,8/9",
            50,
            [(3.6, 9.6e-2), (3.7, 1.6e-2), (3.8, 1.1e-3)],
        ),
    ] {
        let case = Case(name, None);
        let code = case.code().with_iterations(iterations).unwrap();
        for (eb_n0_db, published) in curve {
            let snr_db = eb_n0_db + 10.0 * (2.0 * code.k() as f64 / code.n() as f64).log10();
            let frames = ((200.0 / published) as usize).next_multiple_of(BATCH);
            let rate = case.failures(code.clone(), snr_db, frames) as f64 / frames as f64;
            println!("| {name} | {eb_n0_db} | {published:.1e} | {rate:.1e} |");
            // Three standard deviations of the two counts.
            assert!((rate / published).ln().abs() < 0.37);
        }
    }
}
