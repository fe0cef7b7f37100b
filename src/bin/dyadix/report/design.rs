//! The report of `design`.

use dyadix::Codebook;
use dyadix::channel::{Channel, CostLimit};
use dyadix::design::{DesignReport, Hint, TreeLayer};
use dyadix::modem::SignalSet;
use serde::Serialize;

use super::layout::{Facts, SymbolTable, figure, grid};
use super::{
    Column, PER_SAMPLE, Report, axes, channel_name, describe_channel, gap_to_shannon_db,
    pas_suffix, rate_unit,
};
use crate::diagnostics::counted;

/// The most words that the report lists.
const LISTED_WORDS: usize = 16;

#[derive(Serialize)]
pub struct Designed<'a> {
    #[serde(skip)]
    pub channel: Option<Channel>,
    #[serde(skip)]
    pub limit: Option<&'a CostLimit>,
    #[serde(skip)]
    pub code: Code,
    #[serde(flatten)]
    pub report: DesignReport,
}

/// What the report shows of a codebook, which may be too large to keep.
pub struct Code {
    pub description: String,
    points: Option<Vec<f64>>,
    set: Option<SignalSet>,
    /// The whole code, if it is small.
    words: Option<String>,
}

impl Code {
    pub fn of(codebook: &Codebook) -> Self {
        Self {
            description: describe_code(codebook),
            points: codebook.points().map(Vec::from),
            set: codebook.signal_set().cloned(),
            words: words(codebook),
        }
    }
}

impl Report for Designed<'_> {
    const COLUMNS: &'static [Column] = &[
        Column::new("snr_db").shown("SNR/dB"),
        Column::new("entropy").shown("entropy").if_varied(),
        Column::new("block").shown("block"),
        Column::new("words").shown("words"),
        Column::new("longest_codeword"),
        Column::new("frame_bits").shown("K"),
        Column::new("frame_symbols").shown("N"),
        Column::new("rate").shown("rate"),
        Column::new("divergence")
            .shown("divergence")
            .means(super::DIVERGENCE),
        Column::new("ccdm_divergence")
            .shown("of CCDM")
            .means("the divergence of constant-composition matching on such frames"),
        Column::new("sphere_divergence")
            .shown("least")
            .means("the least divergence of any matcher on such frames"),
        Column::new("sphere_divergence_exact"),
        Column::new("information_rate")
            .shown("information")
            .means("the information rate of the code over the channel"),
        Column::new("information_rate_exact")
            .shown("exact")
            .means(super::EXACT),
        Column::new("capacity").shown("capacity"),
        Column::new("gap")
            .shown("gap")
            .means("the capacity less the information rate"),
        Column::new("mean_cost").shown("mean cost"),
        Column::new("mean_weight"),
        Column::new("fingerprint"),
        Column::new("matcher").shown("matcher").if_varied(),
        Column::new("rate_loss")
            .shown("rate loss")
            .means(super::RATE_LOSS),
        Column::new("mean_energy"),
        Column::new("energy_gap_db"),
        Column::new("kurtosis"),
        Column::new("bmd_rate")
            .shown("BMD rate")
            .means(super::BMD_RATE),
        Column::new("ngmi"),
        Column::new("precision").shown("precision").if_varied(),
        Column::new("max_energy"),
        Column::new("table_bytes"),
        Column::new("gain_db")
            .shown("gain/dB")
            .rounded(1.0, 3)
            .means("the SNR saved against uniform points, at the same BMD rate"),
        Column::new("table_bits")
            .shown("address")
            .means("the bits of the longest address in a tree")
            .if_varied(),
        Column::new("entry_bits")
            .shown("entry")
            .means("the bits of its longest entry")
            .if_varied(),
        Column::new("storage_bits")
            .shown("storage/bit")
            .means(super::STORAGE)
            .if_varied(),
    ];

    fn warnings(&self) -> &[String] {
        &self.report.warnings
    }

    fn lightened(mut self) -> Self {
        self.report.lengths = None;
        self
    }

    fn text(&self) -> String {
        let mut heading = Facts::default();
        if let Some(channel) = &self.channel {
            heading.add(
                "channel",
                describe_channel(channel) + pas_suffix(Some(&self.report.metrics)),
            );
        }
        heading.add("code", &self.code.description);
        if self.report.frame_bits.is_some() {
            heading.add("matcher", self.describe_matcher());
        }
        if let Some(layers) = &self.report.layers {
            let shape =
                |it: &TreeLayer| format!("({}, {}, {})", it.fields, it.parent_bits, it.data_bits);
            let run = |run: &[TreeLayer]| match run.len() {
                1 => shape(&run[0]),
                count => format!("{count} × {}", shape(&run[0])),
            };
            let runs = Vec::from_iter(layers.chunk_by(|a, b| a == b).map(run)).join(", ");
            heading.add(
                "layers",
                format!("{runs}, from the top, as (fields, parent bits, data bits)"),
            );
        }
        heading.add("fingerprint", &self.report.fingerprint);
        let parts = [
            Some(heading.text()),
            Some(self.symbols().text()),
            self.code.words.clone(),
            Some(self.figures().text()),
            self.report.hint.map(|hint| self.advice(hint)),
        ];
        Vec::from_iter(parts.into_iter().flatten()).join("\n")
    }

    fn title(&self) -> String {
        let unit = unit_of(self.channel.as_ref(), &self.report);
        format!(
            "{}; rates in {unit}\n{}",
            source_name(self.channel.as_ref(), &self.report),
            super::signs_note(Some(&self.report.metrics))
        )
    }
}

