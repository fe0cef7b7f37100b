//! The codes of the three standards.

use std::collections::BTreeSet;
use std::fmt::Write;

use clap::ValueEnum;
use dyadix::Ldpc;
use ldpc_toolbox::codes::dvbs2::Code;
use ldpc_toolbox::codes::nr5g::{BaseGraph, LiftingSize};
use ldpc_toolbox::sparse::SparseMatrix;

use super::{assert_decodes, check, encode, random_bits, satisfies};

const DVB_S2: [(&str, Code); 21] = [
    ("64800,1/4", Code::R1_4),
    ("64800,1/3", Code::R1_3),
    ("64800,2/5", Code::R2_5),
    ("64800,1/2", Code::R1_2),
    ("64800,3/5", Code::R3_5),
    ("64800,2/3", Code::R2_3),
    ("64800,3/4", Code::R3_4),
    ("64800,4/5", Code::R4_5),
    ("64800,5/6", Code::R5_6),
    ("64800,8/9", Code::R8_9),
    ("64800,9/10", Code::R9_10),
    ("16200,1/4", Code::R1_4short),
    ("16200,1/3", Code::R1_3short),
    ("16200,2/5", Code::R2_5short),
    ("16200,1/2", Code::R1_2short),
    ("16200,3/5", Code::R3_5short),
    ("16200,2/3", Code::R2_3short),
    ("16200,3/4", Code::R3_4short),
    ("16200,4/5", Code::R4_5short),
    ("16200,5/6", Code::R5_6short),
    ("16200,8/9", Code::R8_9short),
];

#[test]
fn dvb_s2_has_the_matrices_of_ldpc_toolbox() {
    for (sizes, peer) in DVB_S2 {
        let (mut code, h) = (Ldpc::new(&format!("dvb-s2:{sizes}")).unwrap(), peer.h());
        let (mut message, k) = (random_bits(code.k()), code.k());
        let word = encode(&mut code, &message);
        assert_eq!((word.len(), &word[..k]), (h.num_cols(), &message[..]));
        assert_decodes(&mut code, &message, &word);
        if peer != Code::R3_4short {
            assert!(
                k == h.num_cols() - h.num_rows() && satisfies(&h, &word),
                "{sizes}"
            );
            continue;
        }
        // The peer has the rate 1/15 for 11/15, and so only the first three lines of this table.
        assert_eq!(k, 11_880);
        for first in [0, 360, 720] {
            message.fill(0);
            message[first] = 1;
            let parity = encode(&mut code, &message).split_off(k - 1);
            let checks = (0..16_200 - k).filter(|&check| parity[check] != parity[check + 1]);
            assert_eq!(
                BTreeSet::from_iter(checks),
                h.iter_col(first).copied().collect()
            );
        }
    }
}

/// The codeword of TS 38.212, solved for in the matrix of ldpc-toolbox from that of its four core
/// columns, which `code` must send.
fn assert_nr(k: usize, n: usize, graph: BaseGraph, z: usize) {
    let mut code = Ldpc::new(&format!("nr:{k},{n}")).unwrap();
    assert_eq!((code.k(), code.n(), code.punctured()), (k, n, k.min(2 * z)));
    let mut sizes = LiftingSize::value_variants().iter();
    let h = graph.h(*sizes.find(|&&size| usize::from(size) == z).unwrap());
    let first = h.num_cols() - h.num_rows();

    let messages = random_bits(2 * k);
    let codewords = encode(&mut code, &messages);
    for (message, codeword) in messages.chunks(k).zip(codewords.chunks(n)) {
        // Section 5.4.2.1: round the circular buffer, which lacks 2Z bits, and skip the fillers.
        let buffer = (2 * z..h.num_cols()).filter(|bit| !(k..first).contains(bit));
        let mut word = [message, &vec![0; h.num_cols() - k]].concat();
        for (bit, &sent) in buffer
            .clone()
            .zip(codeword)
            .filter(|(bit, _)| *bit >= first)
        {
            word[bit] = sent;
        }
        for row in 4 * z..h.num_rows() {
            word[first + row] ^= check(&h, row, &word);
        }
        let sent = buffer.cycle().take(n).map(|bit| word[bit]);
        assert!(
            satisfies(&h, &word) && sent.eq(codeword.iter().copied()),
            "{code:?}"
        );
    }
    assert_decodes(&mut code, &messages, &codewords);
}

#[test]
fn nr_has_the_matrices_of_ldpc_toolbox_at_every_lifting_size() {
    for z in LiftingSize::value_variants()
        .iter()
        .map(|&z| usize::from(z))
    {
        // The columns that K may fill, and the K for which that holds.
        let second = [(6, 0..193), (8, 193..561), (9, 561..641), (10, 641..3841)];
        for (columns, sizes) in second {
            let k = (columns * z).min(sizes.end - 1);
            if sizes.contains(&k) && k > columns * below(z) {
                assert_nr(k, 50 * z, BaseGraph::BG2, z);
            }
        }
        match 22 * z {
            ..=292 => {}
            k @ ..=3824 => assert_nr(k - 1, k + 6 * z, BaseGraph::BG1, z),
            k => assert_nr(k - 1, 66 * z - 1, BaseGraph::BG1, z),
        }
    }
}

