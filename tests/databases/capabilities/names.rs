//! How names are stored, written and qualified.

use odbridge::{Connection, Result};

use super::{gives, runs};
use crate::support::{Database, Engine};

on_all!(case_of_names, signs_in_names, keywords, catalogs_in_names, schemas_in_names);

/// The name under which `written` is stored, and whether `other` then names the same table.
fn store(db: &Database, c: &Connection, written: &str, other: &str) -> Result<(String, bool)> {
    c.execute(&format!("CREATE TABLE {written} (a INTEGER)"), ())?;
    let list = db.pick(
        "SELECT name FROM sqlite_schema",
        "SELECT tablename FROM pg_tables WHERE schemaname = 'public'",
        "SHOW TABLES",
    );
    let found = (c.query_one(list, ())?, runs(c, &format!("SELECT a FROM {other}")));
    c.execute(&format!("DROP TABLE {written}"), ()).map(|_| found)
}

fn case_of_names(db: &Database) -> Result<()> {
    let c = db.connect();
    let meta = c.get_meta_data()?;
    let q = meta.get_identifier_quote_string()?;
    let (plain, plain_matches) = store(db, &c, "Ab", "aB")?;
    let (quoted, quoted_matches) = store(db, &c, &format!("{q}A b{q}"), &format!("{q}a B{q}"))?;
    agree! { meta;
        supports_mixed_case_identifiers() => !plain_matches,
        stores_upper_case_identifiers() => plain == "AB",
        stores_lower_case_identifiers() => plain == "ab",
        stores_mixed_case_identifiers() => plain == "Ab" && plain_matches,
        supports_mixed_case_quoted_identifiers() => !quoted_matches,
        stores_upper_case_quoted_identifiers() => quoted == "A B",
        stores_lower_case_quoted_identifiers() => quoted == "a b",
        stores_mixed_case_quoted_identifiers() => quoted == "A b" && quoted_matches,
    }
    Ok(())
}

fn signs_in_names(db: &Database) -> Result<()> {
    let c = db.connect();
    let label = |name: &str| -> Result<String> {
        let columns = c.query(&format!("SELECT 1 AS {name}"), ())?.get_meta_data()?;
        columns.get_column_label(1).map(str::to_owned)
    };
    let is_name = |name: String| label(&name).is_ok_and(|label| label == name);
    let signs = ('!'..='~').filter(|&sign| sign.is_ascii_punctuation() && sign != '_');
    agree! { c.get_meta_data()?;
        get_extra_name_characters() => signs.filter(|sign| is_name(format!("a{sign}b"))).collect::<String>(),
    }
    Ok(())
}

fn keywords(db: &Database) -> Result<()> {
    let c = &db.connect();
    let list = c.get_meta_data()?.get_sql_keywords()?;
    let listed = |word: &str| list.split(',').any(|known| known == word);
    for word in ["AUTOINCREMENT", "ILIKE", "ZEROFILL", "LIMIT", "RETURNING", "COFFEE"] {
        assert_eq!(listed(word), !runs(c, &format!("CREATE TABLE t ({word} INTEGER)")), "{word}");
        c.execute("DROP TABLE IF EXISTS t", ())?;
    }
    assert!(!listed("SELECT") && !listed("ASC") && !listed(""));
    Ok(())
}

/// Which of a table, an index, a write, a grant and a call work with `prefix` before their names.
fn qualified(db: &Database, c: &Connection, prefix: Option<String>) -> [bool; 5] {
    let Some(prefix) = prefix else { return [false; 5] };
    let works = |sql: &str| runs(c, &sql.replace('#', &prefix));
    let body = db.pick("", "LANGUAGE sql AS ''", "BEGIN END");
    [
        works("CREATE TABLE #t (a INTEGER)") && !runs(c, "SELECT a FROM t"),
        works("CREATE INDEX i ON #t (a)"),
        works("INSERT INTO #t VALUES (1)") && gives(c, &format!("SELECT a FROM {prefix}t"), &[1]),
        works("GRANT SELECT ON #t TO CURRENT_USER"),
        works(&format!("CREATE PROCEDURE #p() {body}")) && works("{call #p()}"),
    ]
}

fn catalogs_in_names(db: &Database) -> Result<()> {
    let (c, other) = (db.connect(), Database::create(db.engine));
    let meta = c.get_meta_data()?;
    let schema = c.get_schema()?.map(|schema| format!("{schema}.")).unwrap_or_default();
    let separator = meta.get_catalog_separator()?;
    let prefix = other.connect().get_catalog()?.map(|name| format!("{name}{separator}{schema}"));
    assert_eq!(meta.get_catalog_term()?.is_empty(), prefix.is_none());
    assert!(meta.is_catalog_at_start()?);
    let [table, index, write, grant, call] = qualified(db, &c, prefix);
    if grant {
        // A grant would outlive its database.
        assert!(runs(&c, &format!("REVOKE SELECT ON {}.t FROM CURRENT_USER", other.name)));
    }
    agree! { meta;
        supports_catalogs_in_table_definitions() => table,
        supports_catalogs_in_index_definitions() => index,
        supports_catalogs_in_data_manipulation() => write,
        supports_catalogs_in_privilege_definitions() => grant,
        supports_catalogs_in_procedure_calls() => call,
    }
    Ok(())
}

fn schemas_in_names(db: &Database) -> Result<()> {
    let c = db.set_up(if db.engine == Engine::Postgresql { &["CREATE SCHEMA s"] } else { &[] });
    let meta = c.get_meta_data()?;
    let prefix = c.get_schema()?.map(|_| "s.".to_owned());
    assert_eq!(meta.get_schema_term()?.is_empty(), prefix.is_none());
    let [table, index, write, grant, call] = qualified(db, &c, prefix);
    agree! { meta;
        supports_schemas_in_table_definitions() => table,
        supports_schemas_in_index_definitions() => index,
        supports_schemas_in_data_manipulation() => write,
        supports_schemas_in_privilege_definitions() => grant,
        supports_schemas_in_procedure_calls() => call,
    }
    Ok(())
}
