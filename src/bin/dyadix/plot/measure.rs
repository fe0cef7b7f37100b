//! The plot of `measure`: the density of the received samples, with gain, phase and offset undone.

use dyadix::measure::{Measurement, Signal};

use super::{Density, Figure, Panel, Series, Style};

pub fn figure(all: &[Measurement], received: Signal, is_complex: bool) -> Figure {
    let panel = |found: &Measurement| {
        let samples = || found.corrected(received);
        // The square holds all but the furthest thousandth of the first samples.
        let mut sizes = Vec::from_iter(samples().take(1 << 16).map(|[i, q]| i.abs().max(q.abs())));
        sizes.sort_by(f64::total_cmp);
        let reach = 1.15 * sizes[sizes.len() - 1 - sizes.len() / 1000];
        let bins = (found.samples.isqrt() / if is_complex { 4 } else { 1 }).clamp(64, 180);
        let place = |part: f64| {
            (part.abs() < reach).then(|| ((part / reach + 1.0) / 2.0 * bins as f64) as usize % bins)
        };
        let mut rows = vec![vec![0; bins]; bins];
        for (column, row) in samples().filter_map(|[i, q]| place(i).zip(place(q))) {
            rows[row][column] += 1;
        }
        let mut title = format!(
            "SNR {:.2} dB, GMI {:.3} bit, NGMI {:.4}",
            found.snr_db, found.gmi, found.ngmi
        )
        .replace('-', "−");
        if all.len() > 1 {
            title = format!("Polarisation {}: {title}", found.polarisation);
        }
        if is_complex {
            let (x_label, density) = ("in-phase".into(), Some(Density { reach, rows }));
            return Panel {
                title,
                x_label,
                y_label: Some("quadrature"),
                density,
                ..Panel::default()
            };
        }
        let width = 2.0 * reach / bins as f64;
        let point = |(&count, bin): (&u64, u8)| {
            (
                (f64::from(bin) + 0.5) * width - reach,
                count as f64 / found.samples as f64 / width,
            )
        };
        let points = rows[bins / 2].iter().zip(0..).map(point);
        let points = points.skip_while(|point| point.1 == 0.0);
        let series = Series::new("probability density", Style::Limit, points);
        Panel {
            title,
            x_label: "amplitude".into(),
            series: vec![series],
            ..Panel::default()
        }
    };
    Figure {
        title: format!("Received constellation of {} points", all[0].points),
        panels: all.iter().map(panel).collect(),
    }
}
