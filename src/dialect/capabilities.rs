//! What a database can do, for `DatabaseMetaData`. The bridge itself acts on `Facts`.

pub(crate) use super::database::generic::DriverFunctions;

/// The sum of JDBC's four isolation levels.
pub(super) const EVERY_ISOLATION: i32 = 1 | 2 | 4 | 8;

/// `None`, `false` and 0 also stand for what a driver does not tell.
#[derive(Default)]
pub(crate) struct Capabilities {
    pub product: String,
    pub version: String,
    pub user: Option<String>,
    pub read_only: bool,
    pub all_procedures_callable: bool,
    pub all_tables_selectable: bool,
    pub storage: Storage,
    pub null_order: Option<NullOrder>,
    pub ddl: Option<Ddl>,
    pub concurrent_transactions: bool,
    pub default_isolation: i32,
    /// The sum of the levels that can be in force.
    pub isolation_levels: i32,
    pub procedures: bool,
    pub named_parameters: bool,
    pub ref_cursors: bool,
    /// Where `{fn}` is left for the driver.
    pub driver_functions: Option<DriverFunctions>,
    pub names: Names,
    pub syntax: Syntax,
    pub limits: Limits,
}

impl Capabilities {
    pub fn version_numbers(&self) -> (u32, u32) {
        version_numbers(&self.version)
    }
}

/// The first two numbers in a version.
pub(super) fn version_numbers(version: &str) -> (u32, u32) {
    let start = version.trim_start_matches(|c: char| !c.is_ascii_digit());
    let dotted = start.split(|c: char| !c.is_ascii_digit() && c != '.').next().unwrap_or_default();
    let mut numbers = dotted.split('.').map(|number| number.parse().unwrap_or(0));
    (numbers.next().unwrap_or(0), numbers.next().unwrap_or(0))
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Storage {
    #[default]
    Server,
    File,
    FilePerTable,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum NullOrder {
    High,
    Low,
    AtStart,
    AtEnd,
}

/// What DDL does in a transaction.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ddl {
    Transactional,
    Commits,
    Refused,
    Ignored,
}

/// What becomes of the case of a table's name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Case {
    Upper,
    Lower,
    Sensitive,
    /// Stored as written, and matched in any case.
    Kept,
}

/// How much of a standard's grammar is covered.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    #[default]
    Partial,
    Entry,
    Middle,
    Full,
}

#[derive(Default)]
pub(crate) struct Names {
    pub case: Option<Case>,
    pub quoted_case: Option<Case>,
    pub quote: char,
    pub extra_characters: String,
    pub catalog_term: String,
    pub schema_term: String,
    pub procedure_term: String,
    pub catalog_separator: String,
    pub catalog_at_start: bool,
    pub catalogs: Usage,
    pub schemas: Usage,
}

impl Names {
    /// What the three tested databases share.
    pub(super) fn tested(case: Case, quoted_case: Case) -> Self {
        Self {
            case: Some(case),
            quoted_case: Some(quoted_case),
            quote: '"',
            extra_characters: "$".into(),
            catalog_separator: ".".into(),
            catalog_at_start: true,
            ..Self::default()
        }
    }
}

/// The statements in which a name can be qualified.
#[derive(Default)]
pub(crate) struct Usage {
    pub data_manipulation: bool,
    pub procedure_calls: bool,
    pub table_definitions: bool,
    pub index_definitions: bool,
    pub privilege_definitions: bool,
}

impl Usage {
    pub(super) const EVERYWHERE: Self = Self {
        data_manipulation: true,
        procedure_calls: true,
        table_definitions: true,
        index_definitions: true,
        privilege_definitions: true,
    };
}

#[derive(Default)]
pub(crate) struct Syntax {
    pub odbc_grammar: Level,
    pub sql92: Level,
    pub add_column: bool,
    pub drop_column: bool,
    pub not_null: bool,
    pub constraints: bool,
    pub concatenation_keeps_null: bool,
    pub column_aliases: bool,
    pub table_aliases: bool,
    pub table_aliases_must_differ: bool,
    pub order_by_expressions: bool,
    pub order_by_unselected: bool,
    pub group_by: bool,
    pub group_by_unselected: bool,
    pub like_escape: bool,
    pub outer_joins: bool,
    pub full_outer_joins: bool,
    pub compared_subqueries: bool,
    pub exists_subqueries: bool,
    pub in_subqueries: bool,
    pub quantified_subqueries: bool,
    pub correlated_subqueries: bool,
    pub union: bool,
    pub union_all: bool,
}

impl Syntax {
    /// A dialect names what its database lacks of this.
    pub(super) const USUAL: Self = Self {
        odbc_grammar: Level::Full,
        sql92: Level::Entry,
        add_column: true,
        drop_column: true,
        not_null: true,
        constraints: true,
        concatenation_keeps_null: true,
        column_aliases: true,
        table_aliases: true,
        table_aliases_must_differ: false,
        order_by_expressions: true,
        order_by_unselected: true,
        group_by: true,
        group_by_unselected: true,
        like_escape: true,
        outer_joins: true,
        full_outer_joins: true,
        compared_subqueries: true,
        exists_subqueries: true,
        in_subqueries: true,
        quantified_subqueries: true,
        correlated_subqueries: true,
        union: true,
        union_all: true,
    };
}

#[derive(Default)]
pub(crate) struct Limits {
    pub binary_literal: u64,
    pub text_literal: u64,
    pub catalog_name: u64,
    pub schema_name: u64,
    pub table_name: u64,
    pub column_name: u64,
    pub procedure_name: u64,
    pub user_name: u64,
    pub table_columns: u64,
    pub index_columns: u64,
    pub select_columns: u64,
    pub group_by_columns: u64,
    pub order_by_columns: u64,
    pub joined_tables: u64,
    pub index_size: u64,
    pub row_size: u64,
    pub row_size_includes_blobs: bool,
    pub value_size: u64,
    pub statement_size: u64,
    pub connections: u64,
}

#[cfg(test)]
mod tests {
    use super::version_numbers;

    #[test]
    fn versions_are_read_in_any_form() {
        assert_eq!(version_numbers("15.8 (Debian 15.8-0+deb12u1)"), (15, 8));
        assert_eq!(version_numbers("10.11.6-MariaDB"), (10, 11));
        assert_eq!(version_numbers("04.01.0000 Rdb 4.1"), (4, 1));
        assert_eq!(version_numbers("18beta2"), (18, 0));
        assert_eq!(version_numbers(""), (0, 0));
    }
}
