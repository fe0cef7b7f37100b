//! The groups of options that the commands share, and the library's values made from them.

mod channel;
mod code;
mod reader;
mod report;
mod source;
mod stream;
mod sweep;

pub use channel::{ChannelArgs, CostArgs, check_alphabet};
pub use code::CodeArgs;
pub use reader::Reader;
pub use report::{Format, FormatArgs, PlotArgs};
pub use source::{SourceArgs, TargetArgs};
pub use stream::{StreamArgs, load_codebook};
pub use sweep::{Point, Sweep};
