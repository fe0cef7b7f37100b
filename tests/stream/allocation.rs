//! Coders allocate when they are built or cloned, and never in a call.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::fs;
use std::path::Path;

use dyadix::pas::{PasLayout, PasOptions};
use dyadix::{Codebook, Dematcher, FrameMatcher, Ldpc, Matcher, OnError, Status, StreamOptions};

use super::random_bytes;

thread_local!(static ALLOCATIONS: Cell<usize> = const { Cell::new(0) });

struct Counting;

// SAFETY: the system's allocator does all the work.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller's promises are passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn allocations(job: impl FnOnce()) -> usize {
    let before = ALLOCATIONS.get();
    job();
    ALLOCATIONS.get() - before
}

/// The golden codes, among which is one of every family.
fn codes() -> impl Iterator<Item = Codebook> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/golden");
    let cases = fs::read(folder.join("cases.json")).unwrap();
    let cases: Vec<serde_json::Value> = serde_json::from_slice(&cases).unwrap();
    let load = move |case: serde_json::Value| {
        Codebook::load(folder.join(case["code"].as_str().unwrap())).unwrap()
    };
    cases.into_iter().map(load)
}

#[test]
fn streams_allocate_nothing_even_as_clones() {
    assert_eq!(allocations(|| drop(std::hint::black_box(Box::new(1)))), 1);
    let options = StreamOptions::new().scramble(1).on_error(OnError::Continue);
    let (data, mut symbols, mut back) =
        (random_bytes(20_000), vec![0u16; 1 << 20], vec![0; 1 << 16]);
    for code in codes() {
        let (matcher, dematcher) = (
            Matcher::new(&code, options).unwrap(),
            Dematcher::new(&code, options).unwrap(),
        );
        for (mut matcher, mut dematcher) in
            [(matcher.clone(), dematcher.clone()), (matcher, dematcher)]
        {
            let count = allocations(|| {
                let mut length = matcher.process(&data, &mut symbols).unwrap().produced;
                let end = matcher.finish(&mut symbols[length..]);
                assert_eq!(end.status, Status::Done);
                length += end.produced;
                symbols[length / 2] = 999;
                let progress = dematcher.process(&symbols[..length], &mut back).unwrap();
                assert_eq!(progress.consumed, length);
            });
            assert_eq!(count, 0, "{code:?}");
            assert_eq!(back[..5000], data[..5000], "{code:?}");
        }
    }
}

#[test]
fn frames_allocate_nothing_even_as_clones() {
    for code in codes().filter(|code| code.frame().is_some()) {
        let matcher = FrameMatcher::new(&code).unwrap();
        let (size, mut valid) = (matcher.size(), [false; 72]);
        let (data, mut symbols) = (random_bytes(9 * size.bits), vec![0u16; 72 * size.symbols]);
        let mut back = vec![0; data.len()];
        for mut matcher in [matcher.clone(), matcher] {
            let count = allocations(|| {
                matcher.match_frames(&data, &mut symbols).unwrap();
                matcher
                    .dematch_frames(&symbols, &mut back, &mut valid)
                    .unwrap();
            });
            assert_eq!((count, &back), (0, &data), "{code:?}");
        }
    }
}

#[test]
fn ldpc_codes_allocate_only_in_their_first_decoding() {
    let names = [
        "nr:100,700",
        "wifi:648,3/4",
        "dvb-s2:16200,8/9",
        "alist:tests/golden/ldpc.alist",
    ];
    for name in names {
        let mut code = Ldpc::new(name).unwrap();
        let (mut messages, mut codewords) = (vec![1; 3 * code.k()], vec![0; 3 * code.n()]);
        assert_eq!(
            allocations(|| code.encode(&messages, &mut codewords).unwrap()),
            0
        );

        code.decode(&[], &mut [], &mut []).unwrap();
        let llrs = Vec::from_iter(codewords.iter().map(|&bit| 4.0 - 8.0 * f32::from(bit)));
        let outcomes = &mut [Default::default(); 3];
        assert_eq!(
            allocations(|| code.decode(&llrs, &mut messages, outcomes).unwrap()),
            0
        );
    }
}

#[test]
fn a_layout_allocates_only_in_its_first_calls() {
    let mut layout = PasLayout::new(&PasOptions::new(96, 72, 60).qam(64)).unwrap();
    let (mut codeword, mut samples, mut llrs) = ([0; 96], [0.0; 32], [0.0; 96]);
    let mut calls = || {
        layout.shape(&[1; 60], &mut codeword[..72]).unwrap();
        layout.modulate(&codeword, &mut samples).unwrap();
        layout.llrs(&samples, 10.0, &mut llrs).unwrap();
        layout
            .deshape(&codeword[..72], &mut [0; 60], &mut [false])
            .unwrap();
    };
    calls();
    assert_eq!(allocations(calls), 0);
}
