//! From a target PMF or a channel to a [`Codebook`](crate::Codebook), with proof of how good it is.
//!
//! | [`Designer`] option | code |
//! |---|---|
//! | none, [`block`](Designer::block), [`auto_block`](Designer::auto_block) | the optimal block code, by [GHC](ghc) or on a noiseless channel by LEC |
//! | [`max_len`](Designer::max_len) | the optimal one with short codewords |
//! | [`words`](Designer::words) | words of varying length, nearer to the target for their number |
//! | [`cost`](Designer::cost) | any of these within a mean cost |
//! | [`frame_symbols`](Designer::frame_symbols) | a fixed number of bits to a fixed number of symbols |
//! | [`matcher`](Designer::matcher) | such frames by sphere shaping, with a constant composition, or by a tree of tables |
//! | [`method`](Designer::method) | the baselines, for comparison |

mod designer;
mod information;
mod report;
mod source;
mod warnings;

pub use crate::family::{Method, Precision, TreeLayer, ghc};
pub use designer::Designer;
pub use information::{InformationRate, information_rate};
pub use report::{Design, DesignReport, Hint};
pub use source::Source;
