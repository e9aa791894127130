//! An Access file, through MDBTools. `scripts/other-drivers` has the drivers that Debian lacks.

mod jet;

use std::time::Duration;

use jet::Kind;
use odbridge::{BigDecimal, Connection, DateTime, DriverManager, JdbcType, Result};
use tempfile::TempDir;

use crate::support::Failure;

const COLUMNS: [(&str, Kind); 9] = [
    ("id", Kind::Long),
    ("flag", Kind::Boolean),
    ("small", Kind::Short),
    ("price", Kind::Money),
    ("ratio", Kind::Double),
    ("seen", Kind::DateTime),
    ("name", Kind::Text),
    ("notes", Kind::Memo),
    ("photo", Kind::Ole),
];
const ROWS: i32 = 40;

fn notes() -> String {
    "aЖ".repeat(600)
}

/// Row 1 has a value in each column, and the others have only their number.
fn connect() -> Result<(Connection, TempDir)> {
    let mut rows: Vec<_> = (1..=ROWS)
        .map(|id| [vec![Some(id.to_le_bytes().into())], vec![None; COLUMNS.len() - 1]].concat())
        .collect();
    rows[0][1..].clone_from_slice(&[
        Some(Vec::new()),
        Some((-7_i16).to_le_bytes().into()),
        Some(i64::MAX.to_le_bytes().into()),
        Some((0.1_f64 + 0.2).to_le_bytes().into()),
        Some(45_351.75_f64.to_le_bytes().into()),
        jet::text("é語Ж"),
        jet::text(&notes()),
        Some([0, 255].repeat(400)),
    ]);
    let folder = TempDir::new().unwrap();
    let file = folder.path().join("shop.mdb");
    std::fs::write(&file, jet::file("t", &COLUMNS, &rows)).unwrap();
    let url = format!("jdbc:odbc:Driver=libmdbodbc.so;DBQ={}", file.display());
    Ok((DriverManager::get_connection(&url)?, folder))
}

#[test]
#[ignore = "needs MDBTools: run scripts/test"]
fn access_values_are_exact() -> Result<()> {
    let (connection, _folder) = connect()?;
    let mut rows = connection.create_statement()?.execute_query("SELECT * FROM t")?;
    assert_eq!(rows.get_meta_data()?.get_column_type(6)?, JdbcType::Timestamp);
    assert!(rows.next()?);
    assert_eq!((rows.get_int("id")?, rows.get_boolean(2)?, rows.get_short(3)?), (1, true, -7));
    assert_eq!(rows.get::<BigDecimal>(4)?.to_string(), "922337203685477.5807");
    assert_eq!(rows.get_double(5)?, 0.1 + 0.2);
    assert_eq!(rows.get::<DateTime>(6)?, DateTime::constant(2024, 2, 29, 18, 0, 0, 0));
    assert_eq!((rows.get::<&str>(7)?, rows.get::<String>(8)?), ("é語Ж", notes()));
    assert_eq!(rows.get::<Vec<u8>>(9)?, [0, 255].repeat(400));
    for id in 2..=ROWS {
        assert!(rows.next()?);
        assert_eq!((rows.get_int(1)?, rows.get_boolean(2)?), (id, false));
        for column in 3..=COLUMNS.len() {
            assert_eq!(rows.get_string(column)?, None);
        }
    }
    assert!(!rows.next()?);
    assert_eq!(connection.query_all::<i32>("SELECT id FROM t WHERE name = 'é語Ж'", ())?, [1]);
    assert_eq!(connection.query_one::<i32>("SELECT COUNT(*) FROM t", ())?, ROWS);
    Ok(())
}

#[test]
#[ignore = "needs MDBTools: run scripts/test"]
fn access_lists_its_tables_and_columns() -> Result<()> {
    let (connection, _folder) = connect()?;
    let meta = connection.get_meta_data()?;
    let mut tables = meta.get_tables(None, None, Some("%"), None)?;
    assert!(tables.next()? && tables.get::<&str>("TABLE_NAME")? == "t" && !tables.next()?);
    let mut columns = meta.get_columns(None, None, Some("t"), Some("%"))?;
    for (name, _) in COLUMNS {
        assert!(columns.next()?);
        assert_eq!(columns.get::<&str>("COLUMN_NAME")?, name);
    }
    assert!(!columns.next()?);
    Ok(())
}

#[test]
#[ignore = "needs MDBTools: run scripts/test"]
fn access_refuses_writes_parameters_and_transactions() -> Result<()> {
    let (connection, _folder) = connect()?;
    connection.execute("DELETE FROM t", ()).fails_with("0A000");
    connection.execute("DROP TABLE t", ()).fails_with("0A000");
    connection.query_one::<i32>("SELECT id FROM t WHERE id = ?", (1,)).fails_with("0A000");
    connection.set_auto_commit(false).fails_with("0A000");
    assert!(!connection.get_meta_data()?.supports_transactions()?);
    assert!(connection.is_valid(Duration::ZERO));
    Ok(())
}
