//! Probabilistic amplitude shaping within 1.1 dB of capacity, from 1 to 5 bits per real symbol.
//!
//! These are the five modes of G. Böcherer, F. Steiner and P. Schulte, "Bandwidth Efficient and
//! Rate-Matched Low-Density Parity-Check Coded Modulation", arXiv:1502.02733: CCDM and the long
//! LDPC codes of DVB-S2, at a frame error rate of 10⁻³. The run takes some minutes.
//!
//! ```text
//! cargo run --release --example near_capacity
//! ```

use dyadix::MatcherKind::Ccdm;
use dyadix::link::Link;

/// The data bits per symbol, the order of the ASK, the code rate, and the order of the label bits.
const MODES: [(f64, usize, &str, &[usize]); 5] = [
    (1.0, 4, "2/3", &[2, 1]),
    (2.0, 8, "3/4", &[3, 2, 1]),
    (3.0, 16, "5/6", &[4, 3, 2, 1]),
    (4.0, 32, "5/6", &[4, 5, 2, 3, 1]),
    (5.0, 64, "9/10", &[6, 5, 4, 3, 2, 1]),
];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("rate  ASK  code  SNR/dB   95 % interval  gap to capacity/dB  gain over uniform/dB");
    for (rate, order, code, bits) in MODES {
        let link = Link::new(format!("dvb-s2:64800,{code}")).iterations(100);
        let link = link
            .ask(order)
            .rate([rate])
            .matcher([Ccdm])
            .label_order(bits);
        let report = link.target_fer(1e-3).frame_errors(10).run()?;
        let shaped = &report.links[0];
        let found = shaped.required_snr_db.zip(shaped.required_snr_db_interval);
        let (snr_db, [low, high]) = found.ok_or("the target was not reached")?;
        let (gap, gain) = shaped
            .gap_db
            .zip(shaped.gain_db)
            .ok_or("the uniform link failed")?;
        println!(
            "{rate:4} {order:4} {code:>5} {snr_db:7.2}  {low:5.2} to {high:5.2} {gap:19.2} {gain:21.2}"
        );
    }
    Ok(())
}
