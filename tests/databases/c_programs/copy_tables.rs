//! The C++ example that copies a MariaDB database to SQLite.

use odbridge::Result;

use super::{compile, launch};
use crate::support::{Database, Engine, output_of};

on!([mariadb]: names_keys_and_values_arrive_unchanged, a_refused_value_leaves_nothing);

const PROGRAM: &str = "examples/cpp/copy_tables.cpp";

fn names_keys_and_values_arrive_unchanged(db: &Database) -> Result<()> {
    db.set_up(&[
        r#"CREATE TABLE `"a ``b?"` (`:x` INT, `"y"` VARCHAR(9), z DATE NOT NULL, n INT INVISIBLE,
           PRIMARY KEY (`:x`, `"y"`))"#,
        "CREATE TABLE a_b (n INT, m INT, PRIMARY KEY (n, m)) SELECT seq n, 7 m FROM seq_1_to_2500",
        "CREATE TABLE axb (id INT, big BIGINT UNSIGNED, amount DECIMAL(30, 10), ratio DOUBLE,
         words TEXT CHARSET utf8mb4, bytes BLOB, day DATE, moment DATETIME(6), span TIME)",
        "INSERT INTO axb (id) VALUES (1)",
        "INSERT INTO axb VALUES
         (2, 18446744073709551615, -12345678901234567890.0123456789, 0.1e0 + 0.2e0, 'é🦀', x'00ff27',
          '2024-02-29', '9999-12-31 23:59:59.999999', '23:59:59'),
         (3, 0, 7.9, 5e-324, '007', '', '0000-00-00', '1000-01-01 00:00:00', '-838:59:59')",
        "CREATE VIEW left_out AS SELECT 1",
    ]);
    let target = Database::create(Engine::Sqlite);
    let output = output_of(launch(compile(PROGRAM)).args([db.url.text(), target.url.text()]));
    assert_eq!(output, "\"a `b?\": 0\na_b: 2500\naxb: 3\n");

    let copy = target.url.with("odbridge.exact_values", true).connect()?;
    let shape = |table: &str| -> Result<Vec<String>> {
        let sql = "SELECT printf('%s %s %d %d', name, type, \"notnull\", pk)
                   FROM pragma_table_info(?) ORDER BY cid";
        copy.query_all(sql, (table,))
    };
    assert_eq!(
        shape("\"a `b?\"")?,
        [":x BIGINT 1 1", "\"y\" TEXT 1 2", "z DATE 1 0", "n BIGINT 0 0"]
    );
    assert_eq!(shape("a_b")?, ["n BIGINT 1 1", "m BIGINT 1 2"]);
    let sums: (i64, i64) = copy.query_one("SELECT SUM(n), SUM(m) FROM a_b", ())?;
    assert_eq!(sums, (2500 * 2501 / 2, 2500 * 7));

    // SQLite's own spelling shows how each value is stored.
    let sql = "SELECT printf('%s|%s|%s|%s|%s|%s|%s', quote(big), quote(amount), quote(words),
               quote(bytes), quote(day), quote(moment), quote(span)) FROM axb ORDER BY id";
    assert_eq!(
        copy.query_all::<String>(sql, ())?,
        [
            "NULL|NULL|NULL|NULL|NULL|NULL|NULL",
            "'18446744073709551615'|'-12345678901234567890.0123456789'|'é🦀'|X'00FF27'|\
             '2024-02-29'|'9999-12-31 23:59:59.999999'|'23:59:59'",
            "'0'|'7.9000000000'|'007'|X''|'0000-00-00'|'1000-01-01 00:00:00'|'-838:59:59'",
        ]
    );
    let ratios: Vec<Option<f64>> = copy.query_all("SELECT ratio FROM axb ORDER BY id", ())?;
    assert_eq!(ratios, [None, Some(0.1 + 0.2), Some(5e-324)]);
    Ok(())
}

fn a_refused_value_leaves_nothing(db: &Database) -> Result<()> {
    db.set_up(&[
        "CREATE TABLE fine SELECT 1 n",
        "CREATE TABLE nul (words TEXT)",
        "INSERT INTO nul VALUES (x'610062')",
    ]);
    let target = Database::create(Engine::Sqlite);
    let urls = [db.url.text(), target.url.text()];
    let output = launch(compile(PROGRAM)).args(urls).output().unwrap();
    let complaint = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(complaint.starts_with("table nul: ") && complaint.contains("22021"), "{complaint}");
    assert_eq!(target.connect().query_one::<i64>("SELECT COUNT(*) FROM sqlite_master", ())?, 0);
    Ok(())
}
