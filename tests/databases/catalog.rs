//! Catalog calls, where a conformance case cannot say it.

use odbridge::{
    BestRowScope, Concurrency, Connection, JdbcType, Result, ResultSet, StatementOptions,
};

use crate::support::{Database, Engine};

on_all!(
    columns_agree_with_the_results_that_select_them,
    odd_names_are_only_text,
    every_object_can_be_listed,
    the_generic_dialect_lists_tables_and_keys,
    the_generic_dialect_finds_the_key_of_an_updatable_result,
);
on_servers!(privileges_of_a_table_reach_its_columns);
on!([sqlite]: attached_databases_are_schemas_and_a_broken_view_hides_nothing);

/// Each row's cells under those labels, joined by spaces.
fn lines(mut rows: ResultSet, labels: &[&str]) -> Result<Vec<String>> {
    let mut found = Vec::new();
    while rows.next()? {
        let cells = labels.iter().map(|&label| Ok(rows.get_string(label)?.unwrap_or("-".into())));
        found.push(cells.collect::<Result<Vec<_>>>()?.join(" "));
    }
    Ok(found)
}

fn columns_agree_with_the_results_that_select_them(db: &Database) -> Result<()> {
    let common = "BOOLEAN;SMALLINT;INTEGER;BIGINT;REAL;DOUBLE PRECISION;DECIMAL(10,2);\
        NUMERIC(7);CHAR(3);VARCHAR(12);VARCHAR(1000);$TEXT;$BLOB;DATE;TIME;$TIMESTAMP";
    let own = db.pick(
        "TINYINT;NUMERIC;NUMERIC(9,3);VARBINARY(4);DATETIME;CLOB",
        "TIMESTAMP(0);TIMESTAMP(3);TIMESTAMPTZ;TIME(3);UUID;MONEY;OID;NAME;VARCHAR;JSONB;INTERVAL",
        "TINYINT;MEDIUMINT;INT UNSIGNED;BIGINT UNSIGNED;FLOAT;BIT(1);BIT(12);YEAR;TIME(3);DATETIME;TIMESTAMP(2);\
         TEXT;TINYTEXT;BLOB;BINARY(4);VARBINARY(9);ENUM('a','bcd');JSON;UUID",
    );
    let types: Vec<_> = common.split(';').chain(own.split(';')).collect();
    let list: Vec<_> = types.iter().enumerate().map(|(at, name)| format!("c{at} {name}")).collect();
    let connection = db.set_up(&[&format!("CREATE TABLE t ({})", list.join(", "))]);
    let selected = connection.query("SELECT * FROM t", ())?.get_meta_data()?;
    let mut listed = connection.get_meta_data()?.get_columns(None, None, Some("t"), None)?;
    let mut differences = Vec::new();
    for (name, at) in types.iter().zip(1..) {
        assert!(listed.next()?);
        let size = listed.get::<Option<u32>>("COLUMN_SIZE")?;
        let ours = (JdbcType::from_code(listed.get("DATA_TYPE")?)?, size, listed.get_int(9)?);
        // A driver makes up a size for what has none.
        let precision = size.and(Some(selected.get_precision(at)?.min(i32::MAX as u32)));
        let theirs = (selected.get_column_type(at)?, precision, selected.get_scale(at)?);
        if ours != theirs {
            differences.push(format!("{name}: listed as {ours:?}, selected as {theirs:?}"));
        }
    }
    assert!(differences.is_empty(), "{}", differences.join("\n"));
    Ok(())
}

fn create_named(db: &Database, connection: &Connection, name: &str) -> Result<()> {
    let quote = db.pick("\"", "\"", "`");
    let quoted = format!("{quote}{}{quote}", name.replace(quote, &quote.repeat(2)));
    connection.execute(&format!("CREATE TABLE {quoted} (a INTEGER PRIMARY KEY)"), ()).map(drop)
}

