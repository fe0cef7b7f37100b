//! The constellations that have names.

use std::f64::consts::TAU;

use super::labels::Labels;
use super::points::Points;
use crate::{Error, Result, limits};

/// DVB-S2's APSK in the order of its labels: the ring of each point, and its angle in steps of 7.5°.
#[rustfmt::skip]
const APSK_16: [(usize, i32); 16] = [
    (1, 6), (1, -6), (1, 18), (1, -18), (1, 2), (1, -2), (1, 22), (1, -22),
    (1, 10), (1, -10), (1, 14), (1, -14), (0, 6), (0, -6), (0, 18), (0, -18),
];
#[rustfmt::skip]
const APSK_32: [(usize, i32); 32] = [
    (1, 6), (1, 10), (1, -6), (1, -10), (1, 18), (1, 14), (1, -18), (1, -14),
    (2, 3), (2, 9), (2, -6), (2, -12), (2, 18), (2, 12), (2, -21), (2, -15),
    (1, 2), (0, 6), (1, -2), (0, -6), (1, 22), (0, 18), (1, -22), (0, -18),
    (2, 0), (2, 6), (2, -3), (2, -9), (2, 21), (2, 15), (2, 24), (2, -18),
];

/// The families, each with the sizes that it has.
const FAMILIES: [(&str, &str); 4] = [
    ("qam", "4, 16, 32, 64, 128, 256, 512 or 1024"),
    ("psk", "from 2 to 1024"),
    ("apsk", "16 or 32"),
    ("pam", "from 2 to 1024"),
];

pub(super) fn read(name: &str) -> Result<(Points, Labels)> {
    let (family, size) = name.split_once(':').unwrap_or((name, ""));
    let is_named = |known: &(&str, _)| known.0.eq_ignore_ascii_case(family.trim());
    let Some((family, sizes)) = FAMILIES.into_iter().find(is_named) else {
        return Err(Error::options(format!(
            "'{name}' is no constellation; they are qam:M, psk:M, apsk:16, apsk:32 and pam:M"
        )));
    };
    match (family, size.trim().parse().unwrap_or(0)) {
        ("qam", size @ (4 | 16 | 32 | 64 | 128 | 256 | 512 | 1024)) => qam(size),
        ("psk", size @ 2..=limits::POINTS) => {
            let points = Vec::from_iter((0..size).map(|i| polar(1.0, i as f64 / size as f64)));
            Ok((Points::complex(&points)?, Labels::gray(size)?))
        }
        ("apsk", 16) => apsk(&APSK_16, &[1.0, 2.85]),
        ("apsk", 32) => apsk(&APSK_32, &[1.0, 2.84, 5.27]),
        ("pam", size @ 2..=limits::POINTS) => {
            let levels = Vec::from_iter((0..size).map(|level| level as f64));
            Ok((Points::real(&levels)?, Labels::gray(size)?))
        }
        _ => Err(Error::options(format!(
            "there is no '{name}': in {family}:M, M must be {sizes}"
        ))),
    }
}

/// A grid of odd integers, column by column, with a Gray label for each axis. If it is twice as
/// wide as high, its outer columns move to the top and the bottom, which makes a cross.
pub(super) fn qam(size: usize) -> Result<(Points, Labels)> {
    let height = 1 << (size.ilog2() / 2);
    let (width, arm) = (size / height, height as f64 / 2.0);
    let level = |index: usize, count: usize| (2 * index + 1) as f64 - count as f64;
    let point = |symbol| {
        let (x, y) = (
            level(symbol / height, width),
            level(symbol % height, height),
        );
        let [a, b] = match (x.abs(), y.abs()) {
            (a, b) if a < 3.0 * arm => [a, b],
            (a, b) if b > arm => [a - 2.0 * arm, 4.0 * arm - b],
            (a, b) => [4.0 * arm - a, b + 2.0 * arm],
        };
        [a.copysign(x), b.copysign(y)]
    };
    let points = Points::complex(&Vec::from_iter((0..size).map(point)))?;
    Ok((points, Labels::gray(width)?.by(Labels::gray(height)?)?))
}

fn apsk(table: &[(usize, i32)], radii: &[f64]) -> Result<(Points, Labels)> {
    let point = |&(ring, angle): &(usize, i32)| polar(radii[ring], f64::from(angle) / 48.0);
    let points = Points::complex(&Vec::from_iter(table.iter().map(point)))?;
    let labels = Labels::from_table(&Vec::from_iter(0..table.len() as u16))?;
    Ok((points, labels))
}

/// Points on an axis lie exactly on it.
fn polar(radius: f64, turns: f64) -> [f64; 2] {
    let unit = [libm::cos(TAU * turns), libm::sin(TAU * turns)];
    unit.map(|part| {
        if part.abs() < 1e-12 {
            0.0
        } else {
            radius * part
        }
    })
}
