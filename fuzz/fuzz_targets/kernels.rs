//! Every back end against the oracle. The input is a script of choices: the code, the options, the
//! data, the chunking and the damage.

#![no_main]

use dyadix::check::{Checker, Dice, arbitrary_code};
use libfuzzer_sys::fuzz_target;

fuzz_target!(|script: &[u8]| {
    let dice = &mut Dice::new(script);
    let code = arbitrary_code(dice);
    // A large case has two of the largest chunks of a kernel; frames have none.
    let symbols = if code.frame().is_some() {
        5000
    } else {
        100_000
    };
    Checker::new(&code).arbitrary_stream(dice, symbols);
});
