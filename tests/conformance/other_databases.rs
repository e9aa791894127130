//! A known driver in front of a database that is not its own.

pub mod mysql;

use libtest_mimic::Failed;
use odbridge::{BigDecimal, Connection, Date, DriverManager, ErrorKind};

use crate::scratch::Scratch;

pub fn psqlodbc_on_hsqldb() -> Result<(), Failed> {
    let scratch = Scratch::new("psqlodbc_hsqldb")?;
    let connection = DriverManager::get_connection(&scratch.url)?;
    write_and_read(&connection)?;
    connection.execute("DROP TABLE coffees", ())?;
    // The driver says PostgreSQL, whose dialect would claim these.
    assert!(!connection.get_meta_data()?.supports_savepoints()?);
    connection.set_auto_commit(false)?;
    assert_eq!(connection.set_savepoint().unwrap_err().kind(), ErrorKind::FeatureNotSupported);
    Ok(())
}

fn write_and_read(connection: &Connection) -> Result<(), Failed> {
    connection.execute(
        "CREATE TABLE coffees (id INTEGER PRIMARY KEY, name VARCHAR(2000), price DECIMAL(20, 4), \
         roasted DATE)",
        (),
    )?;
    let insert = "INSERT INTO coffees VALUES (?, ?, ?, ?)";
    let name = "Café '語'; ".repeat(150);
    let price: BigDecimal = "1234567890123456.7891".parse()?;
    let roasted: Date = "2024-02-29".parse()?;
    assert_eq!(connection.execute(insert, (1, &name, &price, roasted))?, 1);
    assert_eq!(connection.execute("INSERT INTO coffees (id) VALUES (2)", ())?, 1);
    let repeated = connection.execute("INSERT INTO coffees (id) VALUES (2)", ()).unwrap_err();
    assert_eq!(repeated.kind(), ErrorKind::IntegrityConstraintViolation, "{repeated}");

    connection.set_auto_commit(false)?;
    connection.execute("INSERT INTO coffees (id) VALUES (?)", (3,))?;
    connection.rollback()?;
    connection.execute("INSERT INTO coffees (id) VALUES (?)", (4,))?;
    connection.commit()?;
    connection.set_auto_commit(true)?;

    let mut batch = connection.prepare_statement("INSERT INTO coffees (id) VALUES (?)")?;
    for id in 5..100 {
        batch.set_int(1, id)?;
        batch.add_batch()?;
    }
    assert_eq!(batch.execute_batch()?.len(), 95);

    let mut rows = connection.query("SELECT * FROM coffees WHERE id > ? ORDER BY id", (0,))?;
    assert!(rows.next()?);
    assert_eq!((rows.get(2)?, rows.get(3)?, rows.get(4)?), (name, price, roasted));
    let mut others = Vec::new();
    while rows.next()? {
        assert_eq!(rows.get::<Option<String>>(2)?, None);
        others.push(rows.get_int(1)?);
    }
    assert_eq!(others, Vec::from_iter([2].into_iter().chain(4..100)));
    Ok(())
}
