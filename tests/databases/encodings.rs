//! Text in code pages, and hosts with other locales and time zones.
