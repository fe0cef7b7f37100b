//! `dyadix send`

use dyadix::Status;
use dyadix::link::Sender;

use crate::diagnostics::{Result, warn};
use crate::options::TransferArgs;
use crate::output::Stdout;
use crate::stream::{CHUNK, SymbolWriter, read_bytes};

pub const USAGE: &str = "dyadix send (--qam M | --ask M | --constellation C | --dmc M) --fec CODE [--data-bits D] [OPTIONS] < DATA > SAMPLES";

pub const EXAMPLES: &str = r#"Examples:
  link="--dmc z:0.15 --fec nr:4000,8000"
  echo hello | dyadix send $link | dyadix channel --dmc z:0.15 | dyadix receive $link
  echo hello | dyadix send --qam 64 --fec nr:2000,2400 --data-bits 1600 > samples.cf32"#;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    transfer: TransferArgs,
}

impl Args {
    pub fn run(self) -> Result {
        let mut sender = Sender::new(&self.transfer.link()?)?;
        sender.warnings().for_each(warn);
        let format = sender.sample_format();
        let Some(wire) = self.transfer.other_wire(format)? else {
            let mut out = Stdout::open_for_binary("--symbol-format text on a DMC")?;
            return pump(&mut sender, |bytes| out.write(bytes));
        };
        let (mut writer, size) = (SymbolWriter::open(wire)?, 1 + usize::from(format == "u16"));
        let symbol = |bytes: &[u8]| {
            bytes
                .iter()
                .rfold(0, |high, &low| high << 8 | u16::from(low))
        };
        pump(&mut sender, |bytes| {
            writer.write(&Vec::from_iter(bytes.chunks(size).map(symbol)))
        })
    }
}

fn pump(sender: &mut Sender, mut write: impl FnMut(&[u8]) -> Result) -> Result {
    let mut samples = vec![0; CHUNK];
    let mut drain = |mut data: Option<&[u8]>| loop {
        let progress = match data {
            Some(data) => sender.process(data, &mut samples),
            None => sender.finish(&mut samples),
        }?;
        write(&samples[..progress.produced])?;
        data = data.map(|data| &data[progress.consumed..]);
        if progress.status != Status::OutputFull {
            return Ok(());
        }
    };
    read_bytes(|data| drain(Some(data)))?;
    drain(None)
}
