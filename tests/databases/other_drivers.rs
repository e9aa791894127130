//! Drivers other than the three of Debian.
