//! The codebook loader on arbitrary bytes. Whatever loads must be saved as an equal code, and must
//! stream as the oracle does.

#![no_main]

use dyadix::check::{Checker, Dice};
use dyadix::{Codebook, Error};
use libfuzzer_sys::fuzz_target;

fuzz_target!(|file: &[u8]| {
    let code = match Codebook::read(file) {
        Ok(code) => code,
        Err(error) => {
            assert!(!matches!(error, Error::Io(_)) && !error.to_string().is_empty());
            return;
        }
    };
    let saved = code.to_json();
    let again = Codebook::from_json(&saved).unwrap();
    assert!(again == code && again.to_json() == saved);

    let most = (code.alphabet() as f64).log2();
    assert!(code.rate() > 0.0 && code.rate() <= most + 1e-9);
    assert!(code.symbol_pmf().entropy() >= code.rate() - 1e-9);

    if Checker::is_quick(&code) {
        let seed = u64::from_str_radix(&code.fingerprint(), 16).unwrap();
        Checker::new(&code).arbitrary_stream(&mut Dice::seeded(seed), 2000);
    }
});
