//! The C library of dyadix. The comments on what is public here become those of `dyadix.h`.

#![allow(non_camel_case_types)]

// In the order of the header.
pub mod status;

pub mod codebook;

pub mod stream;

pub mod frames;

pub mod modem;

pub mod measure;

pub mod pas;

pub mod link;

mod arguments;
mod width;
