//! Oracle Database, known only from what its maker publishes.

mod errors;
mod transactions;

use super::generic::{self, GenericGrammar};
use super::{Dialect, Facts, KeySource, Modes};
use crate::dialect::{
    Bind, Database, Decode, Probe, ReadColumn, Reading, Settings, Transactions, mentions, settings,
};
use crate::error::{Result, SqlError};
use crate::odbc::{self, Binding, SqlType};
use crate::rows::{Argument, Column};
use crate::sql::{Grammar, Lexis, Part, quote_identifier, quote_literal};
use crate::types::ValueRef;

/// A sign, 40 digits, a point and an exponent.
const NUMBER_ROOM: usize = 64;
const UTC: &str = "+00:00";
const TIME_ZONE: &str = "time_zone";

pub(super) struct Oracle;

impl Dialect for Oracle {
    fn name(&self) -> &'static str {
        "oracle"
    }

    fn recognizes(&self, product: &str, _database: &mut dyn Database) -> Result<bool> {
        Ok(product.starts_with("Oracle"))
    }

    /// Times keep nanoseconds (ODPI-C, `dpiTimestamp`). No source gave a limit on parameters.
    fn facts(&self, connection: &odbc::Connection) -> Facts {
        Facts {
            savepoints: true,
            // PL/SQL User's Guide and Reference, "SAVEPOINT Statement".
            savepoints_replace: true,
            // python-oracledb binds the clause so. No source shows the ODBC driver doing it.
            key_source: Some(KeySource::OutputParameters),
            ..generic::facts(connection)
        }
    }

    fn grammar(&self) -> &'static dyn Grammar {
        &GenericGrammar(Lexis { q_strings: true, implicit_transactions: true, ..Lexis::STANDARD })
    }

    fn transactions(&self) -> &dyn Transactions {
        self
    }

    /// An instant goes as a plain timestamp in UTC, which a zoned column takes in the session's zone.
    /// That, and the SQL for the zone, were not checked against a page of Oracle's own.
    fn initialize(&self, database: &mut dyn Database, _keep_encoding: bool) -> Result<()> {
        set_time_zone(database, UTC)
    }

    fn modes(&self, database: &mut dyn Database, _keep_encoding: bool) -> Result<Option<Modes>> {
        let local_instants = ![UTC, "UTC"].contains(&&*time_zone(database)?);
        Ok(Some(Modes { local_instants, ..Modes::usual(false) }))
    }

    fn sets_modes(&self, part: &Part) -> bool {
        part.verb == "ALTER" && mentions(&part.text, &["SESSION"])
    }

    fn classify(&self, error: SqlError) -> SqlError {
        errors::classify(error)
    }

    /// FLOAT is a NUMBER, whose 38 decimal digits a double would round. The binary types come as
    /// REAL and DOUBLE (Administrator's Reference, "Using Oracle ODBC Driver").
    fn read_column(&self, probe: Probe<'_>, driver: ReadColumn) -> Result<(Column, Reading)> {
        let given = probe.description.sql_type;
        let (column, mut reading) = driver(probe)?;
        if given == SqlType::FLOAT {
            reading = Reading::as_text(Decode::Decimal(0), NUMBER_ROOM);
        }
        Ok((column, reading))
    }

    /// An empty string is NULL (python-oracledb's release notes).
    fn bind<'a>(
        &self,
        argument: Argument<'a>,
        scratch: &'a mut String,
        driver: Bind,
    ) -> Result<Binding<'a>> {
        if matches!(argument.value, ValueRef::Text("") | ValueRef::Bytes([])) {
            let message = "Oracle would turn an empty value into NULL; set NULL if that is meant";
            return Err(SqlError::new("2200F", message));
        }
        Ok(driver(argument, scratch))
    }

    fn changes_settings(&self, part: &Part) -> bool {
        settings::may_change(part) || self.sets_modes(part) || part.call.is_some()
    }

    fn save_settings(&self, database: &mut dyn Database) -> Result<Settings> {
        let mut saved = settings::save(self, database);
        saved.push((TIME_ZONE.to_owned(), time_zone(database)?));
        Ok(saved)
    }

    fn restore_settings(&self, database: &mut dyn Database, saved: &Settings) -> Result<()> {
        if let Some(zone) = settings::find(saved, TIME_ZONE) {
            set_time_zone(database, zone)?;
        }
        settings::restore(self, database, saved)
    }

    fn ping(&self, database: &mut dyn Database) -> Result<()> {
        database.execute("SELECT 1 FROM DUAL")
    }

    /// This and `schema` are as in python-oracledb's tests of `Connection.current_schema`.
    fn set_schema(&self, database: &mut dyn Database, name: &str) -> Result<()> {
        let name = quote_identifier(name, '"')?;
        database.execute(&format!("ALTER SESSION SET CURRENT_SCHEMA = {name}"))
    }

    fn schema(&self, database: &mut dyn Database) -> Result<Option<String>> {
        database.first("SELECT SYS_CONTEXT('USERENV', 'CURRENT_SCHEMA') FROM DUAL", &[])?.get(0)
    }
}

fn time_zone(database: &mut dyn Database) -> Result<String> {
    database.first("SELECT SESSIONTIMEZONE FROM DUAL", &[])?.get(0)
}

fn set_time_zone(database: &mut dyn Database, zone: &str) -> Result<()> {
    let zone = quote_literal(zone, Lexis::STANDARD)?;
    database.execute(&format!("ALTER SESSION SET TIME_ZONE = {zone}"))
}