impl Designed<'_> {
    fn describe_matcher(&self) -> String {
        let report = &self.report;
        let parts = [
            Some(report.matcher.to_string()),
            report
                .max_energy
                .map(|most| format!("energy at most {most}")),
            report.precision.map(|bits| format!("precision {bits}")),
            (report.table_bytes > 0)
                .then(|| format!("{} KiB of tables", report.table_bytes.div_ceil(1024))),
            report
                .storage_bits
                .map(|bits| format!("{bits} bits of ROM in hardware")),
        ];
        Vec::from_iter(parts.into_iter().flatten()).join(", ")
    }

    fn symbols(&self) -> SymbolTable {
        let mut table = SymbolTable::new(self.report.symbol_pmf.alphabet());
        if let Some(points) = &self.code.points {
            table.figures("point", points);
        }
        if let Some(set) = &self.code.set {
            table.signals(set);
        }
        if let Some(Channel::Dnc(dnc)) = &self.channel {
            table.given("weight", dnc.weights());
        }
        if let Some(limit) = self.limit {
            table.given("cost", limit.costs());
        }
        if let Some(counts) = &self.report.composition {
            table.add("count", |symbol| counts[symbol].to_string());
        }
        table.figures("target", self.report.target_pmf.probabilities());
        table.figures("achieved", self.report.symbol_pmf.probabilities());
        table
    }

    fn figures(&self) -> Facts {
        let report = &self.report;
        let channel = self.channel.as_ref();
        let (unit, per_use) = (unit_of(channel, report), unit_of(None, report));
        let mut facts = Facts::default();
        super::add_shaping(&mut facts, report.rate, Some(&report.metrics), unit);
        facts.figure("divergence", report.divergence, per_use);
        facts.figure("  of CCDM", report.ccdm_divergence, per_use);
        if report.frame_bits.is_some() && report.ccdm_divergence.is_none() {
            facts.add("  of CCDM", "none: no composition carries that many bits");
        }
        let sphere_unit = match report.sphere_divergence_exact {
            Some(false) => &format!("{per_use}, estimated"),
            _ => per_use,
        };
        facts.figure("  least possible", report.sphere_divergence, sphere_unit);
        facts.figure("mean cost", report.mean_cost, "per symbol");
        facts.figure("mean weight", report.mean_weight, "per symbol");
        let (Some(channel), Some(information), Some(capacity), Some(gap)) = (
            channel,
            report.information_rate,
            report.capacity,
            report.gap,
        ) else {
            return facts;
        };
        let (at_least, at_most) = match report.information_rate_exact {
            Some(true) => ("", ""),
            _ => (" or more", " or less"),
        };
        let share = match capacity {
            0.0 => String::new(),
            _ => format!(" ({:.2} %)", 100.0 * gap / capacity),
        };
        facts.figure(
            "information rate",
            information,
            &format!("{unit}{at_least}"),
        );
        facts.figure("capacity", capacity, unit);
        facts.figure("gap to capacity", gap, &format!("{unit}{share}{at_most}"));
        if let Some(snr_db) = report.snr_db.filter(|_| information > 0.0) {
            let gap = gap_to_shannon_db(snr_db, information / axes(channel));
            facts.add("Shannon limit", format!("{gap:.4} dB away{at_most}"));
        }
        super::add_bmd_rate(&mut facts, channel, report.metrics.bmd_rate);
        if let Some(gain) = report.gain_db {
            facts.add(
                "gain over uniform",
                format!("{gain:.4} dB at this BMD rate"),
            );
        }
        facts.figure("NGMI", report.metrics.ngmi, "");
        facts
    }

    fn advice(&self, hint: Hint) -> String {
        let (what, value) = match hint.gap {
            Some(gap) => ("gap", format!("{} or less", figure(gap))),
            None => ("divergence", figure(hint.divergence)),
        };
        format!("--block {} would cut the {what} to {value}.\n", hint.block)
    }
}

