//! The report of `simulate` and `merge`.

use dyadix::channel::Channel;
use dyadix::sim::SimulationReport;
use serde::Serialize;

use super::layout::{Facts, SymbolTable, figure, grid};
use super::{Column, Report, channel_name, describe_channel, pas_suffix, rate_unit};
use crate::diagnostics::counted;

const UNCODED: &str = "This link is uncoded, so many errors are normal. dyadix link simulates one with an FEC code.\n";

// What each error rate counts.
const SYMBOLS: &str = "wrong decisions";
const LABEL_BITS: &str = "wrong bits in the labels of the decisions, as textbooks count them";
const BITS: &str = "wrong data bits, after the dematcher";
const FRAMES: &str = "frames with a wrong data bit";

#[derive(Serialize)]
pub struct Simulated {
    #[serde(flatten)]
    pub report: SimulationReport,
}

impl Report for Simulated {
    const COLUMNS: &'static [Column] = &[
        Column::new("snr_db").shown("SNR/dB"),
        Column::new("entropy").shown("entropy").if_varied(),
        Column::new("block").shown("block"),
        Column::at("frame_bits", "/parameters/frame_bits").shown("K"),
        Column::at("frame_symbols", "/parameters/frame_symbols").shown("N"),
        Column::new("symbols"),
        Column::new("rate").shown("rate"),
        Column::new("mutual_information")
            .shown("mutual inf.")
            .means("measured between one symbol and its output"),
        Column::at("mutual_information_low", "/mutual_information_interval/0"),
        Column::at("mutual_information_high", "/mutual_information_interval/1"),
        Column::new("information_rate")
            .shown("inf. rate")
            .means("the information rate of the code"),
        Column::new("information_rate_exact")
            .shown("exact")
            .means(super::EXACT),
        Column::new("capacity").shown("capacity"),
        Column::new("mean_cost"),
        Column::new("mean_weight"),
        Column::at("symbol_errors", "/counts/symbol_errors").shown("errors"),
        Column::new("symbol_error_rate").shown("SER").means(SYMBOLS),
        Column::at("symbol_error_rate_low", "/symbol_error_rate_interval/0"),
        Column::at("symbol_error_rate_high", "/symbol_error_rate_interval/1"),
        Column::at("bits", "/counts/bits"),
        Column::at("bit_errors", "/counts/bit_errors"),
        Column::new("bit_error_rate").shown("BER").means(BITS),
        Column::at("bit_error_rate_low", "/bit_error_rate_interval/0"),
        Column::at("bit_error_rate_high", "/bit_error_rate_interval/1"),
        Column::at("frames", "/counts/frames"),
        Column::at("frame_errors", "/counts/frame_errors"),
        Column::new("frame_error_rate").shown("FER").means(FRAMES),
        Column::at("frame_error_rate_low", "/frame_error_rate_interval/0"),
        Column::at("frame_error_rate_high", "/frame_error_rate_interval/1"),
        Column::new("p_value")
            .shown("p-value")
            .means("of the test that the symbols fit the code; uniform on 0 to 1 if they do"),
        Column::new("match_bits_per_second"),
        Column::new("dematch_bits_per_second"),
        Column::new("symbols_per_second"),
        Column::at("fingerprint", "/parameters/fingerprint"),
        Column::new("matcher").shown("matcher").if_varied(),
        Column::new("rate_loss"),
        Column::new("mean_energy"),
        Column::new("energy_gap_db"),
        Column::new("kurtosis"),
        Column::new("bmd_rate"),
        Column::new("ngmi"),
        Column::new("gmi")
            .shown("GMI")
            .means("the rate of bit-metric decoding, as measured"),
        Column::at("gmi_low", "/gmi_interval/0"),
        Column::at("gmi_high", "/gmi_interval/1"),
        Column::new("label_bit_error_rate")
            .shown("label BER")
            .means(LABEL_BITS),
        Column::at(
            "label_bit_error_rate_low",
            "/label_bit_error_rate_interval/0",
        ),
        Column::at(
            "label_bit_error_rate_high",
            "/label_bit_error_rate_interval/1",
        ),
    ];

    fn warnings(&self) -> &[String] {
        &self.report.warnings
    }

    fn text(&self) -> String {
        let parts = [
            self.heading().text(),
            self.pmfs(),
            self.rates().text(),
            self.errors(),
            self.speeds().text(),
        ];
        parts.join("\n")
    }

    fn title(&self) -> String {
        let (name, unit) = (
            channel_name(self.channel()) + self.pas_suffix(),
            rate_unit(Some(self.channel())),
        );
        let size = self.size();
        format!(
            "{name}; {size} at each point; rates in {unit}\n{}{}",
            super::signs_note(self.report.metrics.as_ref()),
            UNCODED.trim_end()
        )
    }
}

impl Simulated {
    pub fn channel(&self) -> &Channel {
        &self.report.parameters.channel
    }

