//! Text in code pages, and hosts with other locales and time zones.

mod code_pages;
mod hosts;
mod tables;
