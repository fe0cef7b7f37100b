//! The binary, run by a shell and through real pipes.

#![cfg(all(unix, feature = "cli"))]

mod backends;
mod channel;
mod compare;
mod constellations;
mod demap;
mod designs;
mod export;
mod failures;
mod link;
mod manual;
mod measure;
mod memory;
mod pas;
mod pipes;
mod refusals;
mod reports;
mod samples;
mod send;
mod shell;
mod simulate;
mod spec;
mod streams;
mod sweeps;
mod text;
mod warnings;
mod work;
