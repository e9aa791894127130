// Every scalar answer, with its key in C. The Rust methods, the C getters, the header's constants
// and the conformance runner are all made from this table. A released key never changes.
// A row is `key name => answer;`, and `s` is the session.
scalar_answers! { s, connection;
    boolean {
        /// Whether the user is sure to be allowed to call every procedure that the catalog lists.
        1 all_procedures_are_callable => db(s)?.all_procedures_callable;
        /// Whether the user is sure to be allowed to read every table that the catalog lists.
        2 all_tables_are_selectable => db(s)?.all_tables_selectable;
        /// Whether the connection, or the whole database, is in read-only mode.
        3 is_read_only => s.is_read_only() || db(s)?.read_only;
        /// Whether NULL sorts above every value.
        4 nulls_are_sorted_high => db(s)?.null_order == Some(NullOrder::High);
        /// Whether NULL sorts below every value.
        5 nulls_are_sorted_low => db(s)?.null_order == Some(NullOrder::Low);
        /// Whether NULL comes first in both directions of sorting.
        6 nulls_are_sorted_at_start => db(s)?.null_order == Some(NullOrder::AtStart);
        /// Whether NULL comes last in both directions of sorting.
        7 nulls_are_sorted_at_end => db(s)?.null_order == Some(NullOrder::AtEnd);
        /// Whether joining text with NULL gives NULL.
        8 null_plus_non_null_is_null => db(s)?.syntax.concatenation_keeps_null;
        /// Whether the data is in files that the driver itself opens.
        9 uses_local_files => db(s)?.storage != Storage::Server;
        /// Whether each table is such a file.
        10 uses_local_file_per_table => db(s)?.storage == Storage::FilePerTable;

        /// Whether case tells unquoted table names apart.
        11 supports_mixed_case_identifiers => db(s)?.names.case == Some(Case::Sensitive);
        /// Whether unquoted table names are turned to upper case.
        12 stores_upper_case_identifiers => db(s)?.names.case == Some(Case::Upper);
        /// Whether unquoted table names are turned to lower case.
        13 stores_lower_case_identifiers => db(s)?.names.case == Some(Case::Lower);
        /// Whether unquoted table names keep their case, and match in any.
        14 stores_mixed_case_identifiers => db(s)?.names.case == Some(Case::Kept);
        /// Whether case tells quoted table names apart.
        15 supports_mixed_case_quoted_identifiers => db(s)?.names.quoted_case == Some(Case::Sensitive);
        /// Whether quoted table names are turned to upper case.
        16 stores_upper_case_quoted_identifiers => db(s)?.names.quoted_case == Some(Case::Upper);
        /// Whether quoted table names are turned to lower case.
        17 stores_lower_case_quoted_identifiers => db(s)?.names.quoted_case == Some(Case::Lower);
        /// Whether quoted table names keep their case, and match in any.
        18 stores_mixed_case_quoted_identifiers => db(s)?.names.quoted_case == Some(Case::Kept);
        /// Whether the catalog comes first in a qualified name.
        19 is_catalog_at_start => db(s)?.names.catalog_at_start;
        /// Whether a query or a write can name a table of another catalog.
        20 supports_catalogs_in_data_manipulation => db(s)?.names.catalogs.data_manipulation;
        /// Whether a call can name a procedure of another catalog.
        21 supports_catalogs_in_procedure_calls => db(s)?.names.catalogs.procedure_calls;
        /// Whether a table can be defined in another catalog.
        22 supports_catalogs_in_table_definitions => db(s)?.names.catalogs.table_definitions;
        /// Whether an index can be defined in another catalog.
        23 supports_catalogs_in_index_definitions => db(s)?.names.catalogs.index_definitions;
        /// Whether `GRANT` can name a table of another catalog.
        24 supports_catalogs_in_privilege_definitions => db(s)?.names.catalogs.privilege_definitions;
        /// Whether a query or a write can name a table's schema.
        25 supports_schemas_in_data_manipulation => db(s)?.names.schemas.data_manipulation;
        /// Whether a call can name a procedure's schema.
        26 supports_schemas_in_procedure_calls => db(s)?.names.schemas.procedure_calls;
        /// Whether a table's definition can name its schema.
        27 supports_schemas_in_table_definitions => db(s)?.names.schemas.table_definitions;
        /// Whether an index's definition can name its table's schema.
        28 supports_schemas_in_index_definitions => db(s)?.names.schemas.index_definitions;
        /// Whether `GRANT` can name a table's schema.
        29 supports_schemas_in_privilege_definitions => db(s)?.names.schemas.privilege_definitions;

        /// Whether `ALTER TABLE` can add a column.
        30 supports_alter_table_with_add_column => db(s)?.syntax.add_column;
        /// Whether `ALTER TABLE` can drop a column.
        31 supports_alter_table_with_drop_column => db(s)?.syntax.drop_column;
        /// Whether a column can be `NOT NULL`.
        32 supports_non_nullable_columns => db(s)?.syntax.not_null;
        /// Whether defaults, checks, and unique, primary and foreign keys are enforced.
        33 supports_integrity_enhancement_facility => db(s)?.syntax.constraints;
        /// Whether `AS` can label a column.
        34 supports_column_aliasing => db(s)?.syntax.column_aliases;
        /// Whether a table can have an alias.
        35 supports_table_correlation_names => db(s)?.syntax.table_aliases;
        /// Whether a table's alias must differ from the table's name.
        36 supports_different_table_correlation_names => db(s)?.syntax.table_aliases_must_differ;
        /// Whether `ORDER BY` takes expressions.
        37 supports_expressions_in_order_by => db(s)?.syntax.order_by_expressions;
        /// Whether `ORDER BY` takes a column that is not selected.
        38 supports_order_by_unrelated => db(s)?.syntax.order_by_unselected;
        /// Whether there is `GROUP BY`.
        39 supports_group_by => db(s)?.syntax.group_by;
        /// Whether `GROUP BY` takes a column that is not selected.
        40 supports_group_by_unrelated => db(s)?.syntax.group_by_unselected;
        /// Whether `GROUP BY` takes further columns after all the selected ones.
        41 supports_group_by_beyond_select => db(s)?.syntax.group_by_unselected;
        /// Whether `LIKE` takes an escape character.
        42 supports_like_escape_clause => db(s)?.syntax.like_escape;
        /// Whether there is some form of outer join.
        43 supports_outer_joins => db(s)?.syntax.outer_joins;
        /// Whether there are at least one-sided outer joins.
        44 supports_limited_outer_joins => db(s)?.syntax.outer_joins;
        /// Whether there is `FULL OUTER JOIN`.
        45 supports_full_outer_joins => db(s)?.syntax.full_outer_joins;
        /// Whether a value can be compared with a subquery.
        46 supports_subqueries_in_comparisons => db(s)?.syntax.compared_subqueries;
        /// Whether `EXISTS` takes a subquery.
        47 supports_subqueries_in_exists => db(s)?.syntax.exists_subqueries;
        /// Whether `IN` takes a subquery.
        48 supports_subqueries_in_ins => db(s)?.syntax.in_subqueries;
        /// Whether `ALL` and `ANY` take a subquery.
        49 supports_subqueries_in_quantifieds => db(s)?.syntax.quantified_subqueries;
        /// Whether a subquery can use the columns of the query around it.
        50 supports_correlated_subqueries => db(s)?.syntax.correlated_subqueries;
        /// Whether there is `UNION`.
        51 supports_union => db(s)?.syntax.union;
        /// Whether there is `UNION ALL`.
        52 supports_union_all => db(s)?.syntax.union_all;
        /// Whether there is `{fn CONVERT}`.
        53 supports_convert => db(s)?.driver_functions.as_ref().is_none_or(|it| it.has_convert());
        /// Whether the SQL covers ODBC's minimum grammar.
        54 supports_minimum_sql_grammar => true;
        /// Whether the SQL covers ODBC's core grammar.
        55 supports_core_sql_grammar => db(s)?.syntax.odbc_grammar >= Level::Middle;
        /// Whether the SQL covers ODBC's extended grammar.
        56 supports_extended_sql_grammar => db(s)?.syntax.odbc_grammar >= Level::Full;
        /// Whether the SQL covers the entry level of SQL-92.
        57 supports_ansi92_entry_level_sql => db(s)?.syntax.sql92 >= Level::Entry;
        /// Whether the SQL covers the intermediate level of SQL-92.
        58 supports_ansi92_intermediate_sql => db(s)?.syntax.sql92 >= Level::Middle;
        /// Whether the SQL covers all of SQL-92.
        59 supports_ansi92_full_sql => db(s)?.syntax.sql92 >= Level::Full;

        /// Whether auto-commit can be turned off.
        60 supports_transactions => s.facts.transactions;
        /// Whether several connections can each have a transaction open.
        61 supports_multiple_transactions => db(s)?.concurrent_transactions;
        /// Whether savepoints can be set.
        62 supports_savepoints => s.facts.savepoints;
        /// Whether DDL is part of a transaction, as writes are.
        63 supports_data_definition_and_data_manipulation_transactions => db(s)?.ddl == Some(Ddl::Transactional);
        /// Whether only queries and writes can be part of a transaction.
        64 supports_data_manipulation_transactions_only => db(s)?.ddl.is_some_and(|ddl| ddl != Ddl::Transactional);
        /// Whether DDL commits the open transaction.
        65 data_definition_causes_transaction_commit => db(s)?.ddl == Some(Ddl::Commits);
        /// Whether DDL in a transaction does nothing.
        66 data_definition_ignored_in_transactions => db(s)?.ddl == Some(Ddl::Ignored);
        /// Whether a result set of the default holdability outlives a commit.
        67 supports_open_cursors_across_commit => true;
        /// Whether a result set of the default holdability outlives a rollback.
        68 supports_open_cursors_across_rollback => true;
        /// Whether a statement outlives a commit.
        69 supports_open_statements_across_commit => true;
        /// Whether a statement outlives a rollback.
        70 supports_open_statements_across_rollback => true;
        /// Whether an error in auto-commit closes the other statements' result sets.
        71 auto_commit_failure_closes_all_result_sets => false;

        /// Whether statements have batches.
        72 supports_batch_updates => true;
        /// Whether one execution can give several result sets.
        73 supports_multiple_result_sets => true;
        /// Whether several result sets of one execution can be open at once.
        74 supports_multiple_open_results => true;
        /// Whether a statement can give the keys that it generated.
        75 supports_get_generated_keys => s.facts.returning || s.facts.key_source.is_some();
        /// Whether asking for valid key columns always gives their values.
        76 generated_key_always_returned => s.facts.returning;
        /// Whether there is `UPDATE ... WHERE CURRENT OF`.
        77 supports_positioned_update => true;
        /// Whether there is `DELETE ... WHERE CURRENT OF`.
        78 supports_positioned_delete => true;
        /// Whether there is `SELECT ... FOR UPDATE`.
        79 supports_select_for_update => true;
        /// Whether `{call}` can run a stored procedure.
        80 supports_stored_procedures => db(s)?.procedures;
        /// Whether `{? = call}` can run a stored function.
        81 supports_stored_functions_using_call_syntax => db(s)?.procedures;
        /// Whether a call's parameters can be set and read by the routine's names for them.
        82 supports_named_parameters => db(s)?.named_parameters;
        /// Whether a call can give a cursor as a value.
        83 supports_ref_cursors => db(s)?.ref_cursors;
        /// Whether changing a large object changes a copy, and not the stored value.
        84 locators_update_copy => true;
        /// Whether closed statements are kept for reuse, as they are under a `max_statements`.
        85 supports_statement_pooling => s.pools_statements();
        /// Whether the connection came from a sharded data source, and so takes sharding keys.
        86 supports_sharding => connection.shared.shard().is_some();
        /// Whether the limit on a row's size counts its long values.
        87 does_max_row_size_include_blobs => db(s)?.limits.row_size_includes_blobs;
    }
    boolean_for {
        /// Whether this isolation level can be in force. A stricter one may stand in for another.
        1001 supports_transaction_isolation_level(level: IsolationLevel) => has_isolation(s, level)?;
        /// Whether result sets can have this holdability.
        1002 supports_result_set_holdability(holdability: Holdability) => true;
        /// Whether result sets can have this type. A query without a table's key is downgraded.
        1003 supports_result_set_type(kind: ResultSetType) => true;
        /// Whether a result set of this type shows the updates made through it.
        1004 own_updates_are_visible(kind: ResultSetType) => true;
        /// Whether a result set of this type loses the rows deleted through it.
        1005 own_deletes_are_visible(kind: ResultSetType) => true;
        /// Whether a result set of this type gains the rows inserted through it.
        1006 own_inserts_are_visible(kind: ResultSetType) => shows_own_inserts(s, kind);
        /// Whether a result set of this type shows the updates of others.
        1007 others_updates_are_visible(kind: ResultSetType) => kind == ResultSetType::ScrollSensitive;
        /// Whether a result set of this type loses the rows that others delete.
        1008 others_deletes_are_visible(kind: ResultSetType) => kind == ResultSetType::ScrollSensitive;
        /// Whether a result set of this type gains the rows that others insert.
        1009 others_inserts_are_visible(kind: ResultSetType) => false;
        /// Whether `row_updated` tells a visible update in a result set of this type.
        1010 updates_are_detected(kind: ResultSetType) => true;
        /// Whether a deleted row leaves a hole for `row_deleted` in a result set of this type.
        1011 deletes_are_detected(kind: ResultSetType) => false;
        /// Whether `row_inserted` tells a visible insert in a result set of this type.
        1012 inserts_are_detected(kind: ResultSetType) => shows_own_inserts(s, kind);
    }
    integer {
        /// The first number of the database's version.
        2001 get_database_major_version: u32 => db(s)?.version_numbers().0;
        /// The second number of the database's version.
        2002 get_database_minor_version: u32 => db(s)?.version_numbers().1;
        /// The first number of this library's version.
        2003 get_driver_major_version: u32 => env!("CARGO_PKG_VERSION_MAJOR").parse().unwrap_or(0);
        /// The second number of this library's version.
        2004 get_driver_minor_version: u32 => env!("CARGO_PKG_VERSION_MINOR").parse().unwrap_or(0);
        /// The first number of the version of JDBC that this library follows.
        2005 get_jdbc_major_version: u32 => 4;
        /// The second number of the version of JDBC that this library follows.
        2006 get_jdbc_minor_version: u32 => 3;
        /// The isolation level of a new connection.
        2007 get_default_transaction_isolation: IsolationLevel => IsolationLevel::from_code(db(s)?.default_isolation)?;
        /// The holdability of a new connection's result sets.
        2008 get_result_set_holdability: Holdability => Holdability::HoldCursorsOverCommit;
        /// The standard that SQLSTATEs follow.
        2009 get_sql_state_type: SqlStateType => SqlStateType::Sql;
        /// How long a row id stays valid.
        2010 get_row_id_lifetime: RowIdLifetime => RowIdLifetime::of(s.facts.row_ids);
        /// The most hexadecimal digits in a binary literal; 0 for no known limit.
        2011 get_max_binary_literal_length: u64 => db(s)?.limits.binary_literal;
        /// The most characters in a text literal; 0 for no known limit.
        2012 get_max_char_literal_length: u64 => db(s)?.limits.text_literal;
        /// The longest name of a catalog; 0 for no known limit.
        2013 get_max_catalog_name_length: u64 => db(s)?.limits.catalog_name;
        /// The longest name of a schema; 0 for no known limit.
        2014 get_max_schema_name_length: u64 => db(s)?.limits.schema_name;
        /// The longest name of a table; 0 for no known limit.
        2015 get_max_table_name_length: u64 => db(s)?.limits.table_name;
        /// The longest name of a column; 0 for no known limit.
        2016 get_max_column_name_length: u64 => db(s)?.limits.column_name;
        /// The longest name of a procedure; 0 for no known limit.
        2017 get_max_procedure_name_length: u64 => db(s)?.limits.procedure_name;
        /// The longest name of a user; 0 for no known limit.
        2018 get_max_user_name_length: u64 => db(s)?.limits.user_name;
        /// The longest name of a cursor; 0 for no known limit.
        2019 get_max_cursor_name_length: u64 => 0;
        /// The most columns in a table; 0 for no known limit.
        2020 get_max_columns_in_table: u64 => db(s)?.limits.table_columns;
        /// The most columns in an index; 0 for no known limit.
        2021 get_max_columns_in_index: u64 => db(s)?.limits.index_columns;
        /// The most columns that a query selects; 0 for no known limit.
        2022 get_max_columns_in_select: u64 => db(s)?.limits.select_columns;
        /// The most columns in `GROUP BY`; 0 for no known limit.
        2023 get_max_columns_in_group_by: u64 => db(s)?.limits.group_by_columns;
        /// The most columns in `ORDER BY`; 0 for no known limit.
        2024 get_max_columns_in_order_by: u64 => db(s)?.limits.order_by_columns;
        /// The most tables in a join; 0 for no known limit.
        2025 get_max_tables_in_select: u64 => db(s)?.limits.joined_tables;
        /// The most bytes in an index's key; 0 for no known limit.
        2026 get_max_index_length: u64 => db(s)?.limits.index_size;
        /// The most bytes in a row; 0 for no known limit.
        2027 get_max_row_size: u64 => db(s)?.limits.row_size;
        /// The most bytes in a large object; 0 for no known limit.
        2028 get_max_logical_lob_size: u64 => db(s)?.limits.value_size;
        /// The most bytes in a statement; 0 for no known limit.
        2029 get_max_statement_length: u64 => db(s)?.limits.statement_size;
        /// The most statements that are open at once; 0 for no known limit.
        2030 get_max_statements: u64 => 0;
        /// The most connections to the database; 0 for no known limit.
        2031 get_max_connections: u64 => db(s)?.limits.connections;
    }
    text {
        /// The URL of the connection, without passwords and other secrets.
        3001 get_url: String => s.url.clone();
        /// The user who logged in, if the database has users.
        3002 get_user_name: Option<String> => db(s)?.user.clone();
        /// The database's product, such as `PostgreSQL`.
        3003 get_database_product_name: String => db(s)?.product.clone();
        /// The database's version, in its own words.
        3004 get_database_product_version: String => db(s)?.version.clone();
        /// The name of this library.
        3005 get_driver_name: String => env!("CARGO_PKG_NAME").into();
        /// The version of this library.
        3006 get_driver_version: String => env!("CARGO_PKG_VERSION").into();
        /// The sign that quotes a name; a space if names cannot be quoted.
        3007 get_identifier_quote_string: String => db(s)?.names.quote.into();
        /// The ASCII signs that an unquoted name may hold, besides letters, digits and `_`.
        3008 get_extra_name_characters: String => db(s)?.names.extra_characters.clone();
        /// The sign that makes `_` or `%` plain text in a catalog pattern.
        3009 get_search_string_escape: String => "\\".into();
        /// The sign between a catalog and the rest of a name.
        3010 get_catalog_separator: String => db(s)?.names.catalog_separator.clone();
        /// The database's word for a catalog; empty if it has none.
        3011 get_catalog_term: String => db(s)?.names.catalog_term.clone();
        /// The database's word for a schema; empty if it has none.
        3012 get_schema_term: String => db(s)?.names.schema_term.clone();
        /// The database's word for a procedure; empty if it has none.
        3013 get_procedure_term: String => db(s)?.names.procedure_term.clone();
        /// The database's keywords that are not those of SQL:2003, joined by commas.
        3014 get_sql_keywords: String => s.own_keywords()?.join(",");
        /// The numeric functions of `{fn}`, joined by commas.
        3015 get_numeric_functions: String => functions(s, FunctionGroup::Numeric)?;
        /// The string functions of `{fn}`, joined by commas.
        3016 get_string_functions: String => functions(s, FunctionGroup::String)?;
        /// The time and date functions of `{fn}`, joined by commas.
        3017 get_time_date_functions: String => functions(s, FunctionGroup::TimeDate)?;
        /// The system functions of `{fn}`, joined by commas.
        3018 get_system_functions: String => functions(s, FunctionGroup::System)?;
    }
}
