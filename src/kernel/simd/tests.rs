//! Every operation of every back end against its definition.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::operations::operations;
use super::*;

type Bytes = [u8; WIDEST];

/// A back end's width, with none of its instructions.
#[derive(Clone, Copy)]
struct Defined<V>(V);

impl<V: Simd> Simd for Defined<V> {
    type Vector = V::Vector;
}

/// Random values for the argument of this name, within what its operation allows.
fn argument(rng: &mut ChaCha8Rng, operation: &str, name: &str) -> Bytes {
    let mut byte = || [0, 1, 0x7f, 0x80, 0xff, rng.random()][rng.random_range(0..12).min(5)];
    let bytes: Bytes = from_fn(|_| byte());
    let words = |word: fn(u32) -> u32| cast(cast::<_, [u32; 16]>(bytes).map(word));
    match (operation, name) {
        ("left64" | "right64", "count") => cast(cast::<_, [u64; 8]>(bytes).map(|a| a % 128)),
        (_, "count") => words(|a| a % 128),
        (_, "factor") => from_fn(|i| bytes[i % 4]),
        (_, "bits") => words(|a| a % 32),
        ("lacking32", _) => words(|a| (a >> 1 >> (a % 31)).max(1)),
        ("weigh8", "a") => bytes.map(|a| a % 128),
        ("weigh8", _) => bytes.map(|a| if a == 0x80 { 0 } else { a }),
        ("shuffle8", "places") => bytes.map(|a| if a < 128 { a % 16 } else { a }),
        ("max_f32" | "min_f32", "a") if bytes[0] == 0 => cast([f32::NAN; 16]),
        ("to_f32", _) => bytes,
        // Products of these are exact, whether they are fused or not.
        _ if operation.ends_with("f32") => words(|a| ((a % 4000) as f32 - 1999.5).to_bits()),
        _ if operation.ends_with("f64") => {
            cast(cast::<_, [i64; 8]>(bytes).map(|a| (a >> 40) as f64 + 0.5))
        }
        _ => bytes,
    }
}

fn check<V: Simd>(simd: V, rng: &mut ChaCha8Rng, backend: Backend) {
    macro_rules! same {
        ($name:ident($($arg:expr),*)) => {
            let (found, wanted) = (simd.$name($($arg),*), Defined(simd).$name($($arg),*));
            let [found, wanted] = [&found, &wanted].map(bytemuck::bytes_of);
            assert_eq!(found, wanted, "{} on {backend:?}", stringify!($name));
        };
    }
    macro_rules! each {
        ($($(#[$doc:meta])* $name:ident($($arg:ident),*): $element:ty = $plain:expr;)*) => {$(
            $(let $arg = simd.load(&argument(rng, stringify!($name), stringify!($arg)));)*
            same!($name($($arg),*));
        )*};
    }
    operations!(each);

    let table: [u8; 256] = from_fn(|_| rng.random());
    let [a, b] = from_fn(|_| simd.load(&argument(rng, "", "")));
    let numbers: [u32; 16] = from_fn(|_| rng.random());
    let places: [u8; 8] = from_fn(|_| rng.random_range(0..=56));
    same!(splat32(numbers[0]));
    same!(splat64(cast(places)));
    same!(zip_lanes(a, b));
    same!(pick32(&numbers, true, a));
    same!(pick32(&from_fn(|i| numbers[i % 8]), false, a));
    same!(look_up8(&table, true, a));
    same!(look_up8(&from_fn(|i| table[i % 128]), false, a));
    same!(fields8(&from_fn(|i| numbers[i]), places));
    same!(split64(|i| u64::from(numbers[i]) * 0x1234_5679));
    let (found, wanted) = (simd.compress8(a, b), Defined(simd).compress8(a, b));
    assert!(simd.bytes(found.0) == simd.bytes(wanted.0) && found.1 == wanted.1);

    let negative = rng.random_range(0..32);
    let signs = simd.load(&from_fn::<_, 16, _>(|i| {
        numbers[i] >> 1 | u32::from(i == negative) << 31
    }));
    assert_eq!(simd.any_negative32(signs), negative < V::WIDTH);

    let (starts, mut copy) = (
        Column::<16>(from_fn(|i| 16 * (5 * i as u32 % 16))),
        [0; 256],
    );
    // SAFETY: the table and its copy have 16 bytes at each start.
    let four = unsafe { simd.gather4(table.as_ptr(), &starts.0, 0) };
    // SAFETY: as above.
    unsafe { simd.scatter4(copy.as_mut_ptr(), &starts.0, 0, four) };
    for (i, start) in starts.0[..V::WIDTH]
        .iter()
        .map(|&start| start as usize)
        .enumerate()
    {
        let gathered = four.map(|vector| elements::<u32>(&vector)[i]);
        assert_eq!(cast::<_, [u8; 16]>(gathered), table[start..][..16]);
        assert_eq!(copy[start..][..16], table[start..][..16]);
    }
}

#[test]
fn every_operation_is_its_definition() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for backend in Backend::available() {
        println!("checking {}", backend.name());
        (0..300).for_each(|_| dispatch!(backend, |simd| check(simd, rng, backend)));
    }
    (0..300).for_each(|_| check(BASELINE, rng, Backend::Portable));
}
