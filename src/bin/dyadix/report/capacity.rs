//! The report of `capacity`.

use dyadix::channel::{Capacity, Channel, CostLimit};
use serde::Serialize;

use super::layout::{Facts, SymbolTable, decimals};
use super::{Column, Report, axes, channel_name, describe_channel, gap_to_shannon_db, rate_unit};

#[derive(Serialize)]
pub struct Solved<'a> {
    #[serde(skip)]
    pub channel: Channel,
    #[serde(skip)]
    pub limit: Option<&'a CostLimit>,
    #[serde(flatten)]
    pub found: Capacity,
}

impl Report for Solved<'_> {
    const COLUMNS: &'static [Column] = &[
        Column::new("snr_db").shown("SNR/dB"),
        Column::new("capacity").shown("capacity"),
        Column::new("upper_bound").shown("upper bound"),
        Column::new("mean_cost"),
        Column::new("bmd_rate")
            .shown("BMD rate")
            .means(super::BMD_RATE),
    ];

    fn warnings(&self) -> &[String] {
        &self.found.warnings
    }

    fn text(&self) -> String {
        let Self { channel, found, .. } = self;
        let rate = |value| format!("{} {}", decimals(value, 9), rate_unit(Some(channel)));
        let mut facts = Facts::default();
        facts.add("channel", describe_channel(channel));
        facts.add("capacity", rate(found.capacity));
        facts.add("upper bound", rate(found.upper_bound));
        if let Some(snr_db) = found.snr_db {
            let gap = gap_to_shannon_db(snr_db, found.capacity / axes(channel));
            facts.add("Shannon limit", format!("{gap:.4} dB away"));
        }
        super::add_bmd_rate(&mut facts, channel, found.bmd_rate);
        facts.figure("mean cost", found.mean_cost, "per symbol");

        let mut symbols = SymbolTable::new(channel.alphabet());
        if let Channel::Dnc(dnc) = channel {
            symbols.given("weight", dnc.weights());
        }
        if let Channel::Awgn(awgn) = channel {
            symbols.signals(awgn.signal_set());
        }
        if let Some(limit) = self.limit {
            symbols.given("cost", limit.costs());
        }
        symbols.figures("probability", found.pmf.probabilities());
        format!("{}\n{}", facts.text(), symbols.text())
    }

    fn title(&self) -> String {
        format!(
            "{}, in {}",
            channel_name(&self.channel),
            rate_unit(Some(&self.channel))
        )
    }
}
