//! What cannot be designed is refused, with its cause.

use dyadix::channel::{Ask, CostLimit, Dmc, Dnc};
use dyadix::design::{Method, ghc, information_rate};
use dyadix::{Designer, Error};

use crate::{Q, designer};

#[track_caller]
fn assert_refused(designer: Designer, cause: &str) {
    let message = designer.design().unwrap_err().to_string();
    assert!(message.contains(cause), "{message}");
}

#[test]
fn a_code_without_data_names_the_shortest_block_that_works() {
    for target in [[0.9, 0.1], [0.96, 0.04]] {
        let of = |block| designer(target).block(block).codebook();
        let Err(Error::NoData { working_block, .. }) = of(1) else {
            panic!("GHC drops a symbol that is four times less likely than the only other");
        };
        let block = working_block.unwrap();
        assert!(of(block).unwrap().rate() > 0.0);
        assert!((1..block).all(|shorter| of(shorter).is_err()));
    }
}

#[test]
fn a_target_of_one_symbol_carries_no_data_by_any_design() {
    let useless = Dmc::new([[0.5, 0.5]]).unwrap();
    let sources = [
        designer([0.0, 1.0]),
        designer([1.0]),
        Designer::new(useless),
        Designer::new(Dnc::new([3.0]).unwrap()),
    ];
    for one in sources {
        assert_refused(one.clone().block(5), "carries no data");
        assert_refused(one.clone().auto_block(), "carries no data");
        assert_refused(one.clone().method(Method::Huffman), "carries no data");
        assert_refused(one.clone().method(Method::Gcc), "carries no data");
        assert_refused(one.words(16), "carries no data");
    }
}

#[test]
fn options_out_of_range_are_named() {
    assert_refused(designer(Q).block(0), "the block length is 0");
    assert_refused(designer(Q).max_len(0), "the length limit is 0");
    assert_refused(designer(Q).words(1), "the number of words is 1");
    assert_refused(designer(Q).words(usize::MAX), "too many tuned words");
    for block in [10, 60, usize::MAX] {
        assert_refused(designer(Q).block(block), "too many blocks");
    }
    let two_costs = CostLimit::new([1.0, 2.0], 1.5).unwrap();
    assert_refused(designer(Q).cost(two_costs), "expected 5 costs, found 2");
}

#[test]
fn options_that_clash_are_named() {
    let cost = || CostLimit::new([1.0, 2.0], 1.5).unwrap();
    let huffman = || designer([1.0, 1.0]).method(Method::Huffman);
    assert_refused(designer(Q).words(16).block(2), "not both");
    assert_refused(designer(Q).frame_bits(16), "number of symbols too");
    assert_refused(huffman().max_len(4), "no length limit");
    assert_refused(huffman().words(4), "need ghc");
    assert_refused(huffman().frame_symbols(4), "need ghc");
    assert_refused(huffman().cost(cost()), "cannot keep a cost limit");
    let noiseless = Designer::new(Dnc::rll(0, 1).unwrap());
    assert_refused(noiseless.cost(cost()), "its weights are its costs");
    let ask = Designer::new(Ask::new(2, 0.0).unwrap());
    assert_refused(ask.cost(cost()), "limits the energy");
}

#[test]
fn bad_weights_and_foreign_channels_are_refused() {
    for weights in [&[][..], &[0.0], &[1.0, -1.0], &[f64::NAN], &[f64::INFINITY]] {
        assert!(matches!(ghc(weights), Err(Error::InvalidValue { .. })));
    }
    let code = designer(Q).codebook().unwrap();
    let found = information_rate(&code, &Dmc::z(0.1).unwrap().into());
    assert!(matches!(found, Err(Error::SizeMismatch { .. })));
}
