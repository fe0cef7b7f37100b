//! The report of `compare`.

use dyadix::sim::Comparison;

use super::design::{source_name, unit_of};
use super::{Column, Report};

impl Report for Comparison {
    const COLUMNS: &'static [Column] = &[
        Column::new("snr_db").shown("SNR/dB"),
        Column::new("entropy").shown("entropy").if_varied(),
        Column::new("frame_symbols").shown("N"),
        Column::new("frame_bits").shown("K"),
        Column::new("matcher").shown("matcher"),
        Column::new("rate"),
        Column::new("rate_loss")
            .shown("rate loss")
            .means(super::RATE_LOSS)
            .rounded(1.0, 5),
        Column::new("divergence")
            .shown("divergence")
            .means(super::DIVERGENCE)
            .rounded(1.0, 5),
        Column::new("mean_energy"),
        Column::new("energy_gap_db")
            .shown("gap/dB")
            .means("the energy beyond that of Maxwell-Boltzmann symbols of the same rate")
            .rounded(1.0, 3),
        Column::new("kurtosis"),
        Column::new("mean_cost").shown("mean cost"),
        Column::new("information_rate"),
        Column::new("information_rate_exact"),
        Column::new("capacity"),
        Column::new("bmd_rate")
            .shown("BMD rate")
            .means(super::BMD_RATE)
            .rounded(1.0, 4),
        Column::new("ngmi"),
        Column::new("match_bits_per_second")
            .shown("match")
            .rounded(1e6, 1),
        Column::new("dematch_bits_per_second")
            .shown("dematch")
            .rounded(1e6, 1),
        Column::new("table_bytes")
            .shown("tables/KiB")
            .rounded(1024.0, 1),
        Column::at("error_spread_mean_bits", "/error_spread/mean_bits")
            .shown("spread/bit")
            .means("from the first to the last data bit that one wrong symbol changes, on average")
            .rounded(1.0, 1),
        Column::at("error_spread_max_bits", "/error_spread/max_bits"),
        Column::new("precision").shown("precision"),
        Column::new("max_energy"),
        Column::new("fingerprint"),
        Column::new("table_bits")
            .shown("address")
            .means("the bits of the longest address in a tree"),
        Column::new("entry_bits")
            .shown("entry")
            .means("the bits of its longest entry"),
        Column::new("storage_bits")
            .shown("storage/bit")
            .means(super::STORAGE),
    ];

    fn text(&self) -> String {
        self.title()
    }

    fn title(&self) -> String {
        let channel = self.channel.as_ref();
        let (name, unit) = (
            source_name(channel, &self.report),
            unit_of(channel, &self.report),
        );
        format!(
            "{name}; rates in {unit}; speeds in Mbit/s on one thread\n{}",
            super::signs_note(Some(&self.report.metrics))
        )
    }
}
