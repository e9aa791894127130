//! Each limit is exact: that much works, and one more does not.

use odbridge::{Connection, Result};

use super::runs;
use crate::support::Database;

on_all!(lengths_of_names, numbers_of_columns_and_tables);
on_servers!(lengths_of_the_servers_names);
on!([mariadb]: sizes);

/// Where no limit is known, `plenty` must work.
#[track_caller]
fn assert_exact(what: &str, limit: u64, plenty: usize, works: impl Fn(usize) -> bool) {
    let most = if limit == 0 { plenty } else { limit as usize };
    assert!(works(most), "{what}: {most} is too many");
    assert!(limit == 0 || !works(most + 1), "{what}: more than {most} work");
}

/// Whether a name of this length is kept whole: PostgreSQL cuts a longer one, with a warning.
fn keeps_name(c: &Connection, create: &str, drop: &str, name: &str) -> bool {
    let statement = c.create_statement().unwrap();
    let created = statement.execute(&create.replace('#', name)).is_ok();
    let whole = created && statement.get_warnings().unwrap().is_empty();
    assert!(!created || runs(c, &drop.replace('#', name)));
    whole
}

fn lengths_of_names(db: &Database) -> Result<()> {
    let c = &db.connect();
    let meta = c.get_meta_data()?;
    assert_exact("table", meta.get_max_table_name_length()?, 1000, |length| {
        keeps_name(c, "CREATE TABLE # (a INTEGER)", "DROP TABLE #", &"n".repeat(length))
    });
    assert_exact("column", meta.get_max_column_name_length()?, 1000, |length| {
        keeps_name(c, "CREATE TABLE t (# INTEGER)", "DROP TABLE t", &"n".repeat(length))
    });
    Ok(())
}

fn lengths_of_the_servers_names(db: &Database) -> Result<()> {
    let c = &db.connect();
    let meta = c.get_meta_data()?;
    let procedure = db.pick("", "PROCEDURE #() LANGUAGE sql AS ''", "PROCEDURE #() BEGIN END");
    let mut objects = vec![
        ("DATABASE #", meta.get_max_catalog_name_length()?),
        ("USER #", meta.get_max_user_name_length()?),
        (procedure, meta.get_max_procedure_name_length()?),
    ];
    if meta.supports_schemas_in_table_definitions()? {
        objects.push(("SCHEMA #", meta.get_max_schema_name_length()?));
    }
    for (object, limit) in objects {
        let (kind, _) = object.split_once(' ').unwrap();
        assert_exact(kind, limit, 1000, |length| {
            let name = format!("{:n<length$}", db.name);
            keeps_name(c, &format!("CREATE {object}"), &format!("DROP {kind} #"), &name)
        });
    }
    Ok(())
}

/// `count` items, each `pattern` with its number in place of `#`.
fn list(pattern: &str, count: usize) -> String {
    (1..=count).map(|n| pattern.replace('#', &n.to_string())).collect::<Vec<_>>().join(", ")
}

fn numbers_of_columns_and_tables(db: &Database) -> Result<()> {
    let c = &db.with_numbers([1]);
    let meta = c.get_meta_data()?;
    let define = |columns: usize, key: usize| {
        let (columns, key) = (list("c# SMALLINT", columns), list("c#", key));
        runs(c, &format!("CREATE TABLE u ({columns}, PRIMARY KEY ({key}))"))
            && runs(c, "DROP TABLE u")
    };
    assert_exact("table", meta.get_max_columns_in_table()?, 2000, |n| define(n, 1));
    assert_exact("index", meta.get_max_columns_in_index()?, 2000, |n| define(n, n));
    for (sql, item, limit, plenty) in [
        ("SELECT # FROM t", "a + #", meta.get_max_columns_in_select()?, 3000),
        ("SELECT a + 1 FROM t GROUP BY #", "a + #", meta.get_max_columns_in_group_by()?, 3000),
        ("SELECT a + 1 FROM t ORDER BY #", "a + #", meta.get_max_columns_in_order_by()?, 3000),
        ("SELECT 1 FROM #", "t t#", meta.get_max_tables_in_select()?, 70),
    ] {
        assert_exact(sql, limit, plenty, |n| runs(c, &sql.replace('#', &list(item, n))));
    }
    Ok(())
}

fn sizes(db: &Database) -> Result<()> {
    let c = &db.connect();
    let meta = c.get_meta_data()?;
    let define =
        |body: String| runs(c, &format!("CREATE TABLE t ({body})")) && runs(c, "DROP TABLE t");
    assert_exact("index", meta.get_max_index_length()?, 10_000, |bytes| {
        define(format!("a VARBINARY({bytes}) PRIMARY KEY"))
    });
    // Each column takes two more bytes for its length.
    assert_exact("row", meta.get_max_row_size()?, 100_000, |bytes| {
        define(format!("a VARBINARY(1000) NOT NULL, b VARBINARY({}) NOT NULL", bytes - 1004))
    });
    assert_eq!(meta.does_max_row_size_include_blobs()?, !define("a LONGBLOB".into()));
    assert_exact("value", meta.get_max_logical_lob_size()?, 1 << 20, |bytes| {
        let made = c.query_one::<usize>(&format!("SELECT LENGTH(REPEAT('x', {bytes}))"), ());
        made.is_ok_and(|length| length == bytes)
    });
    Ok(())
}
