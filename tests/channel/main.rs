//! Channels: their capacities and their noise.

mod ask;
mod awgn;
mod capacity;
mod hard;
mod noise;
