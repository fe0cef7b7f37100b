//! The PAS layout, around a small punctured code of its own.

use dyadix::MatcherKind::{self, Ccdm, Ess, Oess, Steered, Tree};
use dyadix::channel::AwgnNoise;
use dyadix::modem::{Demapper, LabelKind};
use dyadix::pas::{PasLayout, PasOptions};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A systematic code. Parity bit i is the sum of message bit i and three others that are sent, so
/// that the first parity bits tell the punctured ones.
struct Fec {
    n: usize,
    k: usize,
    punctured: usize,
}

impl Fec {
    fn others(&self, check: usize, sent: &[u8]) -> u8 {
        let bit = |step: usize| sent[(step * check + step * step) % (self.k - self.punctured)];
        bit(1) ^ bit(5) ^ bit(11)
    }

    fn encode(&self, messages: &[u8]) -> Vec<u8> {
        let mut codewords = Vec::new();
        for message in messages.chunks(self.k) {
            let sent = &message[self.punctured..];
            let parity = |check| message[check % self.k] ^ self.others(check, sent);
            codewords.extend(sent);
            codewords.extend((0..self.n - sent.len()).map(parity));
        }
        codewords
    }

    fn decode(&self, llrs: &[f32]) -> Vec<u8> {
        let mut messages = Vec::new();
        for word in Vec::from_iter(llrs.iter().map(|&llr| u8::from(llr < 0.0))).chunks(self.n) {
            let (sent, parity) = word.split_at(self.k - self.punctured);
            messages.extend((0..self.punctured).map(|i| parity[i] ^ self.others(i, sent)));
            messages.extend(sent);
        }
        messages
    }

    fn options(&self, data_bits: usize) -> PasOptions {
        PasOptions::new(self.n, self.k, data_bits).punctured(self.punctured)
    }
}

const FEC: Fec = Fec {
    n: 240,
    k: 200,
    punctured: 24,
};

/// Random data for `count` codewords, and its messages.
fn shape(layout: &mut PasLayout, count: usize) -> (Vec<u8>, Vec<u8>) {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    let data = Vec::from_iter((0..count * layout.data_bits()).map(|_| rng.random_range(0..2)));
    let mut messages = vec![9; count * layout.k()];
    layout.shape(&data, &mut messages).unwrap();
    (data, messages)
}

fn layouts() -> Vec<PasOptions> {
    let usual = FEC.options(170).ask(8);
    let matchers = [Steered, Ess, Oess, Ccdm, Tree].map(|matcher| usual.clone().matcher(matcher));
    let others = [
        // Three frames, of three sizes.
        FEC.options(166)
            .qam(64)
            .labels(LabelKind::Nr)
            .frame_symbols(30),
        FEC.options(180)
            .qam(256)
            .labels(LabelKind::Nr)
            .shaped_bits(2),
        FEC.options(190).ask(32).shaped_bits(1).max_log(true),
        FEC.options(160).qam(16),
        FEC.options(185)
            .ask(32)
            .shaped_bits(3)
            .label_order([3, 4, 2, 1, 5]),
        FEC.options(200).ask(8).label_order([1, 3, 2]),
        FEC.options(200).ask(16),
        FEC.options(200).qam(4).labels(LabelKind::Nr),
    ];
    [matchers.as_slice(), &others].concat()
}

#[test]
fn trees_fit_any_codeword() {
    for (symbols, bits, most) in (1..70).flat_map(|n| [(n, 1, 1024), (n, 2, 20), (n, 4, 1024)]) {
        let (k, order) = (bits * symbols + 1, 2 << bits);
        let frames = |data_bits| {
            let options = PasOptions::new(k - 1 + symbols, k, data_bits).ask(order);
            PasLayout::new(&options.matcher(Tree).frame_symbols(most))
        };
        // The fewest data bits that are accepted, the most, and some between.
        let least = (1..k).find(|&data_bits| frames(data_bits).is_ok());
        assert!(least.is_some_and(|least| least <= 8) || k == 2);
        for data_bits in least
            .into_iter()
            .flat_map(|least| [least, (least + 3 * k - 1) / 4, k - 1])
        {
            let mut layout = frames(data_bits).unwrap();
            let (data, messages) = shape(&mut layout, 3);
            let (mut back, mut valid) = (vec![9; data.len()], [false; 3]);
            layout.deshape(&messages, &mut back, &mut valid).unwrap();
            assert!(back == data && valid == [true; 3]);
        }
    }
}

