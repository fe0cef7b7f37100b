//! The caller's buffers against pages that fault, so that any access beyond them ends the test.

#![cfg(unix)]
#![allow(unsafe_code)]

use std::{ptr, slice};

use dyadix::design::Precision;
use dyadix::{
    Codebook, Dematcher, Designer, FrameMatcher, Matcher, MatcherKind, Pmf, Status, StreamOptions,
    Symbol, match_bytes, pack_bits, unpack_bits,
};

use super::{mb4, random_bytes};

/// A multiple of every page size, and more than any buffer here.
const SPAN: usize = 1 << 20;

#[derive(Clone, Copy)]
enum Side {
    Start,
    End,
}

/// A span of memory between two that may not be touched.
struct Guarded(*mut u8);

impl Guarded {
    fn new() -> Self {
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
        // SAFETY: this maps fresh memory, and opens the middle of it.
        unsafe {
            let all = libc::mmap(ptr::null_mut(), 3 * SPAN, libc::PROT_NONE, flags, -1, 0);
            assert_ne!(all, libc::MAP_FAILED);
            let middle = all.byte_add(SPAN);
            assert_eq!(
                libc::mprotect(middle, SPAN, libc::PROT_READ | libc::PROT_WRITE),
                0
            );
            Self(middle.cast())
        }
    }

    /// A buffer that touches a guard on this side.
    fn buffer<S: Symbol>(&mut self, len: usize, side: Side) -> &mut [S] {
        // SAFETY: the span is open, aligned and borrowed, and any bytes are symbols.
        let all = unsafe { slice::from_raw_parts_mut(self.0.cast(), SPAN / size_of::<S>()) };
        match side {
            Side::Start => &mut all[..len],
            Side::End => &mut all[SPAN / size_of::<S>() - len..],
        }
    }

    fn copy<S: Symbol>(&mut self, items: &[S], side: Side) -> &[S] {
        let buffer = self.buffer(items.len(), side);
        buffer.copy_from_slice(items);
        buffer
    }
}

impl Drop for Guarded {
    fn drop(&mut self) {
        // SAFETY: this is the mapping of `new`, and nothing borrows it.
        unsafe { libc::munmap(self.0.sub(SPAN).cast(), 3 * SPAN) };
    }
}

/// Neighbouring sizes, so that the vector loops end at every distance from the guard.
fn cases() -> impl Iterator<Item = (usize, Side)> {
    let sizes = (0..40).chain(250..330).chain([4096, 20_001]);
    sizes.flat_map(|size| [(size, Side::Start), (size, Side::End)])
}

fn streams<S: Symbol>(code: &Codebook) {
    let (mut input, mut output) = (Guarded::new(), Guarded::new());
    let options = StreamOptions::new().scramble(1);
    let mut matcher = Matcher::<S>::new(code, options).unwrap();
    let mut dematcher = Dematcher::<S>::new(code, options).unwrap();
    for (size, side) in cases() {
        let data = random_bytes(size);
        let expected: Vec<S> = match_bytes(code, &data, options).unwrap();

        let symbols = output.buffer(expected.len(), side);
        let bulk = matcher.process(input.copy(&data, side), symbols).unwrap();
        assert_eq!(
            matcher.finish(&mut symbols[bulk.produced..]).status,
            Status::Done
        );
        assert!(*symbols == expected, "{code:?}, {size} bytes");

        let back = output.buffer(size, side);
        let bulk = dematcher
            .process(input.copy(&expected, side), back)
            .unwrap();
        assert_eq!(
            dematcher.finish(&mut back[bulk.produced..]).unwrap().status,
            Status::Done
        );
        assert!(*back == data, "{code:?}, {size} bytes");

        matcher.reset();
        dematcher.reset();
    }
}

#[test]
fn streams_stay_within_exact_buffers() {
    let mb =
        |amplitudes, entropy| Designer::new(Pmf::maxwell_boltzmann(amplitudes, entropy).unwrap());
    for design in [
        mb4().block(4).max_len(12),
        mb4().block(3),
        mb4().words(200),
        mb4().frame_symbols(24),
        mb(2, 0.8).block(8),
        mb(2, 0.5).block(11),
        mb(3, 1.4).block(5),
        mb(8, 2.5).block(4),
        mb(16, 3.5).block(2),
        mb(100, 5.0),
    ] {
        let code = design.codebook().unwrap();
        streams::<u8>(&code);
        streams::<u16>(&code);
    }
}

#[test]
fn frames_stay_within_exact_buffers() {
    let (mut input, mut output) = (Guarded::new(), Guarded::new());
    let brim_full = Designer::new(Pmf::new([1.0; 3]).unwrap()).frame_symbols(80);
    let ccdm = mb4().matcher(MatcherKind::Ccdm).frame_symbols(67);
    let exact = ccdm.clone().precision(Precision::Exact);
    let oess = mb4().matcher(MatcherKind::Oess).frame_symbols(37);
    let exact_oess = oess.clone().precision(Precision::Exact);
    for design in [
        mb4().frame_symbols(37),
        brim_full,
        ccdm,
        exact,
        oess,
        exact_oess,
        mb4().matcher(MatcherKind::Tree).frame_symbols(36),
    ] {
        let mut matcher = FrameMatcher::<u8>::new(&design.codebook().unwrap()).unwrap();
        let size = matcher.size();
        for (frames, side) in cases().filter(|case| case.0 < 5000) {
            let mut data = random_bytes((frames * size.bits).div_ceil(8));
            let spare = 8 * data.len() - frames * size.bits;
            data.last_mut()
                .into_iter()
                .for_each(|last| *last &= 0xff << spare);

            let symbols = output.buffer(frames * size.symbols, side);
            matcher
                .match_frames(input.copy(&data, side), symbols)
                .unwrap();
            let (back, mut valid) = (input.buffer(data.len(), side), vec![false; frames]);
            matcher.dematch_frames(symbols, back, &mut valid).unwrap();
            assert!(*back == data && !valid.contains(&false), "{frames} frames");
        }
    }
}

#[test]
fn packing_stays_within_exact_buffers() {
    let (mut input, mut output) = (Guarded::new(), Guarded::new());
    for (size, side) in cases() {
        let bits: Vec<u8> = random_bytes(size).iter().map(|byte| byte & 1).collect();
        let packed = output.buffer(size.div_ceil(8), side);
        pack_bits(input.copy(&bits, side), packed).unwrap();
        let back = input.buffer(size, side);
        back.fill(2);
        unpack_bits(packed, back).unwrap();
        assert_eq!(*back, bits);
    }
}