    pub fn pas_suffix(&self) -> &'static str {
        pas_suffix(self.report.metrics.as_ref())
    }

    /// The symbols sent, and the seeds.
    fn size(&self) -> String {
        let runs = &self.report.parameters.runs;
        let mut seeds = Vec::from_iter(runs.iter().map(|run| run.seed));
        seeds.dedup();
        let seeds = match seeds[..] {
            [seed] => format!("seed {seed}"),
            _ => counted(seeds.len(), "seed"),
        };
        format!("{} with {seeds}", counted(self.report.symbols, "symbol"))
    }

    fn heading(&self) -> Facts {
        let parameters = &self.report.parameters;
        let code = match (
            parameters.frame_bits.zip(parameters.frame_symbols),
            parameters.block,
        ) {
            (Some((bits, symbols)), _) => super::describe_frames(bits, symbols),
            (_, Some(block)) => format!("blocks of {}", counted(block, "symbol")),
            _ => "words of varying length".into(),
        };
        let mut facts = Facts::default();
        facts.add(
            "channel",
            describe_channel(self.channel()) + self.pas_suffix(),
        );
        facts.add("code", code);
        if let Some(matcher) = self
            .report
            .matcher
            .filter(|_| parameters.frame_bits.is_some())
        {
            facts.add("matcher", matcher.to_string());
        }
        facts.add("fingerprint", &parameters.fingerprint);
        facts.add("sent", self.size());
        facts
    }

    fn pmfs(&self) -> String {
        let report = &self.report;
        let mut table = SymbolTable::new(report.expected_pmf.alphabet());
        table.figures("expected", report.expected_pmf.probabilities());
        table.figures("empirical", &report.empirical_pmf);
        table.text()
    }

    fn rates(&self) -> Facts {
        let report = &self.report;
        let unit = rate_unit(Some(self.channel()));
        let fit = match report.degrees_of_freedom {
            0 => "none: the run is too short for a test".into(),
            degrees => format!(
                "{} (χ² = {:.1} on {} of freedom)",
                figure(report.p_value),
                report.chi_square,
                counted(degrees, "degree")
            ),
        };
        let bound = if report.information_rate_exact {
            ""
        } else {
            " or more"
        };
        let measured = |bounds| format!("{unit} (95 %: {})", interval(bounds));
        let mut facts = Facts::default();
        facts.add("p-value of the fit", fit);
        super::add_shaping(&mut facts, report.rate, report.metrics.as_ref(), unit);
        facts.figure(
            "mutual information",
            report.mutual_information,
            &measured(report.mutual_information_interval),
        );
        facts.figure(
            "information rate",
            report.information_rate,
            &format!("{unit}{bound}"),
        );
        facts.figure("capacity", report.capacity, unit);
        if let Some(bounds) = report.gmi_interval {
            facts.figure("GMI", report.gmi, &measured(bounds));
        }
        if let Some(metrics) = report.metrics {
            super::add_bmd_rate(&mut facts, self.channel(), metrics.bmd_rate);
            facts.figure("NGMI", metrics.ngmi, "");
        }
        facts.figure("mean cost", report.mean_cost, "per symbol");
        facts.figure("mean weight", report.mean_weight, "per symbol");
        facts
    }

    fn errors(&self) -> String {
        let (report, counts) = (&self.report, &self.report.counts);
        let rows = [
            (
                "symbols",
                SYMBOLS,
                [counts.symbols, counts.symbol_errors],
                Some(report.symbol_error_rate_interval),
            ),
            (
                "label bits",
                LABEL_BITS,
                [counts.label_bits, counts.label_bit_errors],
                report.label_bit_error_rate_interval,
            ),
            (
                "bits",
                BITS,
                [counts.bits, counts.bit_errors],
                Some(report.bit_error_rate_interval),
            ),
            (
                "frames",
                FRAMES,
                [counts.frames, counts.frame_errors],
                report.frame_error_rate_interval,
            ),
        ];
        let headings = ["", "sent", "wrong", "error rate", "95 % interval"];
        let (mut columns, mut legend) = (
            headings.map(|heading| vec![heading.to_owned()]),
            Facts::default(),
        );
        for (unit, meaning, [sent, wrong], bounds) in rows {
            let Some(bounds) = bounds else { continue };
            let rate = figure(wrong as f64 / sent.max(1) as f64);
            let cells = [
                unit.into(),
                sent.to_string(),
                wrong.to_string(),
                rate,
                interval(bounds),
            ];
            columns
                .iter_mut()
                .zip(cells)
                .for_each(|(column, cell)| column.push(cell));
            legend.add(unit, meaning);
        }
        if self.channel().is_noiseless() {
            return grid(&columns[..4]);
        }
        let spread = report.error_spread.map_or_else(String::new, |spread| {
            format!(
                "\nOne wrong symbol damages {:.1} bits on average and at most {}; {:.0} % shift all \
                 later bits.\n",
                spread.mean_bits,
                spread.max_bits,
                100.0 * spread.slip_rate
            )
        });
        let shifts = match counts.may_shift() {
            true => {
                "The interval for bits is wide, as one error can spoil a stream of 65,536 symbols.\n"
            }
            false => "",
        };
        format!(
            "{}\n{}{UNCODED}{shifts}{spread}",
            grid(&columns),
            legend.text()
        )
    }

    fn speeds(&self) -> Facts {
        let report = &self.report;
        let speed = |per_second: f64, unit| format!("{:8.1} {unit}/s per thread", per_second / 1e6);
        let mut facts = Facts::default();
        facts.add("match", speed(report.match_bits_per_second, "Mbit"));
        if !matches!(self.channel(), Channel::Dnc(_)) {
            facts.add("noise", speed(report.channel_symbols_per_second, "Msymbol"));
            facts.add(
                "decisions",
                speed(report.decision_symbols_per_second, "Msymbol"),
            );
        }
        facts.add("dematch", speed(report.dematch_bits_per_second, "Mbit"));
        facts.add("whole chain", speed(report.symbols_per_second, "Msymbol"));
        facts
    }
}

fn interval([low, high]: [f64; 2]) -> String {
    format!("{} to {}", figure(low), figure(high))
}
