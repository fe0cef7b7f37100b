//! The modem and the simulator.

mod modem;
