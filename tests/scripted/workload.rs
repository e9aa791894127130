//! What a program does with a database, in steps that each check their answers.
//!
//! A call that fails is made once more on the same object. So after a passing fault a step must
//! still succeed, and no step may ever see a wrong answer.

use odbridge::{
    Connection, ErrorKind, FromRow, Result, ResultSet, ResultSetType, SqlError, StatementOptions,
};

use crate::support::Script;

pub type Step = fn(&Connection, &[Item]) -> Result<()>;

pub const STEPS: [(&str, Step); 8] = [
    ("query", query),
    ("look_up", look_up),
    ("interleave", interleave),
    ("write", write),
    ("send_in_pieces", send_in_pieces),
    ("describe", describe),
    ("scroll", scroll),
    ("several_results", several_results),
];

/// The key, a number, a double, text and bytes.
pub type Item = (i32, Option<i64>, Option<f64>, Option<String>, Option<Vec<u8>>);

/// Has NULLs and empty values, and characters of each width at each offset from a buffer's end.
pub fn items(count: i32) -> Vec<Item> {
    let item = |key: i32| {
        let length = [2, 0, 5, 31, 1, 3, 130, 4, 7, 700, 6][key as usize % 11];
        let pad = if length > 0 { key as usize % 7 } else { 0 };
        (
            key,
            (key % 5 != 1).then(|| i64::MAX - i64::from(key)),
            (key % 5 != 2).then(|| f64::from(key) / 7.0),
            (key % 13 != 3).then(|| "x".repeat(pad) + &"😀Ж茶".repeat(length)),
            (key % 13 != 4).then(|| (0..length * 3).map(|at| (at * 85) as u8).collect()),
        )
    };
    (0..count).map(item).collect()
}

const COLUMNS: &str = "(k INT PRIMARY KEY, n BIGINT, x DOUBLE, s VARCHAR(20), b VARBINARY(20))";
pub const ALL: &str = "SELECT * FROM items ORDER BY k";

pub fn create_tables(script: &Script, items: &[Item]) -> Result<()> {
    let connection = script.connect_plainly()?;
    connection.set_auto_commit(false)?;
    for table in ["items", "copies"] {
        connection.execute(&format!("CREATE TABLE {table} {COLUMNS}"), ())?;
    }
    insert(&connection, "items", items)?;
    connection.commit()
}

pub fn run(script: &Script, count: i32) -> Result<()> {
    let items = items(count);
    create_tables(script, &items)?;
    let connection = script.connect()?;
    for (name, step) in STEPS {
        step(&connection, &items).inspect_err(|_| eprintln!("{name} on {}", script.url()))?;
    }
    Ok(())
}

pub fn is_scripted(error: &SqlError) -> bool {
    error.chain().any(|record| record.message().contains("scripted failure"))
}

pub fn twice<T>(mut call: impl FnMut() -> Result<T>) -> Result<T> {
    call().or_else(|error| if is_scripted(&error) { call() } else { Err(error) })
}

/// Checks the rest of a result. One that failed must not go on to look as if it had ended.
pub fn check_rest(rows: &mut ResultSet, items: &[Item]) -> Result<()> {
    let mut items = items.iter();
    while twice(|| rows.next())? {
        assert_eq!(Some(&Item::from_row(rows)?), items.next());
    }
    assert_eq!(items.next(), None, "the result ended early");
    Ok(())
}

fn insert(connection: &Connection, table: &str, items: &[Item]) -> Result<()> {
    let sql = format!("INSERT INTO {table} VALUES (?, ?, ?, ?, ?)");
    let mut insert = connection.prepare_statement(&sql)?;
    for item in items {
        insert.set_parameters(item.clone())?;
        insert.add_batch()?;
    }
    assert_eq!(insert.execute_batch()?, vec![1; items.len()]);
    Ok(())
}

fn query(connection: &Connection, items: &[Item]) -> Result<()> {
    let statement = twice(|| connection.create_statement())?;
    twice(|| check_rest(&mut statement.execute_query(ALL)?, items))?;
    let none = "UPDATE copies SET n = 0 WHERE k < 0";
    assert_eq!(twice(|| statement.execute_update(none))?, 0);
    twice(|| statement.close())
}

fn look_up(connection: &Connection, items: &[Item]) -> Result<()> {
    let sql = "SELECT * FROM items WHERE k = ? AND s = ?";
    let mut query = twice(|| connection.prepare_statement(sql))?;
    for at in [0, 6, 1] {
        query.set_parameters((items[at].0, &items[at].3))?;
        twice(|| check_rest(&mut query.execute_query()?, &items[at..=at]))?;
    }
    Ok(())
}

