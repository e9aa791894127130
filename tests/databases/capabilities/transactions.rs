//! What transactions and statements are said to do.

use odbridge::{
    Connection, CurrentResult, GeneratedKeys, Holdability, IsolationLevel, Result, StatementOptions,
};

use super::{gives, runs};
use crate::support::Database;

on_all!(
    transactions_and_savepoints,
    definitions_in_a_transaction,
    isolation_levels,
    what_outlives_a_transaction,
    results_of_statements,
    asking_disturbs_nothing,
);

fn transactions_and_savepoints(db: &Database) -> Result<()> {
    let (c, other) = (&db.with_numbers([1]), &db.connect());
    c.set_auto_commit(false)?;
    other.set_auto_commit(false)?;
    c.execute("INSERT INTO t VALUES (2)", ())?;
    let apart = gives(other, "SELECT a FROM t", &[1]);
    let savepoint = c.set_savepoint()?;
    c.execute("INSERT INTO t VALUES (3)", ())?;
    c.rollback_to(&savepoint)?;
    let partly_undone = gives(c, "SELECT a FROM t ORDER BY a", &[1, 2]);
    c.rollback()?;
    agree! { c.get_meta_data()?;
        supports_transactions() => db.committed() == [1],
        supports_multiple_transactions() => apart,
        supports_savepoints() => partly_undone,
    }
    Ok(())
}

fn definitions_in_a_transaction(db: &Database) -> Result<()> {
    let c = &db.with_numbers([]);
    c.set_auto_commit(false)?;
    c.execute("INSERT INTO t VALUES (1)", ())?;
    let accepted = runs(c, "CREATE TABLE u (a INTEGER)");
    let created = runs(c, "SELECT a FROM u");
    c.rollback()?;
    let undone = created && !runs(c, "SELECT a FROM u");
    agree! { c.get_meta_data()?;
        supports_data_definition_and_data_manipulation_transactions() => undone,
        supports_data_manipulation_transactions_only() => !undone,
        data_definition_causes_transaction_commit() => db.committed() == [1],
        data_definition_ignored_in_transactions() => accepted && !created,
    }
    Ok(())
}

fn isolation_levels(db: &Database) -> Result<()> {
    use IsolationLevel::*;
    let c = db.connect();
    let default = c.get_transaction_isolation()?;
    for level in [None, ReadUncommitted, ReadCommitted, RepeatableRead, Serializable] {
        let set = c.set_transaction_isolation(level).is_ok();
        agree! { c.get_meta_data()?;
            supports_transaction_isolation_level(level) => set && c.get_transaction_isolation()? == level,
            get_default_transaction_isolation() => default,
        }
    }
    Ok(())
}

type Ending = fn(&Connection) -> Result<()>;

/// Whether a result that is being streamed, and its statement, still work after `end`.
fn outlive(c: &Connection, options: StatementOptions, end: Ending) -> Result<(bool, bool)> {
    let mut query = c.prepare_statement_with("SELECT a FROM t ORDER BY a", options)?;
    query.set_fetch_size(2)?;
    let mut rows = query.execute_query()?;
    assert!(rows.next()?);
    end(c)?;
    let rest: Result<Vec<i64>> = rows.into_rows().collect();
    Ok((rest.is_ok_and(|rest| rest.into_iter().eq(2..=50)), query.execute_query().is_ok()))
}

fn what_outlives_a_transaction(db: &Database) -> Result<()> {
    use Holdability::*;
    let (c, plain) = (&db.with_numbers(1..=50), StatementOptions::new);
    let failure = outlive(c, plain(), |c| {
        assert!(!runs(c, "INSERT INTO t VALUES (1)"));
        Ok(())
    })?;
    c.set_auto_commit(false)?;
    let commit = outlive(c, plain(), Connection::commit)?;
    let rollback = outlive(c, plain(), Connection::rollback)?;
    let held = |holdability| outlive(c, plain().holdability(holdability), Connection::commit);
    agree! { c.get_meta_data()?;
        auto_commit_failure_closes_all_result_sets() => !failure.0,
        supports_open_cursors_across_commit() => commit.0,
        supports_open_statements_across_commit() => commit.1,
        supports_open_cursors_across_rollback() => rollback.0,
        supports_open_statements_across_rollback() => rollback.1,
        supports_result_set_holdability(HoldCursorsOverCommit) => held(HoldCursorsOverCommit)?.0,
        supports_result_set_holdability(CloseCursorsAtCommit) => !held(CloseCursorsAtCommit)?.0,
    }
    Ok(())
}

fn results_of_statements(db: &Database) -> Result<()> {
    let c = db.set_up(&["CREATE TABLE t (id $IDENTITY, a INTEGER DEFAULT 7, b INTEGER)"]);
    let statement = c.create_statement()?;
    let keys = |wanted| -> Result<Vec<i64>> {
        statement.execute_update_with("INSERT INTO t (b) VALUES (1), (2)", wanted)?;
        statement.get_generated_keys()?.into_rows().collect()
    };
    let (automatic, named) =
        (keys(GeneratedKeys::Automatic), keys(GeneratedKeys::Names(vec!["a".into()])));
    statement.add_batch("DELETE FROM t")?;
    let counts = statement.execute_batch();
    statement.execute("SELECT 1; SELECT 2")?;
    let mut first = statement.get_result_set()?.unwrap();
    let more = statement.get_more_results_with(CurrentResult::Keep)?;
    let second_is_open = statement.get_result_set()?.unwrap().next()?;
    agree! { c.get_meta_data()?;
        supports_get_generated_keys() => automatic.is_ok_and(|keys| keys == [1, 2]),
        generated_key_always_returned() => named.is_ok_and(|keys| keys == [7, 7]),
        supports_batch_updates() => counts.is_ok_and(|counts| counts == [4]),
        supports_multiple_result_sets() => more,
        supports_multiple_open_results() => second_is_open && first.next().is_ok_and(|row| row),
    }
    Ok(())
}

fn asking_disturbs_nothing(db: &Database) -> Result<()> {
    let c = &db.with_numbers(1..=50);
    c.set_auto_commit(false)?;
    c.get_meta_data()?.get_sql_keywords()?;
    // This is refused inside a transaction.
    c.set_transaction_isolation(IsolationLevel::Serializable)?;
    c.execute("DELETE FROM t WHERE a > 50", ())?;
    let ask: Ending = |c| c.get_meta_data()?.get_max_connections().map(drop);
    assert_eq!(outlive(c, StatementOptions::new(), ask)?, (true, true));
    c.execute("DELETE FROM t", ())?;
    c.get_meta_data()?.get_sql_keywords()?;
    c.rollback()?;
    assert_eq!(db.committed().len(), 50);
    Ok(())
}
