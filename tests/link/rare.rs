//! Statistics that rare symbols, invalid frames or a cost limit could mislead.

use dyadix::channel::{Ask, CostLimit, Dnc};
use dyadix::sim::{Simulation, p_value};
use dyadix::{Codebook, StreamOptions, Tail, match_bytes};

use crate::{codes, plain};

#[test]
fn the_p_value_notices_a_radix_frame_beyond_its_bits() {
    let options = StreamOptions::new().scramble(1).tail(Tail::None);
    // 3⁵³ is above 2⁸⁴, so the greatest number is no frame. Only its last digits are counted.
    let mut symbols: Vec<u8> = match_bytes(&codes()[3], &[0; 2100], options).unwrap();
    assert!(p_value(&codes()[3], &symbols).unwrap() > 0.001);
    symbols[..20].fill(3);
    assert_eq!(p_value(&codes()[3], &symbols).unwrap(), 0.0);
}

#[test]
fn a_heavy_symbol_counts_though_it_was_not_sent() {
    let code = Codebook::from_lengths(&Vec::from_iter((1..=20).chain([20]).map(Some))).unwrap();
    let channel = Dnc::new([[1.0; 20].as_slice(), &[1e7]].concat()).unwrap();
    let report = Simulation::new(channel, &code)
        .count(100_000)
        .run()
        .unwrap();
    let wanted = (2.0 - 0.5f64.powi(19)) / (1.0 + (1e7 - 1.0) * 0.5f64.powi(20));
    let [low, high] = report.mutual_information_interval;
    assert_eq!(report.counts.histogram[20], 0);
    assert!(
        low < wanted && wanted < high && high - low < 0.002,
        "{low} to {high}"
    );
}

#[test]
fn a_capacity_without_the_cost_limit_is_said_to_be() {
    let simulation = Simulation::new(Ask::new(4, 10.0).unwrap(), &plain(4)).count(1000);
    assert!(simulation.run().unwrap().warnings.is_empty());
    let limit = CostLimit::new([9.0, 1.0, 1.0, 9.0], 3.0).unwrap();
    let warnings = simulation.cost(limit).run().unwrap().warnings;
    assert!(warnings[0].contains("without the cost limit"));
}
