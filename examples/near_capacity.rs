//! Probabilistic amplitude shaping within 1.1 dB of capacity, from 1 to 5 bits per real symbol.
//!
//! These are modes of G. Böcherer, F. Steiner and P. Schulte, "Bandwidth Efficient and
//! Rate-Matched Low-Density Parity-Check Coded Modulation", arXiv:1502.02733: CCDM and the long
//! LDPC codes of DVB-S2, at a frame error rate of 10⁻³. The run takes some minutes.
//!
//! Their lowest mode, 4-ASK with the rate 2/3, is left out. That code has codewords of weight 9,
//! which hold the frame error rate above 10⁻³ at 1 bit per symbol.
//!
//! ```text
//! cargo run --release --example near_capacity
//! ```

use dyadix::MatcherKind::Ccdm;
use dyadix::link::Link;

/// The data bits per symbol, the order of the ASK, the code rate, and the order of the label bits.
const MODES: [(usize, usize, &str, &[usize]); 5] = [
    (1, 8, "3/4", &[3, 2, 1]),
    (2, 8, "3/4", &[3, 2, 1]),
    (3, 16, "5/6", &[4, 3, 2, 1]),
    (4, 32, "5/6", &[4, 5, 2, 3, 1]),
    (5, 64, "9/10", &[6, 4, 3, 5, 2, 1]),
];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("rate  ASK  code  SNR/dB   95 % interval  gap to capacity/dB");
    for (rate, order, code, bits) in MODES {
        let link = Link::new(format!("dvb-s2:64800,{code}")).iterations(100);
        // With one bit more no uniform link has the same rate, which saves its run.
        let data_bits = rate * 64800 / bits.len() + 1;
        let link = link.ask(order).data_bits([data_bits]);
        let link = link.matcher([Ccdm]).label_order(bits);
        let report = link.target_fer(1e-3).frame_errors(10).run()?;
        let shaped = &report.links[0];
        let found = shaped.required_snr_db.zip(shaped.required_snr_db_interval);
        let (snr_db, [low, high]) = found.ok_or("the target was not reached")?;
        let gap = snr_db - shaped.capacity_snr_db;
        println!("{rate:4} {order:4} {code:>5} {snr_db:7.2}  {low:5.2} to {high:5.2} {gap:19.2}");
    }
    Ok(())
}
