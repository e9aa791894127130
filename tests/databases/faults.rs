//! Connections that break or fall silent at each step, and calls that race.

mod races;
mod sweeps;
