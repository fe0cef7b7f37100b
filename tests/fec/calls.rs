//! What the calls accept and refuse.

use dyadix::Ldpc;
use dyadix::fec::{DecoderKind, Outcome};

use super::{decode, encode, llrs, random_bits};

#[test]
fn a_code_that_does_not_exist_is_refused_with_those_that_do() {
    for (name, expected) in [
        ("turbo", "nr:K,N, wifi:N,R, dvb-s2:N,R or alist:FILE"),
        ("nr", "write nr:K,N"),
        ("nr:2000,0.5", "write nr:K,N"),
        ("nr:0,10", "K from 1 to 8448"),
        ("nr:8449,10000", "K from 1 to 8448"),
        ("nr:2400,2000", "above K"),
        ("nr:3841,15364", "K up to 3840; take that, or N up to 15363"),
        ("nr:100,99999999", "the limit is 16777216"),
        ("wifi:650,1/2", "N is 648, 1296 or 1944"),
        ("wifi:648", "R is 1/2, 2/3, 3/4 or 5/6"),
        ("dvb-s2", "N is 16200 or 64800"),
        ("dvb-s2:16200,9/10", "3/4, 4/5, 5/6 or 8/9"),
    ] {
        let message = Ldpc::new(name).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
    let code = Ldpc::new("DVB-S2: 16200, 8/9").unwrap();
    assert_eq!(code.name(), "dvb-s2:16200,8/9");
    assert!(code.clone().with_iterations(0).is_err() && code.with_iterations(1 << 20).is_err());
}

#[test]
fn wrong_buffers_are_refused_with_their_place() {
    let mut code = Ldpc::new("nr:100,200").unwrap();
    let (mut bits, mut llrs, mut outcomes) = ([0; 200], [1.0; 400], [Outcome::default(); 2]);
    assert!(code.encode(&bits[..150], &mut [0; 400]).is_err());
    assert!(code.encode(&bits, &mut [0; 200]).is_err());
    assert!(code.decode(&llrs[1..], &mut bits, &mut outcomes).is_err());
    assert!(code.decode(&llrs, &mut bits[1..], &mut outcomes).is_err());
    assert!(code.decode(&llrs, &mut bits, &mut outcomes[1..]).is_err());
    code.encode(&[], &mut []).unwrap();
    code.decode(&[], &mut [], &mut []).unwrap();

    (bits[123], llrs[321]) = (2, f32::NAN);
    let message = code.encode(&bits, &mut [0; 400]).unwrap_err().to_string();
    assert_eq!(message, "the bit at index 123 is 2, but must be 0 or 1");
    let error = code.decode(&llrs, &mut bits, &mut outcomes).unwrap_err();
    assert_eq!(
        error.to_string(),
        "the LLR at index 321 is NaN, but must be a number"
    );
}

#[test]
fn each_codeword_stops_on_its_own() {
    for kind in [DecoderKind::SumProduct, DecoderKind::MinSum] {
        assert_eq!(kind.to_string().parse::<DecoderKind>().unwrap(), kind);
        let code = Ldpc::new("wifi:648,1/2").unwrap().with_decoder(kind);
        let (mut code, messages) = (code.with_iterations(7).unwrap(), random_bits(4 * 324));
        let words = encode(&mut code, &messages);
        let all = [
            llrs(&words[..648], f32::INFINITY),
            llrs(&random_bits(648), 2.0),
            llrs(&words[2 * 648..3 * 648], f32::MAX),
            llrs(&words[3 * 648..], 1.0),
        ];
        let (decoded, outcomes) = decode(&mut code, &all.concat());
        for (index, outcome) in outcomes.into_iter().enumerate() {
            let is_right = decoded[index * 324..][..324] == messages[index * 324..][..324];
            assert_eq!((is_right, outcome.valid), (index != 1, index != 1));
            assert!(if is_right {
                outcome.iterations <= 1
            } else {
                outcome.iterations == 7
            });
        }
    }
}

#[test]
fn repeated_bits_add_up() {
    // The circular buffer has 50 × 7 bits, less 30 fillers. One round is wrong, and two are right.
    let (mut code, message) = (Ldpc::new("nr:40,960").unwrap(), random_bits(40));
    let word = encode(&mut code, &message);
    for wrong in 0..3 {
        let mut llrs = llrs(&word, 2.0);
        llrs[320 * wrong..][..320]
            .iter_mut()
            .for_each(|llr| *llr *= -1.0);
        assert_eq!(decode(&mut code, &llrs).0, message);
    }
}