#[test]
fn data_crosses_a_punctured_link_at_unit_energy_and_with_the_modems_pmf() {
    const COUNT: usize = 400;
    for options in layouts() {
        let mut layout = PasLayout::new(&options).unwrap();
        let (data, messages) = shape(&mut layout, COUNT);
        let codewords = FEC.encode(&messages);
        let mut samples = vec![0.0; COUNT * layout.symbols()];
        layout.modulate(&codewords, &mut samples).unwrap();

        let modem = layout.modem().clone();
        let parts = 1.0 + f32::from(modem.is_qam());
        let energy = parts * samples.iter().map(|x| x * x).sum::<f32>() / samples.len() as f32;
        assert!((energy - 1.0).abs() < 0.02, "{options:?}: {energy}");
        for (point, p) in modem.points().iter().zip(modem.pmf().probabilities()) {
            let share =
                samples.iter().filter(|&x| x == point).count() as f64 / samples.len() as f64;
            assert!((share - p).abs() < 0.015, "{options:?}: {share} for {p}");
        }

        AwgnNoise::new(50.0, 1).unwrap().add_to(&mut samples);
        let (mut llrs, mut back) = (vec![0.0; codewords.len()], vec![9; data.len()]);
        layout.llrs(&samples, 50.0, &mut llrs).unwrap();
        let mut valid = [false; COUNT];
        layout
            .deshape(&FEC.decode(&llrs), &mut back, &mut valid)
            .unwrap();
        assert!(back == data && valid == [true; COUNT], "{options:?}");
    }
}

#[test]
fn another_mapper_gets_the_same_link_from_the_interleaver_and_the_constellation() {
    for options in layouts().split_off(4) {
        let mut layout = PasLayout::new(&options).unwrap();
        let codeword = FEC.encode(&shape(&mut layout, 1).1);
        let mut samples = vec![0.0; layout.symbols()];
        layout.modulate(&codeword, &mut samples).unwrap();

        let (modem, places) = (layout.modem(), layout.interleaver());
        let (points, parts) = (
            modem.constellation().unwrap().points,
            1 + usize::from(modem.is_qam()),
        );
        let labels = places.chunks(parts * modem.labels().bits());
        for (label, sample) in labels.zip(samples.chunks(parts)) {
            let label = label
                .iter()
                .fold(0, |sum, &at| 2 * sum + usize::from(codeword[at]));
            assert_eq!(sample, &points[parts * label..][..parts]);
        }

        let variances = Vec::from_iter((0..samples.len() / parts).map(|i| 0.01 * (1 + i) as f32));
        let (mut ours, mut theirs) = ([0.0; FEC.n], [0.0; FEC.n]);
        layout
            .llrs_with_variances(&samples, &variances, &mut ours)
            .unwrap();
        let mut demapper = Demapper::new(modem, 0.0).unwrap();
        if options == options.clone().max_log(true) {
            demapper = demapper.max_log();
        }
        demapper
            .llrs_with_variances(&samples, &variances, &mut theirs)
            .unwrap();
        assert!(places.iter().map(|&at| ours[at]).eq(theirs));
    }
}

/// The two ends of a link may run different releases, so these places are for good.
#[test]
fn every_bit_has_its_documented_place() {
    let options = FEC.options(170).ask(16).shaped_bits(2).frame_symbols(9);
    let mut layout = PasLayout::new(&options).unwrap();
    let sizes = layout.frames().map(|code| code.frame().unwrap());
    let sizes = Vec::from_iter(sizes.map(|size| (size.bits, size.symbols)));
    assert_eq!(
        sizes,
        [
            (13, 9),
            (13, 9),
            (14, 9),
            (14, 9),
            (12, 8),
            (12, 8),
            (12, 8)
        ]
    );
    assert_eq!(
        layout.interleaver()[..8],
        [180, 60, 0, 120, 181, 61, 1, 121]
    );

    let (data, message) = shape(&mut layout, 1);
    assert_eq!([&message[..24], &message[144..]].concat(), data[90..]);
    let (mut bits, mut amplitudes) = (data.as_slice(), Vec::new());
    for (code, (size, symbols)) in layout.frames().zip(sizes) {
        let (mut packed, mut frame) = (vec![0; size.div_ceil(8)], vec![0u8; symbols]);
        dyadix::pack_bits(bits.split_off(..size).unwrap(), &mut packed).unwrap();
        let mut matcher = dyadix::FrameMatcher::new(code).unwrap();
        matcher.match_frames(&packed, &mut frame).unwrap();
        amplitudes.extend(frame);
    }
    let mut samples = [0.0; 60];
    layout
        .modulate(&FEC.encode(&message), &mut samples)
        .unwrap();
    let unit = layout.modem().points()[8];
    assert_eq!(samples.map(|x| (x.abs() / unit / 4.0) as u8), *amplitudes);
}

#[test]
fn an_encoder_that_moves_the_shaped_bits_is_refused() {
    for matcher in [Steered, Ess, Ccdm] {
        let mut layout = PasLayout::new(&FEC.options(160).qam(64).matcher(matcher)).unwrap();
        let messages = shape(&mut layout, 4).1;
        let right = FEC.encode(&messages);
        // The bit interleaver of TS 38.212 writes rows and reads columns.
        let column = |at: usize| at - at % 240 + at % 6 * 40 + at % 240 / 6;
        let interleaved = Vec::from_iter((0..960).map(|at| right[column(at)]));
        let unpunctured = Fec {
            punctured: 0,
            ..FEC
        }
        .encode(&messages);
        let complemented = Vec::from_iter(right.iter().map(|bit| 1 - bit));
        for wrong in [interleaved, unpunctured, complemented] {
            let error = layout.modulate(&wrong, &mut [0.0; 320]).unwrap_err();
            assert!(error.to_string().contains("first 24 bits"), "{error}");
        }
    }
}