/// The lifting size before `z`.
fn below(z: usize) -> usize {
    let sizes = LiftingSize::value_variants()
        .iter()
        .map(|&z| usize::from(z));
    sizes.filter(|&other| other < z).max().unwrap_or(0)
}

#[test]
fn nr_changes_its_graph_and_repeats_where_the_standard_does() {
    use BaseGraph::{BG1, BG2};
    for (k, n, graph, z) in [
        (1, 9, BG2, 2),
        (40, 2000, BG2, 7),
        (193, 400, BG2, 26),
        (292, 380, BG2, 40),
        (293, 380, BG1, 14),
        (561, 1000, BG2, 64),
        (641, 1000, BG2, 72),
        (670, 1000, BG2, 72),
        (671, 1000, BG1, 32),
        (3824, 8000, BG2, 384),
        (3825, 15_299, BG1, 176),
        (3825, 15_300, BG2, 384),
        (8448, 33_791, BG1, 384),
    ] {
        assert_nr(k, n, graph, z);
    }
}

#[test]
fn nr_at_a_high_rate_sends_the_start_of_a_longer_codeword() {
    for (k, short, long) in [(2000, 2170, 2900), (100, 115, 500), (8448, 9000, 20_000)] {
        let message = random_bits(k);
        let mut code = Ldpc::new(&format!("nr:{k},{short}")).unwrap();
        let mut longer = Ldpc::new(&format!("nr:{k},{long}")).unwrap();
        let word = encode(&mut code, &message);
        assert_eq!(word, encode(&mut longer, &message)[..short]);
        assert_decodes(&mut code, &message, &word);
    }
}

/// The name and the matrix of each code of Wi-Fi, read from our table without the library.
fn wifi() -> impl Iterator<Item = (String, SparseMatrix)> {
    let tables = include_str!("../../src/fec/tables/wifi.txt").split('[');
    tables.skip(1).map(|table| {
        let (title, rows) = table.trim().split_once("]\n").unwrap();
        let sizes = Vec::from_iter(title.split([',', '/']).map(|x| x.parse().unwrap()));
        let [n, a, b]: [usize; 3] = sizes.try_into().unwrap();
        let (mut h, z) = (SparseMatrix::new(n - n * a / b, n), n / 24);
        for (row, entries) in rows.lines().enumerate() {
            for (column, shift) in entries.split(' ').map(|x| x.split_once(':').unwrap()) {
                let [column, shift]: [usize; 2] = [column, shift].map(|x| x.parse().unwrap());
                assert!(shift < z);
                (0..z).for_each(|i| h.insert(row * z + i, column * z + (i + shift) % z));
            }
        }
        (format!("wifi:{title}"), h)
    })
}

#[test]
fn wifi_has_the_structure_of_its_standard() {
    assert_eq!(wifi().count(), 12);
    for (name, h) in wifi() {
        let mut code = Ldpc::new(&name).unwrap();
        let (k, n, z) = (code.k(), code.n(), code.n() / 24);
        assert_eq!((n, n - k), (h.num_cols(), h.num_rows()));
        // The first parity bit is in three checks, and the others are a staircase.
        assert_eq!(h.col_weight(k), 3);
        for column in k + z..n {
            assert!(h.iter_col(column).eq(&[column - k - z, column - k]));
        }
        assert!((0..k).all(|column| h.col_weight(column) >= 2));
        let weights = BTreeSet::from_iter((0..n - k).map(|row| h.row_weight(row)));
        assert!(weights.last().unwrap() - weights.first().unwrap() <= 1);

        let messages = random_bits(17 * k);
        let codewords = encode(&mut code, &messages);
        for (message, word) in messages.chunks(k).zip(codewords.chunks(n)) {
            assert!(word.starts_with(message) && satisfies(&h, word), "{name}");
        }
        assert_decodes(&mut code, &messages, &codewords);
    }
}

/// Each line has a name, k, and the FNV-1a hash of the bits of a codeword.
#[test]
fn codewords_are_those_of_every_release() {
    let golden = include_str!("../golden/ldpc.txt");
    let mut found = String::new();
    for name in golden.lines().map(|line| line.split(' ').next().unwrap()) {
        let mut code = Ldpc::new(name).unwrap();
        let bit = |i: u64| (i.wrapping_pow(2).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 63) as u8;
        let message = Vec::from_iter((1..=code.k() as u64).map(bit));
        let mix = |hash: u64, bit: u8| (hash ^ u64::from(bit)).wrapping_mul(0x100_0000_01b3);
        let hash = encode(&mut code, &message)
            .into_iter()
            .fold(0xcbf2_9ce4_8422_2325, mix);
        writeln!(found, "{} {} {hash:016x}", code.name(), code.k()).unwrap();
    }
    assert!(found == golden && !golden.is_empty(), "\n{found}");
}
