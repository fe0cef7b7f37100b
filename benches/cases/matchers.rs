//! The cases of sphere shaping, constant-composition matching and trees.

use dyadix::MatcherKind::{Ccdm, Ess, Oess, Tree};
use dyadix::design::Precision::Exact;
use dyadix::{Designer, Pmf};

use super::{Build, Frames, on};

pub fn all() -> Vec<(&'static str, Build)> {
    let mb = |amplitudes, entropy| {
        move |matcher, bits, symbols| {
            let designer = Designer::new(Pmf::maxwell_boltzmann(amplitudes, entropy).unwrap());
            designer
                .matcher(matcher)
                .frame_bits(bits)
                .frame_symbols(symbols)
        }
    };
    let (mb4, mb8) = (mb(4, 1.75), mb(8, 2.5));
    let batch = |designer| -> Build { Box::new(move || Box::new(Frames::new(&designer))) };
    let singly = |designer| -> Build {
        Box::new(move || {
            Box::new(Frames {
                call: 1,
                ..Frames::new(&designer)
            })
        })
    };
    let wide =
        |designer: Designer, table, entry| batch(designer.table_bits(table).entry_bits(entry));
    vec![
        ("MB4, tree 224 to 128", batch(mb4(Tree, 224, 128))),
        ("MB4, tree 448 to 256", batch(mb4(Tree, 448, 256))),
        ("MB4, tree 167 to 96", batch(mb4(Tree, 167, 96))),
        ("MB8, tree 640 to 256", batch(mb8(Tree, 640, 256))),
        (
            "MB4, tree 224 to 128, 10; 12 bits",
            wide(mb4(Tree, 224, 128), 10, 12),
        ),
        (
            "MB4, tree 448 to 256, 12; 16 bits",
            wide(mb4(Tree, 448, 256), 12, 16),
        ),
        (
            "MB4, tree 224 to 128, one to a call",
            singly(mb4(Tree, 224, 128)),
        ),
        ("MB4, ess 168 to 96", batch(mb4(Ess, 168, 96))),
        ("MB4, oess 168 to 96", batch(mb4(Oess, 168, 96))),
        ("MB4, ess 448 to 256", batch(mb4(Ess, 448, 256))),
        ("MB4, oess 448 to 256", batch(mb4(Oess, 448, 256))),
        ("MB4, ess 1792 to 1024", batch(mb4(Ess, 1792, 1024))),
        ("MB4, oess 1792 to 1024", batch(mb4(Oess, 1792, 1024))),
        ("MB8, ess 640 to 256", batch(mb8(Ess, 640, 256))),
        ("MB8, oess 640 to 256", batch(mb8(Oess, 640, 256))),
        (
            "MB4, ess 168 to 96, exact",
            batch(mb4(Ess, 168, 96).precision(Exact)),
        ),
        (
            "MB4, ess 168 to 96, one to a call",
            singly(mb4(Ess, 168, 96)),
        ),
        (
            "MB4, ess 168 to 96, portable",
            on("portable", batch(mb4(Ess, 168, 96))),
        ),
        ("MB4, ccdm 448 to 256", batch(mb4(Ccdm, 448, 256))),
        ("MB4, ccdm 1792 to 1024", batch(mb4(Ccdm, 1792, 1024))),
        ("MB4, ccdm 37800 to 21600", batch(mb4(Ccdm, 37_800, 21_600))),
        ("MB8, ccdm 640 to 256", batch(mb8(Ccdm, 640, 256))),
        ("MB8, ccdm 54000 to 21600", batch(mb8(Ccdm, 54_000, 21_600))),
        (
            "MB4, ccdm 448 to 256, exact",
            batch(mb4(Ccdm, 448, 256).precision(Exact)),
        ),
        (
            "MB4, ccdm 448 to 256, one to a call",
            singly(mb4(Ccdm, 448, 256)),
        ),
    ]
}
