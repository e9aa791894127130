//! `odbridge check`: writes values through the driver, and sees what comes back.

use std::io::{self, Write};
use std::sync::mpsc;
use std::time::Duration;

use odbridge::{BigDecimal, Connection, DateTime, ErrorKind, FromSql, JdbcType, SqlError, ToSql};

use crate::failure::{Failure, Result};
use crate::login::Login;
use crate::output::printable;

const PATIENCE: Duration = Duration::from_secs(10);

enum Verdict {
    Passed,
    /// The database lacks it, and says so.
    Absent(String),
    /// It refuses a value that it cannot hold.
    Limited(String),
    Failed(String),
}

type Trial = fn(&Connection) -> odbridge::Result<Verdict>;

/// The last may leave the connection stuck.
const TRIALS: [(&str, Trial); 10] = [
    ("text", text),
    ("NULL and empty text", empty_text),
    ("long text", long_text),
    ("long bytes", long_bytes),
    ("64-bit integers", integers),
    ("decimals", decimals),
    ("timestamps", timestamps),
    ("batches", batches),
    ("rollback", rollback),
    ("cancel", cancel),
];

/// A table of one column `v`, which is dropped with this.
struct Scratch {
    connection: Connection,
    name: String,
}

impl Scratch {
    /// `size` follows the name of a type that takes one.
    fn new(connection: &Connection, types: &[JdbcType], size: &str) -> odbridge::Result<Self> {
        let known = connection.get_meta_data()?.get_type_info()?;
        let known = known.map_rows(|row| Ok((row.get("DATA_TYPE")?, row.get("TYPE_NAME")?)));
        let known: Vec<(i32, String)> = known.collect::<odbridge::Result<_>>()?;
        let found = types.iter().find_map(|wanted| known.iter().find(|it| it.0 == wanted.code()));
        let lacking = || SqlError::new("0A000", format!("the driver lists no {} type", types[0]));
        let declared = &found.ok_or_else(lacking)?.1;
        let name = format!("odbridge_check_{}", std::process::id());
        let create = |kind, size| {
            connection.execute(&format!("CREATE {kind}TABLE {name} (v {declared}{size})"), ())
        };
        // Not every database has temporary tables, nor every such type a size.
        (create("TEMPORARY ", size).or_else(|_| create("TEMPORARY ", "")))
            .or_else(|_| create("", size).or_else(|_| create("", "")))?;
        Ok(Self { connection: connection.clone(), name })
    }

    fn sql(&self, text: &str) -> String {
        text.replace('#', &self.name)
    }

    /// Passes if each value is read back as it was written.
    fn keeps<T>(&self, values: &[T], show: fn(&T) -> String) -> odbridge::Result<Verdict>
    where
        T: ToSql + for<'a> FromSql<'a> + PartialEq,
    {
        for value in values {
            self.connection.execute(&self.sql("DELETE FROM #"), ())?;
            match self.connection.execute(&self.sql("INSERT INTO # VALUES (?)"), (value,)) {
                Err(error) if error.kind() == ErrorKind::Data => {
                    return Ok(Verdict::Limited(format!("{}: {}", show(value), error.message())));
                }
                outcome => outcome?,
            };
            let read: T = self.connection.query_one(&self.sql("SELECT v FROM #"), ())?;
            if read != *value {
                return Ok(Verdict::Failed(format!(
                    "{} came back as {}",
                    show(value),
                    show(&read)
                )));
            }
        }
        Ok(Verdict::Passed)
    }

    /// Inserts the numbers below 1,000 as one batch.
    fn fill(&self) -> odbridge::Result<Vec<i64>> {
        let mut insert =
            self.connection.prepare_statement(&self.sql("INSERT INTO # VALUES (?)"))?;
        (0..1000)
            .try_for_each(|number| insert.set_int(1, number).and_then(|()| insert.add_batch()))?;
        insert.execute_batch()
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        if let Err(error) = self.connection.execute(&self.sql("DROP TABLE #"), ()) {
            crate::failure::note(&format!("the table {} may be left: {error}", self.name));
        }
    }
}

fn verdict(holds: bool, otherwise: &str) -> odbridge::Result<Verdict> {
    Ok(if holds { Verdict::Passed } else { Verdict::Failed(otherwise.into()) })
}

const TEXT: &[JdbcType] = &[JdbcType::NVarChar, JdbcType::VarChar];
const NUMBER: &[JdbcType] = &[JdbcType::Integer];

fn text(connection: &Connection) -> odbridge::Result<Verdict> {
    let values =
        ["it's \"quoted\" \\ {?};", " spaced ", "Café Привет 咖啡", "😀"].map(String::from);
    Scratch::new(connection, TEXT, "(40)")?.keeps(&values, |it| format!("{it:?}"))
}

fn empty_text(connection: &Connection) -> odbridge::Result<Verdict> {
    let show = |it: &Option<String>| it.as_ref().map_or("NULL".into(), |it| format!("{it:?}"));
    Scratch::new(connection, TEXT, "(40)")?.keeps(&[None, Some(String::new())], show)
}

