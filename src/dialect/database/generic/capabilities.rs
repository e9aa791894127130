//! What an unknown database can do, by the word of its driver: SQLGetInfo.

use crate::dialect::Database;
use crate::dialect::capabilities::{
    Capabilities, Case, Ddl, EVERY_ISOLATION, Level, Limits, Names, NullOrder, Storage, Syntax,
    Usage,
};
use crate::error::{ErrorKind, Result};
use crate::odbc::{self, info};

/// Takes a question that the driver does not know for "no", but a lost connection for an error.
pub(super) struct Driver<'a>(&'a odbc::Connection);

fn answered<T>(outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(error) if matches!(error.kind(), ErrorKind::Recoverable | ErrorKind::Timeout) => {
            Err(error)
        }
        other => Ok(other.ok()),
    }
}

impl Driver<'_> {
    pub fn text(&self, key: u16) -> Result<String> {
        answered(self.0.info_text(key)).map(Option::unwrap_or_default)
    }

    fn yes(&self, key: u16) -> Result<bool> {
        Ok(self.text(key)? == "Y")
    }

    fn choice(&self, key: u16) -> Result<Option<u16>> {
        answered(self.0.info_u16(key))
    }

    fn count(&self, key: u16) -> Result<u64> {
        Ok(self.choice(key)?.unwrap_or(0).into())
    }

    pub fn stated_bits(&self, key: u16) -> Result<Option<u32>> {
        answered(self.0.info_u32(key))
    }

    pub fn bits(&self, key: u16) -> Result<u32> {
        self.stated_bits(key).map(Option::unwrap_or_default)
    }

    fn size(&self, key: u16) -> Result<u64> {
        self.bits(key).map(u64::from)
    }

    /// The option that is paired with the driver's number.
    fn among<T: Copy>(&self, key: u16, options: &[(u16, T)]) -> Result<Option<T>> {
        let number = self.choice(key)?;
        Ok(options.iter().find(|(known, _)| Some(*known) == number).map(|(_, option)| *option))
    }
}

pub(in crate::dialect) fn read(database: &mut dyn Database) -> Result<Capabilities> {
    use NullOrder::*;
    const NULL_ORDERS: &[(u16, NullOrder)] = &[(0, High), (1, Low), (2, AtStart), (4, AtEnd)];
    const FILES: &[(u16, Storage)] = &[(1, Storage::FilePerTable), (2, Storage::File)];
    const DDL: &[(u16, Ddl)] =
        &[(1, Ddl::Refused), (2, Ddl::Transactional), (3, Ddl::Commits), (4, Ddl::Ignored)];
    let driver = Driver(database.connection());
    // Vendors add levels that JDBC has no number for.
    let levels = |key| driver.bits(key).map(|bits| bits as i32 & EVERY_ISOLATION);
    let default_isolation = levels(info::DEFAULT_TXN_ISOLATION)?;
    Ok(Capabilities {
        product: driver.text(info::DBMS_NAME)?,
        version: driver.text(info::DBMS_VER)?,
        user: Some(driver.text(info::USER_NAME)?).filter(|name| !name.is_empty()),
        read_only: driver.yes(info::DATA_SOURCE_READ_ONLY)?,
        all_procedures_callable: driver.yes(info::ACCESSIBLE_PROCEDURES)?,
        all_tables_selectable: driver.yes(info::ACCESSIBLE_TABLES)?,
        storage: driver.among(info::FILE_USAGE, FILES)?.unwrap_or_default(),
        null_order: driver.among(info::NULL_COLLATION, NULL_ORDERS)?,
        ddl: driver.among(info::TXN_CAPABLE, DDL)?,
        concurrent_transactions: driver.yes(info::MULTIPLE_ACTIVE_TXN)?,
        default_isolation: if default_isolation.count_ones() == 1 { default_isolation } else { 0 },
        isolation_levels: levels(info::TXN_ISOLATION_OPTION)?,
        procedures: driver.yes(info::PROCEDURES)?,
        driver_functions: Some(super::DriverFunctions::read(&driver)?),
        names: names(&driver)?,
        syntax: syntax(&driver)?,
        limits: limits(&driver)?,
        ..Capabilities::default()
    })
}

pub(in crate::dialect) fn keywords(database: &mut dyn Database) -> Result<Vec<String>> {
    let list = Driver(database.connection()).text(info::KEYWORDS)?;
    Ok(list.split(',').map(|word| word.trim().to_owned()).collect())
}

fn names(driver: &Driver<'_>) -> Result<Names> {
    const CASES: &[(u16, Case)] =
        &[(1, Case::Upper), (2, Case::Lower), (3, Case::Sensitive), (4, Case::Kept)];
    const CATALOG_AT_START: u16 = 1;
    let usage = |bits: u32| Usage {
        data_manipulation: bits & 0x1 != 0,
        procedure_calls: bits & 0x2 != 0,
        table_definitions: bits & 0x4 != 0,
        index_definitions: bits & 0x8 != 0,
        privilege_definitions: bits & 0x10 != 0,
    };
    Ok(Names {
        case: driver.among(info::IDENTIFIER_CASE, CASES)?,
        quoted_case: driver.among(info::QUOTED_IDENTIFIER_CASE, CASES)?,
        quote: driver.text(info::IDENTIFIER_QUOTE_CHAR)?.chars().next().unwrap_or(' '),
        extra_characters: driver.text(info::SPECIAL_CHARACTERS)?,
        catalog_term: driver.text(info::CATALOG_TERM)?,
        schema_term: driver.text(info::SCHEMA_TERM)?,
        procedure_term: driver.text(info::PROCEDURE_TERM)?,
        catalog_separator: driver.text(info::CATALOG_NAME_SEPARATOR)?,
        catalog_at_start: driver.choice(info::CATALOG_LOCATION)? == Some(CATALOG_AT_START),
        catalogs: usage(driver.bits(info::CATALOG_USAGE)?),
        schemas: usage(driver.bits(info::SCHEMA_USAGE)?),
    })
}

