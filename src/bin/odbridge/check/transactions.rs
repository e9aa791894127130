//! Checks that what is acknowledged is stored, and that what failed is not.

use odbridge::{Connection, ErrorKind, Result, SqlError};

use super::scratch::{NUMBER, Scratch};
use super::verdict::Verdict;

/// The count of an entry that succeeded, where the driver gave none.
const SUCCESS_NO_INFO: i64 = -2;
const COMPLETION_UNKNOWN: &str = "40003";

pub fn batches(connection: &Connection) -> Result<Verdict> {
    let table = Scratch::new(connection, NUMBER, &[])?;
    // After a NULL, a driver may lose the numbers.
    let counts = table.fill((0..1000).map(|it| (it > 0).then_some(it)))?;
    let stored: (i64, i64) =
        connection.query_one(&table.sql("SELECT COUNT(*), SUM(v) FROM #"), ())?;
    let is_right = counts == [1; 1000] && stored == (1000, 499_500);
    Verdict::of(is_right, "its counts or its rows are wrong")
}

pub fn failing_batch(connection: &Connection) -> Result<Verdict> {
    let table = Scratch::new(connection, NUMBER, &[])?;
    let has_transactions = connection.get_meta_data()?.supports_transactions()?;
    let modes: &[bool] = if has_transactions { &[false, true] } else { &[false] };
    Verdict::worst(modes.iter().map(|in_transaction| fail_batch(&table, *in_transaction)))
}

/// The batch is long enough for parameter arrays, and fails in their middle.
fn fail_batch(table: &Scratch, in_transaction: bool) -> Result<Verdict> {
    const ENTRIES: i32 = 300;
    const FAILING: i32 = 200;
    table.clear()?;
    let transaction = in_transaction.then(|| table.connection.transaction()).transpose()?;
    table.insert(ENTRIES, ENTRIES)?;
    let mut insert = table.prepare_insert()?;
    (0..ENTRIES).try_for_each(|it| insert.add_batch_with(((it != FAILING).then_some(it), it)))?;
    let outcome = insert.execute_batch();
    let counts = outcome.as_deref().unwrap_or_else(|it| it.update_counts().unwrap_or_default());
    let is_done = |count: &i64| matches!(*count, 1 | SUCCESS_NO_INFO);
    let done = (0..).zip(counts).filter(|(_, count)| outcome.is_ok() || is_done(count));
    let mut acknowledged = Vec::from_iter(done.map(|(entry, _)| entry).chain([ENTRIES]));
    match transaction.map_or(Ok(()), |it| it.commit()) {
        Err(error) if is_loss(&error) => acknowledged.clear(),
        committed => committed?,
    }

    let mode = if in_transaction { "in a transaction" } else { "in auto-commit" };
    let stored: Vec<i32> =
        table.connection.query_all(&table.sql("SELECT v FROM # ORDER BY v"), ())?;
    Ok(match &outcome {
        Err(error) if error.sql_state() == COMPLETION_UNKNOWN => {
            Verdict::Limited(format!("{mode}, its error leaves open which entries are stored"))
        }
        _ if stored != acknowledged => Verdict::Failed(format!(
            "{mode}, the {} rows that were stored are not the {} that were acknowledged",
            stored.len(),
            acknowledged.len()
        )),
        Ok(_) => Verdict::Absent("the database takes NULL in a NOT NULL column".into()),
        Err(_) if stored.is_empty() => {
            Verdict::Limited("it ends its transaction, and the commit then fails".into())
        }
        Err(_) => Verdict::Passed,
    })
}

pub fn rollback(connection: &Connection) -> Result<Verdict> {
    let table = Scratch::new(connection, NUMBER, &[])?;
    let transaction = connection.transaction()?;
    table.insert(1, 1)?;
    transaction.rollback()?;
    Verdict::of(table.count()? == 0, "the row is still there")
}

type Mistake = fn(&Scratch) -> Result<()>;

/// Drivers and databases treat these differently. One that is taken must store its row.
const MISTAKES: [(&str, Mistake); 4] = [
    ("a broken constraint", |table| table.insert(None::<i32>, 0)),
    ("a bad value", |table| table.insert(0, "12abc")),
    ("an unknown column", |table| table.execute("INSERT INTO # (n, missing) VALUES (0, 0)")),
    ("a syntax error", |table| table.execute("INSERT INTO # (n, v) VALUES (0, 0) 0")),
];

pub fn errors(connection: &Connection) -> Result<Verdict> {
    let table = Scratch::new(connection, NUMBER, &[])?;
    Verdict::worst(MISTAKES.iter().map(|(name, mistake)| {
        table.clear()?;
        let transaction = connection.transaction()?;
        table.insert(1, 1)?;
        let acknowledged = 2 + usize::from(mistake(&table).is_ok());
        let (later, committed) = (table.insert(2, 2), transaction.commit());
        let stored = table.count()?;
        Ok(match (later, committed) {
            (_, Err(error)) if !is_loss(&error) => return Err(error),
            (_, Err(_)) if stored == 0 => {
                Verdict::Limited(format!("{name} ends the transaction, and the commit then fails"))
            }
            (_, Err(_)) => {
                Verdict::Failed(format!("after {name}, a commit that failed stored rows"))
            }
            (Ok(()), Ok(())) if stored == acknowledged => Verdict::Passed,
            (Ok(()), Ok(())) => Verdict::Failed(format!(
                "after {name}, the commit stored {stored} of {acknowledged} acknowledged rows"
            )),
            (Err(error), Ok(())) => Verdict::Failed(format!(
                "after {name}, a write failed ({}), and the commit stored {stored} rows",
                error.message()
            )),
        })
    }))
}

fn is_loss(error: &SqlError) -> bool {
    error.kind() == ErrorKind::TransactionRollback
}
