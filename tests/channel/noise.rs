//! Channel noise: its distribution, and that it depends on the seed alone.

use dyadix::Error;
use dyadix::channel::{AwgnNoise, Dmc, DmcNoise};

fn pieces(length: usize) -> impl Iterator<Item = std::ops::Range<usize>> {
    let ends = (0..).map(move |i: usize| (i * i * i / 7).min(length));
    let ranges = ends.clone().zip(ends.skip(1)).map(|(a, b)| a..b);
    ranges.take_while(move |range| range.start < length)
}

/// 1000 outputs, so that one draw in 64 needs further bits.
fn wide() -> Dmc {
    let rising: Vec<f64> = (0..1000).map(|j| f64::from(j) / 499_500.0).collect();
    let falling = rising.iter().rev().copied().collect();
    Dmc::new([rising, falling]).unwrap()
}

#[test]
fn transitions_have_their_probabilities() {
    let rare = Dmc::new([[0.5, 0.0, 0.5 - 1e-5, 1e-5], [0.1, 0.2, 0.3, 0.4]]).unwrap();
    for (dmc, count) in [(rare, 4_000_000), (wide(), 500_000)] {
        let mut noise = DmcNoise::new(&dmc, 1).unwrap();
        for (input, row) in dmc.rows().enumerate() {
            let mut received = vec![0u16; count];
            noise
                .transmit(&vec![input as u8; count], &mut received)
                .unwrap();
            let mut counts = vec![0.0; row.len()];
            received.iter().for_each(|&y| counts[usize::from(y)] += 1.0);
            for (seen, p) in counts.iter().zip(row) {
                let mean = p * count as f64;
                assert!((seen - mean).abs() <= 5.0 * mean.sqrt(), "{seen} {mean}");
            }
        }
    }
}

#[test]
fn gaussian_noise_has_its_variance_and_its_tails() {
    let real = (AwgnNoise::new(6.0, 1), 10f64.powf(-0.6));
    let complex = (AwgnNoise::complex(6.0, 1), 10f64.powf(-0.6) / 2.0);
    for (noise, variance) in [real, complex] {
        let mut samples = vec![0.0; 1_000_000];
        noise.unwrap().add_to(&mut samples);
        for deviations in [-4.0, -2.0, 0.0, 1.0, 3.0] {
            let edge = (deviations * variance.sqrt()) as f32;
            let above = samples.iter().filter(|&&y| y > edge).count() as f64;
            let p = libm::erfc(deviations / 2f64.sqrt()) / 2.0;
            assert!((above - 1e6 * p).abs() < 4.0 * (1e6 * p * (1.0 - p)).sqrt());
        }
    }
}

#[test]
fn noise_depends_on_the_seed_and_not_on_the_chunking() {
    let sent: Vec<u8> = (0..50_000).map(|i| u8::from(i % 3 == 0)).collect();
    let run = |seed, ranges: &mut dyn Iterator<Item = std::ops::Range<usize>>| {
        let mut discrete = DmcNoise::new(&wide(), seed).unwrap();
        let mut gaussian = AwgnNoise::new(3.0, seed).unwrap();
        let (mut symbols, mut samples) = (vec![0u16; sent.len()], vec![0.0; sent.len()]);
        for range in ranges {
            gaussian.add_to(&mut samples[range.clone()]);
            discrete
                .transmit(&sent[range.clone()], &mut symbols[range])
                .unwrap();
        }
        (symbols, samples)
    };
    let whole = run(1, &mut std::iter::once(0..sent.len()));
    assert!(whole == run(1, &mut pieces(sent.len())));
    let other = run(2, &mut pieces(sent.len()));
    assert!(whole.0 != other.0 && whole.1 != other.1);
}

#[test]
fn bad_symbols_and_buffers_are_refused() {
    let mut noise = DmcNoise::new(&Dmc::bsc(1.0).unwrap(), 0).unwrap();
    noise.transmit(&[0u8; 3000], &mut [0u8; 3000]).unwrap();
    let mut received = [9u8; 4];
    let error = noise.transmit(&[0u8, 1, 2, 0], &mut received).unwrap_err();
    assert!(matches!(error, Error::InvalidSymbol { offset: 3002, .. }));
    assert_eq!(received, [1, 0, 9, 9]);
    assert!(noise.transmit(&[0u8; 3], &mut received).is_err());
    let mut noise = DmcNoise::new(&wide(), 0).unwrap();
    assert!(noise.transmit(&[0u8; 4], &mut received).is_err());
    assert!(AwgnNoise::new(f64::NAN, 0).is_err());
}
