//! The groups of options that the commands share. Each serialises to the names that the library's
//! spec reads and checks.

mod channel;
mod code;
mod link;
mod modem;
mod reader;
mod run;
mod stream;
mod target;

pub use channel::{ChannelArgs, CostArgs, PasArgs};
pub use code::CodeArgs;
pub use link::{LinkArgs, TransferArgs};
pub use modem::{ModemArgs, SampleFormat};
pub use reader::{Reader, constellation};
pub use run::{RunArgs, parse_count};
pub use stream::{StreamArgs, load_codebook};
pub use target::TargetArgs;

// What a command that reports on a code takes. A doc comment would replace its own in the help.
#[derive(clap::Args)]
pub struct DesignArgs {
    #[command(flatten)]
    channel: ChannelArgs,
    #[command(flatten)]
    pas: PasArgs,
    #[command(flatten)]
    target: TargetArgs,
    #[command(flatten)]
    code: CodeArgs,
    #[command(flatten)]
    cost: CostArgs,
}

impl DesignArgs {
    pub fn groups(&self) -> (&ChannelArgs, &PasArgs, &TargetArgs, &CodeArgs, &CostArgs) {
        (
            &self.channel,
            &self.pas,
            &self.target,
            &self.code,
            &self.cost,
        )
    }
}

/// The parser of an option that names a variant of `T`.
pub fn choice<T: serde::de::DeserializeOwned>() -> clap::builder::PossibleValuesParser {
    dyadix::spec::choices::<T>().iter().copied().into()
}