fn odd_names_are_only_text(db: &Database) -> Result<()> {
    let names = ["100%", "100x", "Mixed", "a\"b", "a'b", r"a\b", "a_b", "axb", "чай", "茶"];
    let connection = db.connect();
    names.iter().try_for_each(|name| create_named(db, &connection, name))?;
    let meta = connection.get_meta_data()?;
    let tables = |pattern: &str| {
        lines(meta.get_tables(None, None, Some(pattern), Some(&["TABLE"]))?, &["TABLE_NAME"])
    };
    assert_eq!(tables("%")?, names);
    assert_eq!(tables("_")?, ["茶"]);
    assert_eq!(tables("ч__")?, ["чай"]);
    for absent in ["mixed", "", "Mixed ", "🦀", "a\0b", &"x".repeat(300)] {
        assert_eq!(tables(absent)?, [""; 0], "{absent}");
        assert!(!meta.get_primary_keys(None, None, absent)?.next()?, "{absent}");
    }
    for name in names {
        let escaped = name.replace('\\', r"\\").replace('%', r"\%").replace('_', r"\_");
        assert_eq!(tables(&escaped)?, [name]);
        assert_eq!(
            lines(meta.get_columns(None, None, Some(&escaped), None)?, &["TABLE_NAME"])?,
            [name]
        );
        assert_eq!(lines(meta.get_primary_keys(None, None, name)?, &["TABLE_NAME"])?, [name]);
    }
    Ok(())
}

/// The system's own objects have the oddest definitions.
fn every_object_can_be_listed(db: &Database) -> Result<()> {
    let connection = db.set_up(&["CREATE TABLE t (id $IDENTITY)"]);
    let meta = connection.get_meta_data()?;
    let catalog = db.pick(None, None, Some("sys"));
    assert!(lines(meta.get_columns(catalog, None, None, None)?, &["TYPE_NAME"])?.len() > 2);
    let kinds = lines(meta.get_table_types()?, &["TABLE_TYPE"])?;
    let used = lines(meta.get_tables(catalog, None, None, None)?, &["TABLE_TYPE"])?;
    assert!(used.iter().all(|kind| kinds.contains(kind)), "{used:?}");
    let has_functions = meta.get_function_columns(catalog, None, None, None)?.next()?;
    assert_eq!(has_functions, db.engine != Engine::Sqlite);
    let current = connection.get_catalog()?;
    let catalogs = lines(meta.get_catalogs()?, &["TABLE_CAT"])?;
    assert_eq!(catalogs.into_iter().find(|name| *name == db.name), current);
    let found =
        meta.get_tables(current.as_deref(), connection.get_schema()?.as_deref(), Some("t"), None)?;
    assert_eq!(lines(found, &["TABLE_NAME"])?, ["t"]);
    let without_schema = meta.get_tables(None, Some(""), Some("t"), None)?.next()?;
    assert_eq!(without_schema, db.engine != Engine::Postgresql);
    let types = lines(meta.get_type_info()?, &["DATA_TYPE", "TYPE_NAME"])?;
    let first_integer = types.iter().find(|line| line.starts_with("4 "));
    assert_eq!(first_integer.unwrap(), db.pick("4 INTEGER", "4 int4", "4 INT"));
    Ok(())
}

fn privileges_of_a_table_reach_its_columns(db: &Database) -> Result<()> {
    let user = &db.name;
    let connection = db.set_up(&[
        "CREATE TABLE t (a INTEGER, b INTEGER)",
        &format!("CREATE USER {user}"),
        &format!("GRANT SELECT, DELETE ON t TO {user}"),
        &format!("GRANT UPDATE (b) ON t TO {user}"),
    ]);
    let meta = connection.get_meta_data()?;
    let granted = |rows, labels| -> Result<Vec<String>> {
        let all = lines(rows, labels)?.into_iter().filter(|line| line.contains(user));
        Ok(all.map(|line| line.split_once(' ').unwrap().1.to_owned()).collect())
    };
    let of_table = meta.get_table_privileges(None, None, Some("t"))?;
    assert_eq!(
        granted(of_table, &["GRANTEE", "PRIVILEGE", "IS_GRANTABLE"])?,
        ["DELETE NO", "SELECT NO"]
    );
    let of_columns = meta.get_column_privileges(None, None, "t", None)?;
    let of_columns = granted(of_columns, &["GRANTEE", "COLUMN_NAME", "PRIVILEGE"])?;
    assert_eq!(of_columns, ["a SELECT", "b SELECT", "b UPDATE"]);
    Ok(())
}