fn long_text(connection: &Connection) -> odbridge::Result<Verdict> {
    use JdbcType::*;
    let table = Scratch::new(connection, &[LongNVarChar, NClob, LongVarChar, Clob, VarChar], "")?;
    table.keeps(&["Café ☕ ".repeat(100_000)], |it| format!("text of {} bytes", it.len()))
}

fn long_bytes(connection: &Connection) -> odbridge::Result<Verdict> {
    use JdbcType::*;
    let table = Scratch::new(connection, &[LongVarBinary, Blob, VarBinary, Binary], "")?;
    let bytes = Vec::from_iter((0..=u8::MAX).cycle().take(1_000_000));
    table.keeps(&[bytes], |it| format!("{} bytes", it.len()))
}

fn integers(connection: &Connection) -> odbridge::Result<Verdict> {
    Scratch::new(connection, &[JdbcType::BigInt], "")?.keeps(&[i64::MAX, i64::MIN], i64::to_string)
}

fn decimals(connection: &Connection) -> odbridge::Result<Verdict> {
    let values =
        [(1, 1), (-999_999_999_999_999, 2), (1_234_567_890_123_456_789_012_345_678_i128, 8)];
    let values = values.map(|(digits, scale)| BigDecimal::new(digits.into(), scale));
    let table = Scratch::new(connection, &[JdbcType::Decimal, JdbcType::Numeric], "(28,8)")?;
    table.keeps(&values, BigDecimal::to_string)
}

fn timestamps(connection: &Connection) -> odbridge::Result<Verdict> {
    let values = [
        DateTime::constant(2031, 3, 30, 2, 30, 0, 0),
        DateTime::constant(1900, 1, 1, 0, 0, 0, 0),
        DateTime::constant(9999, 12, 31, 23, 59, 59, 999_999_000),
    ];
    Scratch::new(connection, &[JdbcType::Timestamp], "(6)")?.keeps(&values, DateTime::to_string)
}

fn batches(connection: &Connection) -> odbridge::Result<Verdict> {
    let table = Scratch::new(connection, NUMBER, "")?;
    let counts = table.fill()?;
    let stored: (i64, i64) =
        connection.query_one(&table.sql("SELECT COUNT(*), SUM(v) FROM #"), ())?;
    verdict(counts == [1; 1000] && stored == (1000, 499_500), "its counts or its rows are wrong")
}

fn rollback(connection: &Connection) -> odbridge::Result<Verdict> {
    let table = Scratch::new(connection, NUMBER, "")?;
    let transaction = connection.transaction()?;
    transaction.execute(&table.sql("INSERT INTO # VALUES (1)"), ())?;
    transaction.rollback()?;
    let left: i64 = connection.query_one(&table.sql("SELECT COUNT(*) FROM #"), ())?;
    verdict(left == 0, "the row is still there")
}

/// The query sums a billion rows, so that it ends by itself where it cannot be stopped.
fn cancel(connection: &Connection) -> odbridge::Result<Verdict> {
    let table = Scratch::new(connection, NUMBER, "")?;
    table.fill()?;
    let sql = table.sql("SELECT MAX(a.v + b.v + c.v) FROM # a, # b, # c");
    let (mut query, (done, ended)) = (connection.prepare_statement(&sql)?, mpsc::channel());
    query.set_query_timeout(Duration::from_millis(300))?;
    std::thread::spawn(move || done.send(query.execute_query().and_then(|mut rows| rows.next())));
    match ended.recv_timeout(PATIENCE) {
        Ok(Err(error)) if error.kind() == ErrorKind::Timeout => {
            verdict(connection.is_valid(PATIENCE), "the connection did not survive it")
        }
        Ok(outcome) => outcome.map(|_| Verdict::Absent("the query ended too soon to tell".into())),
        Err(_) => {
            let left =
                format!("the query ran on, so {} is left if it was not temporary", table.name);
            std::mem::forget(table);
            Ok(Verdict::Failed(left))
        }
    }
}

pub fn run(login: &Login) -> Result<()> {
    let (connection, mut out, mut failures) = (login.connect()?, io::stdout(), 0);
    let meta = connection.get_meta_data()?;
    let product =
        [meta.get_database_product_name()?, meta.get_database_product_version()?].join(" ");
    writeln!(out, "Connected to {}.\n", printable(&product))?;
    for (name, trial) in TRIALS {
        let verdict = trial(&connection).unwrap_or_else(|error| match error.kind() {
            ErrorKind::FeatureNotSupported => Verdict::Absent(error.message().into()),
            _ => Verdict::Failed(format!("{} (SQLSTATE {})", error.message(), error.sql_state())),
        });
        failures += usize::from(matches!(verdict, Verdict::Failed(_)));
        match verdict {
            Verdict::Passed => writeln!(out, "ok      {name}")?,
            Verdict::Absent(reason) => writeln!(out, "absent  {name}: {}", printable(&reason))?,
            Verdict::Limited(reason) => writeln!(out, "limited {name}: {}", printable(&reason))?,
            Verdict::Failed(reason) => writeln!(out, "FAILED  {name}: {}", printable(&reason))?,
        }
    }
    if failures == 0 {
        return Ok(());
    }
    // Closing would wait for a query that could not be stopped.
    std::mem::forget((meta, connection));
    Err(Failure::Other(format!("{failures} of {} checks failed", TRIALS.len())))
}
