//! Channels: their capacities and their noise.

mod ask;
mod capacity;
mod hard;
mod noise;