/// Uses the connection, and ends a transaction, while a result is open.
fn interleave(connection: &Connection, items: &[Item]) -> Result<()> {
    let transactions = twice(|| connection.get_meta_data()?.supports_transactions())?;
    twice(|| connection.set_auto_commit(!transactions))?;
    twice(|| {
        let mut rows = connection.query(ALL, ())?;
        assert!(rows.next()?);
        let count: usize = connection.query_one("SELECT COUNT(*) FROM items", ())?;
        assert_eq!(count, items.len());
        if transactions {
            connection.commit()?;
        }
        check_rest(&mut rows, &items[1..])
    })?;
    twice(|| connection.set_auto_commit(true))
}

/// The transaction must start over after a write whose count could not be read, and after any
/// error on a database that cannot show what the error undid.
fn rolling_back<T>(connection: &Connection, work: impl FnOnce() -> Result<T>) -> Result<T> {
    work().or_else(|error| {
        if error.message().contains("must be rolled back")
            || error.kind() == ErrorKind::TransactionRollback
        {
            connection.rollback()?;
        }
        Err(error)
    })
}

fn write(connection: &Connection, items: &[Item]) -> Result<()> {
    let transactions = twice(|| connection.get_meta_data()?.supports_transactions())?;
    let items = &items[..items.len().min(10)];
    twice(|| connection.set_auto_commit(!transactions))?;
    twice(|| {
        rolling_back(connection, || {
            connection.execute("DELETE FROM copies", ())?;
            insert(connection, "copies", items)
        })?;
        if transactions { connection.commit() } else { Ok(()) }
    })?;
    if transactions {
        twice(|| rolling_back(connection, || connection.execute("DELETE FROM copies", ())))?;
        twice(|| connection.rollback())?;
    }
    twice(|| connection.set_auto_commit(true))?;
    twice(|| check_rest(&mut connection.query("SELECT * FROM copies ORDER BY k", ())?, items))
}

fn send_in_pieces(connection: &Connection, _: &[Item]) -> Result<()> {
    let bytes: Vec<u8> = (0..=250).collect::<Vec<_>>().repeat(5_000);
    let mut echo = twice(|| connection.prepare_statement("SELECT ?"))?;
    echo.set_binary_stream(1, &bytes[..])?;
    twice(|| {
        let mut rows = echo.execute_query()?;
        assert!(rows.next()?);
        assert!(rows.get::<Vec<u8>>(1)? == bytes);
        Ok(())
    })
}

fn scroll(connection: &Connection, items: &[Item]) -> Result<()> {
    let options = StatementOptions::new().result_set_type(ResultSetType::ScrollInsensitive);
    let statement = twice(|| connection.create_statement_with(options.clone()))?;
    twice(|| {
        let mut rows = statement.execute_query("SELECT * FROM items WHERE k < 18 ORDER BY k")?;
        assert!(twice(|| rows.last())?);
        assert_eq!(rows.get_row()?, items.len().min(18) as u64);
        assert!(rows.absolute(2)?);
        check_rest(&mut rows, &items[2..items.len().min(18)])
    })
}

fn several_results(connection: &Connection, items: &[Item]) -> Result<()> {
    let statement = twice(|| connection.create_statement())?;
    twice(|| {
        assert!(
            statement
                .execute("SELECT 1; SELECT * FROM items WHERE k = 0; DELETE FROM items WHERE 0")?
        );
        assert!(statement.get_more_results()?);
        check_rest(&mut statement.get_result_set()?.unwrap(), &items[..1])?;
        assert!(!statement.get_more_results()?);
        assert_eq!(statement.get_update_count()?, Some(0));
        Ok(())
    })
}

fn describe(connection: &Connection, _: &[Item]) -> Result<()> {
    let sql = "SELECT s AS \"Ж😀\" FROM items WHERE k = ?";
    let query = twice(|| connection.prepare_statement(sql))?;
    let columns = twice(|| query.get_meta_data())?.unwrap();
    assert_eq!(twice(|| columns.get_column_label(1))?, "Ж😀");
    assert_eq!(twice(|| columns.get_table_name(1))?, "items");
    assert_eq!(twice(|| query.get_parameter_meta_data())?.get_parameter_count(), 1);
    let mut keys = twice(|| connection.get_meta_data()?.get_primary_keys(None, None, "items"))?;
    assert!(keys.next()?);
    assert_eq!(keys.get::<String>("COLUMN_NAME")?, "k");
    assert!(!keys.next()?);
    Ok(())
}