#[test]
fn an_error_stays_in_its_codeword_across_batches() {
    let options = PasOptions::new(120_000, 60_000, 45_000)
        .ask(4)
        .matcher(Ccdm);
    let mut layout = PasLayout::new(&options.frame_symbols(700)).unwrap();
    let (data, mut messages) = shape(&mut layout, 20);
    messages[19 * 60_000] ^= 1;
    let (mut back, mut valid) = (vec![0; data.len()], [false; 20]);
    layout.deshape(&messages, &mut back, &mut valid).unwrap();
    assert_eq!(valid, std::array::from_fn(|index| index < 19));
    let (start, end) = (19 * 45_000, 19 * 45_000 + 700);
    assert!(back[..start] == data[..start] && back[end..] == data[end..]);
}

#[test]
fn a_refusal_names_sizes_that_work() {
    let options = |n, k, data_bits| PasOptions::new(n, k, data_bits).qam(64).punctured(8);
    let with = |matcher: MatcherKind, data_bits| options(60, 50, data_bits).matcher(matcher);
    for (wrong, hint, right) in [
        (options(62, 50, 40), "take 60 or 66", options(60, 50, 40)),
        (
            options(60, 69, 60),
            "at most n + punctured = 68",
            options(60, 68, 60),
        ),
        (options(60, 50, 51), "at most k = 50", options(60, 50, 50)),
        (options(60, 47, 40), "k of at least 48", options(60, 48, 40)),
        (
            options(60, 47, 40),
            "shaped_bits of 1",
            options(60, 47, 40).shaped_bits(1),
        ),
        (with(Ess, 10), "data_bits of at least 11", with(Ess, 11)),
        // The most words of one composition are 20!/(5!)⁴, which is 2^33.4.
        (with(Ccdm, 44), "data_bits of at most 43", with(Ccdm, 43)),
        (
            with(Ess, 40).qam(32),
            "nearest that works is 16",
            with(Ess, 40).qam(16),
        ),
        (
            with(Ess, 40).shaped_bits(3),
            "at most 2",
            with(Ess, 40).shaped_bits(2),
        ),
    ] {
        let error = PasLayout::new(&wrong).unwrap_err().to_string();
        assert!(error.contains(hint), "{error}");
        PasLayout::new(&right).unwrap();
    }
}

#[test]
fn no_sizes_cause_a_panic() {
    let rng = &mut ChaCha8Rng::seed_from_u64(2);
    let mut built = 0;
    for _ in 0..1500 {
        let mut size = |most: usize| match rng.random_range(0..40) {
            0 => usize::MAX,
            _ => rng.random_range(0..=most),
        };
        let (n, k) = (size(4).saturating_mul(6), size(24));
        let options = PasOptions::new(n, k, size(k.min(24))).punctured(size(3));
        let options = options
            .ask(1 << (size(3) % 64))
            .shaped_bits(size(2))
            .frame_symbols(size(9));
        let Ok(mut layout) = PasLayout::new(&options.matcher(Ess)) else {
            continue;
        };
        let (data, message) = shape(&mut layout, 1);
        let mut back = vec![9; data.len()];
        layout.deshape(&message, &mut back, &mut [false]).unwrap();
        assert_eq!(back, data);
        assert!(layout.shape(&vec![2; data.len()], &mut vec![0; k]).is_err());
        assert!(
            layout
                .modulate(&vec![0; n + 1], &mut vec![0.0; layout.symbols()])
                .is_err()
        );
        built += 1;
    }
    assert!(built > 50, "{built}");
}

#[test]
fn options_come_back_from_json() {
    for options in layouts() {
        let json = serde_json::to_string(&options).unwrap();
        assert_eq!(serde_json::from_str::<PasOptions>(&json).unwrap(), options);
    }
    let error = PasOptions::from_json(r#"{"ask": 8, "n": 240.0, "k": 200}"#).unwrap_err();
    assert_eq!(error.to_string(), "a PAS layout needs data_bits");
}

#[test]
fn each_row_of_the_codeword_feeds_the_label_bit_that_is_named() {
    let places =
        |options: PasOptions| PasLayout::new(&options).map(|l| l.interleaver()[..3].to_vec());
    let (shaped, uniform) = (FEC.options(170).ask(8), FEC.options(200).ask(8));
    assert_eq!(places(shaped.clone()).unwrap(), [160, 80, 0]);
    assert_eq!(
        places(shaped.clone().label_order([2, 3, 1])).unwrap(),
        [160, 0, 80]
    );
    assert_eq!(
        places(uniform.clone().label_order([3, 1, 2])).unwrap(),
        [80, 160, 0]
    );
    let error = places(shaped.label_order([1, 2, 3]))
        .unwrap_err()
        .to_string();
    assert!(
        error.contains("the shaped ones first, as [3, 2, 1]"),
        "{error}"
    );
    for order in [&[1, 2][..], &[1, 2, 2], &[0, 1, 2], &[1, 2, 3, 4]] {
        assert!(places(uniform.clone().label_order(order)).is_err());
    }
}
