//! The report of `measure`.

use dyadix::measure::Measurement;

use super::layout::Facts;
use super::{Column, Report};
use crate::diagnostics::counted;

impl Report for Measurement {
    const COLUMNS: &'static [Column] = &[
        Column::new("polarisation"),
        Column::new("sent_polarisation"),
        Column::new("samples"),
        Column::new("first_sample"),
        Column::new("delay"),
        Column::new("gain"),
        Column::new("phase"),
        Column::new("conjugate"),
        Column::new("points"),
        Column::new("label_bits"),
        Column::new("snr_db"),
        Column::at("snr_db_low", "/snr_db_interval/0"),
        Column::at("snr_db_high", "/snr_db_interval/1"),
        Column::new("evm"),
        Column::at("evm_low", "/evm_interval/0"),
        Column::at("evm_high", "/evm_interval/1"),
        Column::new("symbol_error_rate"),
        Column::at("symbol_error_rate_low", "/symbol_error_rate_interval/0"),
        Column::at("symbol_error_rate_high", "/symbol_error_rate_interval/1"),
        Column::new("bit_error_rate"),
        Column::at("bit_error_rate_low", "/bit_error_rate_interval/0"),
        Column::at("bit_error_rate_high", "/bit_error_rate_interval/1"),
        Column::new("entropy"),
        Column::new("mutual_information"),
        Column::at("mutual_information_low", "/mutual_information_interval/0"),
        Column::at("mutual_information_high", "/mutual_information_interval/1"),
        Column::new("gmi"),
        Column::at("gmi_low", "/gmi_interval/0"),
        Column::at("gmi_high", "/gmi_interval/1"),
        Column::new("ngmi"),
        Column::at("ngmi_low", "/ngmi_interval/0"),
        Column::at("ngmi_high", "/ngmi_interval/1"),
    ];

    fn warnings(&self) -> &[String] {
        &self.warnings
    }

    fn text(&self) -> String {
        let mut facts = Facts::default();
        let Self {
            samples,
            first_sample,
            points,
            label_bits,
            ..
        } = self;
        facts.add("polarisation", self.title());
        facts.add(
            "constellation",
            format!(
                "{points} points, with labels of {}",
                counted(label_bits, "bit")
            ),
        );
        facts.add("samples", format!("{samples}, from index {first_sample}"));
        facts.add("delay", counted(self.delay, "sample"));
        facts.figure("gain", self.gain, "");
        let conjugate = if self.conjugate {
            ", of the conjugate"
        } else {
            ""
        };
        facts.add("phase", format!("{:.4} rad{conjugate}", self.phase));
        let mut add =
            |label, value: f64, interval: [f64; 2], unit: &str, show: fn(f64) -> String| {
                let [low, high] = interval.map(show);
                facts.add(
                    label,
                    format!(
                        "{:18}  95 %: {low} to {high}",
                        format!("{} {unit}", show(value))
                    ),
                );
            };
        let fixed = |value| format!("{value:.4}");
        let rate = |value| {
            if value == 0.0 {
                "0".into()
            } else {
                format!("{value:.3e}")
            }
        };
        add(
            "effective SNR",
            self.snr_db,
            self.snr_db_interval,
            "dB",
            |it| format!("{it:.3}"),
        );
        add("EVM", self.evm, self.evm_interval, "%", |it| {
            format!("{:.3}", 100.0 * it)
        });
        add(
            "symbol error rate",
            self.symbol_error_rate,
            self.symbol_error_rate_interval,
            "",
            rate,
        );
        add(
            "bit error rate",
            self.bit_error_rate,
            self.bit_error_rate_interval,
            "",
            rate,
        );
        add(
            "entropy",
            self.entropy,
            self.entropy_interval,
            "bit/sample",
            fixed,
        );
        add(
            "mutual information",
            self.mutual_information,
            self.mutual_information_interval,
            "bit/sample",
            fixed,
        );
        add("GMI", self.gmi, self.gmi_interval, "bit/sample", fixed);
        add("NGMI", self.ngmi, self.ngmi_interval, "", fixed);
        if self.polarisation > 0 { "\n" } else { "" }.to_owned() + &facts.text()
    }

    fn title(&self) -> String {
        format!("{}, sent as {}", self.polarisation, self.sent_polarisation)
    }
}