/// The unit of its rates; without the `channel`, that of its divergences.
pub fn unit_of(channel: Option<&Channel>, report: &DesignReport) -> &'static str {
    report
        .symbols_per_sample
        .map_or(rate_unit(channel), |_| PER_SAMPLE)
}

/// What a design is for, without its SNR.
pub fn source_name(channel: Option<&Channel>, report: &DesignReport) -> String {
    let symbols = report.symbol_pmf.alphabet();
    match (channel, report.metrics.mean_energy) {
        (Some(channel), _) => channel_name(channel) + pas_suffix(Some(&report.metrics)),
        _ if report.symbols_per_sample == Some(1) => format!("Shaping of {symbols} points"),
        (_, Some(_)) => format!("Shaping of {}", counted(symbols, "amplitude")),
        _ => format!("Target on {}", counted(symbols, "symbol")),
    }
}

/// The table of a small code.
fn words(codebook: &Codebook) -> Option<String> {
    if !(1..=LISTED_WORDS).contains(&codebook.words().count()) {
        return None;
    }
    let mut columns = [vec!["bits".to_owned()], vec!["symbols".to_owned()]];
    for word in codebook.words() {
        let symbols = word.symbols().iter().map(u16::to_string);
        columns[0].push(word.codeword());
        columns[1].push(Vec::from_iter(symbols).join(" "));
    }
    let fits = columns.iter().flatten().all(|cell| cell.len() <= 60);
    fits.then(|| grid(&columns))
}

/// The kind and size of a code, in a few words.
fn describe_code(codebook: &Codebook) -> String {
    if let Some(frame) = codebook.frame() {
        return super::describe_frames(frame.bits, frame.symbols);
    }
    let symbols = span(codebook.words().map(|word| word.symbols().len()), "symbol");
    let bits = codebook.words().map(|word| word.codeword_len() as usize);
    let (words, bits) = (codebook.words().count(), span(bits, "bit"));
    format!("{words} words of {symbols}, codewords of {bits}")
}

fn span(lengths: impl Iterator<Item = usize>, noun: &str) -> String {
    let widen = |(least, most): (usize, usize), length| (least.min(length), most.max(length));
    match lengths.fold((usize::MAX, 0), widen) {
        (least, most) if least == most => counted(most, noun),
        (least, most) => format!("{least} to {most} {noun}s"),
    }
}
