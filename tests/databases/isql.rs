//! unixODBC's own client and the bridge read each other's rows, through the same DSN.

use std::fs::{self, File};
use std::process::Command;

use odbridge::{BigDecimal, DateTime, DriverManager, Result};

use crate::support::{Database, output_of};

on!([sqlite_dsn, postgresql, mariadb]: each_reads_what_the_other_wrote);

fn isql(db: &Database, sql: &str) -> String {
    let script = db.folder().join("script.sql");
    fs::write(&script, format!("{sql}\n")).unwrap();
    let input = File::open(script).unwrap();
    output_of(Command::new("isql").args([db.dsn(), "-b", "-v", "-d|"]).stdin(input))
}

fn each_reads_what_the_other_wrote(db: &Database) -> Result<()> {
    type Row = (i64, String, BigDecimal, DateTime);
    let connection = DriverManager::get_connection(&format!("jdbc:odbc:{}", db.dsn()))?;
    let (table, timestamp) = (&db.name, db.pick("TIMESTAMP", "TIMESTAMP", "DATETIME"));
    let columns = format!("a BIGINT, b VARCHAR(40), c DECIMAL(5, 2), d {timestamp}");
    connection.execute(&format!("CREATE TABLE {table} ({columns})"), ())?;

    let moment = DateTime::constant(2031, 1, 2, 3, 4, 5, 0);
    let row: Row = (5_000_000_123, "it's café 語🦀".into(), "7.99".parse().unwrap(), moment);
    connection.execute(&format!("INSERT INTO {table} VALUES (?, ?, ?, ?)"), row.clone())?;
    let select = format!("SELECT * FROM {table}");
    assert_eq!(isql(db, &select), "5000000123|it's café 語🦀|7.99|2031-01-02 03:04:05\n");

    connection.execute(&format!("DELETE FROM {table}"), ())?;
    let values = "5000000123, 'it''s café 語🦀', 7.99, '2031-01-02 03:04:05'";
    isql(db, &format!("INSERT INTO {table} VALUES ({values})"));
    assert_eq!(connection.query_one::<Row>(&select, ())?, row);
    connection.execute(&format!("DROP TABLE {table}"), ()).map(drop)
}
