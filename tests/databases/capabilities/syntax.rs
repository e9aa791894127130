//! The SQL that is said to work.

use odbridge::Result;

use super::{gives, runs};
use crate::support::Database;

on_all!(queries, null_order, definitions);
on!([sqlite]: foreign_keys_that_are_turned_off);
on!([mariadb]: a_changed_sql_mode);

const TABLES: [&str; 4] = [
    "CREATE TABLE t (a INTEGER, b INTEGER)",
    "CREATE TABLE u (a INTEGER)",
    "INSERT INTO t VALUES (1, 20), (2, 10)",
    "INSERT INTO u VALUES (2), (3)",
];

fn queries(db: &Database) -> Result<()> {
    let c = &db.set_up(&TABLES);
    let join =
        |kind: &str| format!("SELECT COUNT(*) FROM {{oj t {kind} OUTER JOIN u ON t.a = u.a}}");
    let filter = |test: &str| gives(c, &format!("SELECT a FROM t WHERE {test}"), &[2]);
    let like = "SELECT a FROM t WHERE a = 1 AND 'a%' LIKE 'a!%' {escape '!'}";
    agree! { c.get_meta_data()?;
        supports_column_aliasing() => gives(c, "SELECT a AS x FROM t ORDER BY x", &[1, 2]),
        supports_table_correlation_names() => gives(c, "SELECT MAX(x.a) FROM t x", &[2]),
        supports_different_table_correlation_names() => !runs(c, "SELECT t.a FROM t t"),
        supports_expressions_in_order_by() => gives(c, "SELECT a FROM t ORDER BY 0 - a", &[2, 1]),
        supports_order_by_unrelated() => gives(c, "SELECT a FROM t ORDER BY b", &[2, 1]),
        supports_group_by() => gives(c, "SELECT a FROM t GROUP BY a ORDER BY a", &[1, 2]),
        supports_group_by_unrelated() => gives(c, "SELECT COUNT(*) FROM t GROUP BY b", &[1, 1]),
        supports_group_by_beyond_select() => gives(c, "SELECT a FROM t GROUP BY a, b ORDER BY a", &[1, 2]),
        supports_like_escape_clause() => gives(c, like, &[1]),
        supports_outer_joins() => gives(c, &join("LEFT"), &[2]),
        supports_limited_outer_joins() => gives(c, &join("LEFT"), &[2]),
        supports_full_outer_joins() => gives(c, &join("FULL"), &[3]),
        supports_subqueries_in_comparisons() => filter("a = (SELECT MIN(a) FROM u)"),
        supports_subqueries_in_exists() => filter("a = 2 AND EXISTS (SELECT a FROM u)"),
        supports_subqueries_in_ins() => filter("a IN (SELECT a FROM u)"),
        supports_subqueries_in_quantifieds() => filter("a = ANY (SELECT a FROM u)"),
        supports_correlated_subqueries() => filter("EXISTS (SELECT a FROM u WHERE u.a = t.a)"),
        supports_union() => gives(c, "SELECT a FROM t UNION SELECT a FROM u ORDER BY 1", &[1, 2, 3]),
        supports_union_all() => gives(c, "SELECT a FROM t UNION ALL SELECT a FROM u ORDER BY 1", &[1, 2, 2, 3]),
        null_plus_non_null_is_null() => filter("a = 2 AND {fn CONCAT('a', NULL)} IS NULL"),
        // Something that each database below these levels lacks.
        supports_core_sql_grammar() => filter("a >= ALL (SELECT a FROM t)") && runs(c, "CREATE INDEX i ON t (a); DROP INDEX i"),
        supports_ansi92_entry_level_sql() => filter(r#""a" = 2 AND a >= ALL (SELECT a FROM t)"#),
        supports_ansi92_full_sql() => runs(c, "CREATE ASSERTION x CHECK (1 = 1)"),
    }
    Ok(())
}

fn null_order(db: &Database) -> Result<()> {
    let c = db.set_up(&[TABLES[0], TABLES[2], "INSERT INTO t VALUES (0, NULL)"]);
    let is_first = |direction: &str| {
        c.query_all::<i64>(&format!("SELECT a FROM t ORDER BY b {direction}"), ())
            .map(|a| a[0] == 0)
    };
    let first = (is_first("ASC")?, is_first("DESC")?);
    agree! { c.get_meta_data()?;
        nulls_are_sorted_high() => first == (false, true),
        nulls_are_sorted_low() => first == (true, false),
        nulls_are_sorted_at_start() => first == (true, true),
        nulls_are_sorted_at_end() => first == (false, false),
    }
    Ok(())
}

const CONSTRAINED: &str = "CREATE TABLE v (a INTEGER PRIMARY KEY, \
    b INTEGER DEFAULT 5 NOT NULL CHECK (b > 0), c INTEGER, FOREIGN KEY (c) REFERENCES v (a))";

fn definitions(db: &Database) -> Result<()> {
    let c = &db.set_up(&[TABLES[0], CONSTRAINED, "INSERT INTO v (a) VALUES (1)"]);
    let refused = |row: &str| !runs(c, &format!("INSERT INTO v VALUES ({row})"));
    agree! { c.get_meta_data()?;
        supports_alter_table_with_add_column() => runs(c, "ALTER TABLE t ADD COLUMN x INTEGER"),
        supports_alter_table_with_drop_column() => runs(c, "ALTER TABLE t DROP COLUMN b"),
        supports_non_nullable_columns() => refused("2, NULL, 1"),
        supports_integrity_enhancement_facility() => gives(c, "SELECT b FROM v", &[5])
            && ["1, 1, 1", "2, 0, 1", "2, 1, 9"].into_iter().all(refused)
            && !refused("2, 1, 1"),
    }
    Ok(())
}

fn foreign_keys_that_are_turned_off(db: &Database) -> Result<()> {
    let c = &db.set_up(&[CONSTRAINED]);
    let meta = c.get_meta_data()?;
    assert!(meta.supports_integrity_enhancement_facility()?);
    assert!(runs(c, "PRAGMA foreign_keys = 0") && runs(c, "INSERT INTO v VALUES (2, 1, 9)"));
    assert!(!meta.supports_integrity_enhancement_facility()?);
    Ok(())
}

fn a_changed_sql_mode(db: &Database) -> Result<()> {
    let c = &db.connect();
    let meta = c.get_meta_data()?;
    assert!(meta.null_plus_non_null_is_null()?);
    assert!(runs(c, "SET sql_mode = 'ORACLE'"));
    agree! { meta;
        null_plus_non_null_is_null() => gives(c, "SELECT {fn CONCAT('a', NULL)} IS NULL", &[1]),
    }
    Ok(())
}