fn syntax(driver: &Driver<'_>) -> Result<Syntax> {
    /// Each has ODBC 2's bit and those of ODBC 3.
    const ADD_COLUMN: u32 = 0x1 | 0x20;
    const DROP_COLUMN: u32 = 0x2 | 0x400 | 0x800;
    const ONE_SIDED_JOIN: u32 = 0x1 | 0x2;
    const FULL_JOIN: u32 = 0x4;
    const ALIAS_MUST_DIFFER: u64 = 1;
    const GROUP_BY_EQUALS_SELECT: u64 = 1;
    const GRAMMARS: &[(u16, Level)] = &[(1, Level::Middle), (2, Level::Full)];
    let alter = driver.bits(info::ALTER_TABLE)?;
    let joins = driver.bits(info::OJ_CAPABILITIES)?;
    let subqueries = driver.bits(info::SUBQUERIES)?;
    let unions = driver.bits(info::UNION)?;
    let aliases = driver.count(info::CORRELATION_NAME)?;
    let group_by = driver.count(info::GROUP_BY)?;
    Ok(Syntax {
        odbc_grammar: driver.among(info::ODBC_SQL_CONFORMANCE, GRAMMARS)?.unwrap_or(Level::Entry),
        sql92: match driver.bits(info::SQL_CONFORMANCE)? {
            0 => Level::Partial,
            1..4 => Level::Entry,
            4..8 => Level::Middle,
            _ => Level::Full,
        },
        add_column: alter & ADD_COLUMN != 0,
        drop_column: alter & DROP_COLUMN != 0,
        not_null: driver.count(info::NON_NULLABLE_COLUMNS)? != 0,
        constraints: driver.yes(info::INTEGRITY)?,
        concatenation_keeps_null: driver.choice(info::CONCAT_NULL_BEHAVIOR)? == Some(0),
        column_aliases: driver.yes(info::COLUMN_ALIAS)?,
        table_aliases: aliases != 0,
        table_aliases_must_differ: aliases == ALIAS_MUST_DIFFER,
        order_by_expressions: driver.yes(info::EXPRESSIONS_IN_ORDERBY)?,
        order_by_unselected: driver.text(info::ORDER_BY_COLUMNS_IN_SELECT)? == "N",
        group_by: group_by != 0,
        group_by_unselected: group_by > GROUP_BY_EQUALS_SELECT,
        like_escape: driver.yes(info::LIKE_ESCAPE_CLAUSE)?,
        outer_joins: joins & (ONE_SIDED_JOIN | FULL_JOIN) != 0,
        full_outer_joins: joins & FULL_JOIN != 0,
        compared_subqueries: subqueries & 0x1 != 0,
        exists_subqueries: subqueries & 0x2 != 0,
        in_subqueries: subqueries & 0x4 != 0,
        quantified_subqueries: subqueries & 0x8 != 0,
        correlated_subqueries: subqueries & 0x10 != 0,
        union: unions & 0x1 != 0,
        union_all: unions & 0x2 != 0,
    })
}

fn limits(driver: &Driver<'_>) -> Result<Limits> {
    Ok(Limits {
        binary_literal: driver.size(info::MAX_BINARY_LITERAL_LEN)?,
        text_literal: driver.size(info::MAX_CHAR_LITERAL_LEN)?,
        catalog_name: driver.count(info::MAX_CATALOG_NAME_LEN)?,
        schema_name: driver.count(info::MAX_SCHEMA_NAME_LEN)?,
        table_name: driver.count(info::MAX_TABLE_NAME_LEN)?,
        column_name: driver.count(info::MAX_COLUMN_NAME_LEN)?,
        procedure_name: driver.count(info::MAX_PROCEDURE_NAME_LEN)?,
        user_name: driver.count(info::MAX_USER_NAME_LEN)?,
        table_columns: driver.count(info::MAX_COLUMNS_IN_TABLE)?,
        index_columns: driver.count(info::MAX_COLUMNS_IN_INDEX)?,
        select_columns: driver.count(info::MAX_COLUMNS_IN_SELECT)?,
        group_by_columns: driver.count(info::MAX_COLUMNS_IN_GROUP_BY)?,
        order_by_columns: driver.count(info::MAX_COLUMNS_IN_ORDER_BY)?,
        joined_tables: driver.count(info::MAX_TABLES_IN_SELECT)?,
        index_size: driver.size(info::MAX_INDEX_SIZE)?,
        row_size: driver.size(info::MAX_ROW_SIZE)?,
        row_size_includes_blobs: driver.yes(info::MAX_ROW_SIZE_INCLUDES_LONG)?,
        value_size: 0,
        statement_size: driver.size(info::MAX_STATEMENT_LEN)?,
        connections: driver.count(info::MAX_DRIVER_CONNECTIONS)?,
    })
}