fn attached_databases_are_schemas_and_a_broken_view_hides_nothing(db: &Database) -> Result<()> {
    let connection = db.set_up(&[
        "CREATE TABLE t (a INTEGER)",
        "CREATE VIEW v AS SELECT a FROM missing",
        "CREATE TEMPORARY TABLE w (b INTEGER)",
        "ATTACH ':memory:' AS other",
        "CREATE TABLE other.t (c INTEGER)",
    ]);
    let meta = connection.get_meta_data()?;
    assert_eq!(lines(meta.get_schemas()?, &["TABLE_SCHEM"])?, ["other"]);
    let columns = meta.get_columns(None, None, None, None)?;
    let columns = lines(columns, &["TABLE_SCHEM", "TABLE_NAME", "COLUMN_NAME"])?;
    assert_eq!(columns, ["- t a", "- w b", "other t c"]);
    Ok(())
}

fn the_generic_dialect_lists_tables_and_keys(db: &Database) -> Result<()> {
    db.set_up(&[
        "CREATE TABLE t_1 (a INTEGER, b VARCHAR(12) NOT NULL, PRIMARY KEY (b, a))",
        "CREATE TABLE tx1 (x VARCHAR(12), y INTEGER, FOREIGN KEY (x, y) REFERENCES t_1 (b, a))",
    ]);
    let meta = db.url.with("odbridge.dialect", "generic").connect()?.get_meta_data()?;
    let tables = meta.get_tables(None, None, Some("t_1"), None)?;
    assert_eq!(lines(tables, &["TABLE_NAME", "TABLE_TYPE"])?, ["t_1 TABLE", "tx1 TABLE"]);
    let columns = meta.get_columns(None, None, Some(r"t\_1"), Some("b"))?;
    let labels = ["DATA_TYPE", "COLUMN_SIZE", "IS_NULLABLE", "COLUMN_DEF", "ORDINAL_POSITION"];
    assert_eq!(lines(columns, &labels)?, ["12 12 NO - 2"]);
    let key = meta.get_primary_keys(None, None, "t_1")?;
    assert_eq!(lines(key, &["COLUMN_NAME", "KEY_SEQ"])?, ["a 2", "b 1"]);
    let best = meta.get_best_row_identifier(None, None, "t_1", BestRowScope::Session, false)?;
    assert_eq!(lines(best, &["COLUMN_NAME"])?, ["b", "a"]);
    for keys in
        [meta.get_imported_keys(None, None, "tx1")?, meta.get_exported_keys(None, None, "t_1")?]
    {
        assert_eq!(lines(keys, &["PKCOLUMN_NAME", "FKCOLUMN_NAME"])?, ["b x", "a y"]);
    }
    assert!(lines(meta.get_table_types()?, &["TABLE_TYPE"])?.contains(&"TABLE".into()));
    assert!(lines(meta.get_type_info()?, &["DATA_TYPE"])?.contains(&"4".into()));
    let schemas = lines(meta.get_schemas()?, &["TABLE_SCHEM"])?;
    assert_eq!(schemas.contains(&"public".into()), db.engine == Engine::Postgresql);
    let absent = Some("absent");
    for mut rows in [
        meta.get_procedures(None, None, absent)?,
        meta.get_function_columns(None, None, absent, None)?,
        meta.get_table_privileges(None, None, absent)?,
        meta.get_column_privileges(None, None, "absent", None)?,
        meta.get_version_columns(None, None, "absent")?,
    ] {
        assert!(!rows.next()?);
    }
    Ok(())
}

fn the_generic_dialect_finds_the_key_of_an_updatable_result(db: &Database) -> Result<()> {
    db.set_up(&[
        "CREATE TABLE t (id INTEGER PRIMARY KEY, a INTEGER)",
        "INSERT INTO t VALUES (1, 5), (2, 5)",
    ]);
    let connection = db.url.with("odbridge.dialect", "generic").connect()?;
    let options = StatementOptions::new().concurrency(Concurrency::Updatable);
    let mut rows = connection.create_statement_with(options)?.execute_query("SELECT a FROM t")?;
    assert!(rows.next()?);
    rows.update_int(1, 6)?;
    rows.update_row()?;
    assert_eq!(db.committed(), [5, 6]);
    Ok(())
}
