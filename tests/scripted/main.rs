//! The bridge on a driver that does whatever ODBC allows, as a script tells it. See README.md.

mod script;
mod support;
