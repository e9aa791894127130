//! `Coordinator`, with its log on each database.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::thread;

use odbridge::*;

use super::{coordinator, decisions, prepared, source, transfer};
use crate::support::{Database, Engine, Failure};

on!([sqlite_dsn, postgresql, mariadb]: both_commit_or_neither, a_log_of_another_version_is_refused);
on!([sqlite_dsn]:
    one_that_is_dropped_while_a_handle_is_lent_rolls_back,
    one_refusal_undoes_the_other_side,
    recovery_leaves_running_transactions_alone,
    recovery_leaves_others_branches_alone,
    a_log_that_cannot_be_written_rolls_back,
    a_stored_log_of_version_1_is_followed,
    bad_names_are_refused,
);

struct Pair {
    bank: Database,
    shop: Database,
    coordinator: Coordinator,
}

impl Pair {
    fn new(log: &Database) -> Result<Self> {
        let (bank, shop) =
            (Database::create(Engine::Postgresql), Database::create(Engine::Mariadb));
        bank.set_up(&["CREATE TABLE t (a BIGINT UNIQUE DEFERRABLE INITIALLY DEFERRED)"]);
        shop.with_numbers([]);
        let coordinator = coordinator(&bank.name, [&log.url, &bank.url, &shop.url])?;
        Ok(Self { bank, shop, coordinator })
    }

    #[track_caller]
    fn assert_settled(&self, amounts: &[i64]) {
        let debits: Vec<_> = amounts.iter().rev().map(|amount| -amount).collect();
        assert_eq!((self.bank.committed(), self.shop.committed()), (debits, amounts.to_vec()));
        for side in [&self.bank, &self.shop] {
            assert_eq!(prepared(&side.url, &format!("{}:", self.bank.name)).unwrap(), []);
        }
    }

    /// Prepares a branch on the bank, and goes away.
    fn abandon(&self, xid: &Xid, number: i64) -> Result<()> {
        let physical = source(&self.bank.url).get_xa_connection()?;
        let resource = physical.get_xa_resource();
        resource.start(xid, XaFlags::NONE)?;
        physical.get_connection()?.execute("INSERT INTO t VALUES (?)", (number,))?;
        resource.end(xid, XaFlags::SUCCESS)?;
        resource.prepare(xid).map(drop)
    }
}

fn both_commit_or_neither(log: &Database) -> Result<()> {
    let pair = Pair::new(log)?;
    assert_eq!(transfer(&pair.coordinator, 1)?.commit()?, Completion::Complete);
    transfer(&pair.coordinator, 2)?.rollback();
    drop(transfer(&pair.coordinator, 3)?);
    let mut last = transfer(&pair.coordinator, 4)?;
    let kept = last.get_connection("shop")?;
    last.commit()?;
    kept.execute("DELETE FROM t", ()).fails_with("08003");
    assert_eq!(pair.coordinator.begin()?.commit()?, Completion::Complete);
    pair.assert_settled(&[1, 4]);

    let mut single = pair.coordinator.begin()?;
    single.get_connection("shop")?.execute("DELETE FROM t", ())?;
    single.commit()?;
    pair.shop.assert_nothing_committed();
    assert_eq!(decisions(&log.url)?, [""; 0]);
    Ok(())
}

fn one_that_is_dropped_while_a_handle_is_lent_rolls_back(log: &Database) -> Result<()> {
    let pair = Pair::new(log)?;
    let mut transaction = transfer(&pair.coordinator, 1)?;
    transaction.get_connection("bank")?.with_raw_handle(|_| drop(transaction))?;
    assert_eq!(transfer(&pair.coordinator, 1)?.commit()?, Completion::Complete);
    pair.assert_settled(&[1]);
    Ok(())
}

fn one_refusal_undoes_the_other_side(log: &Database) -> Result<()> {
    let pair = Pair::new(log)?;
    // The shop is first, and so is prepared when the bank refuses.
    let mut twice = pair.coordinator.begin()?;
    twice.get_connection("shop")?.execute("INSERT INTO t VALUES (1)", ())?;
    twice.get_connection("bank")?.execute("INSERT INTO t VALUES (-1), (-1)", ())?;
    let error = twice.commit().fails_naming("resource \"bank\"");
    assert_eq!((error.sql_state(), error.xa_code()), ("40000", Some(XaErrorCode::Integrity)));
    transfer(&pair.coordinator, 2)?.commit()?;
    pair.assert_settled(&[2]);
    Ok(())
}

fn recovery_leaves_running_transactions_alone(log: &Database) -> Result<()> {
    let pair = Pair::new(log)?;
    // As another process would have it.
    let twin = coordinator(&pair.bank.name, [&log.url, &pair.bank.url, &pair.shop.url])?;
    let done = AtomicBool::new(false);
    thread::scope(|scope| {
        let recovering = scope.spawn(|| {
            while !done.load(SeqCst) {
                let report = twin.recover().unwrap();
                assert_eq!((report.committed, report.rolled_back), (0, 0));
            }
        });
        let coordinator = &pair.coordinator;
        let workers = [0, 50, 100].map(|first| {
            scope.spawn(move || {
                (first + 1..=first + 50)
                    .try_for_each(|it| transfer(coordinator, it)?.commit().map(drop))
            })
        });
        let outcomes = workers.map(|worker| worker.join());
        done.store(true, SeqCst);
        recovering.join().unwrap();
        outcomes.into_iter().try_for_each(|outcome| outcome.unwrap())
    })?;
    pair.assert_settled(&Vec::from_iter(1..=150));
    Ok(())
}

fn recovery_leaves_others_branches_alone(log: &Database) -> Result<()> {
    let pair = Pair::new(log)?;
    let other_log = Database::create(Engine::Sqlite);
    let sides = |log| [log, &pair.bank.url, &pair.shop.url];
    let others = [
        coordinator("other", sides(&log.url))?,
        coordinator(&pair.bank.name, sides(&other_log.url))?,
    ];
    for (number, other) in (1..).zip(&others) {
        pair.abandon(&Xid::new(0x6f64_6231, other.begin()?.get_id(), "bank:1")?, number)?;
    }
    let foreign = Xid::new(1, pair.coordinator.begin()?.get_id(), "bank:1")?;
    pair.abandon(&foreign, 3)?;
    assert_eq!(pair.coordinator.recover()?, RecoveryReport::default());
    assert_eq!(prepared(&pair.bank.url, "")?.len(), 3);
    for other in others {
        assert_eq!(other.recover()?.rolled_back, 1);
    }
    source(&pair.bank.url).get_xa_connection()?.get_xa_resource().rollback(&foreign)?;
    pair.assert_settled(&[]);
    Ok(())
}

fn a_log_that_cannot_be_written_rolls_back(log: &Database) -> Result<()> {
    let pair = Pair::new(log)?;
    log.set_up(&["CREATE TRIGGER full BEFORE INSERT ON odbridge_xa_decisions \
         BEGIN SELECT RAISE(ABORT, 'no room'); END"]);
    transfer(&pair.coordinator, 1)?.commit().fails_with("40000");
    log.set_up(&["UPDATE odbridge_xa_log SET log_id = '00000000'"]);
    transfer(&pair.coordinator, 2)?.commit().fails_naming("replaced");
    pair.coordinator.recover().fails_naming("replaced");
    pair.assert_settled(&[]);
    Ok(())
}

/// What a user has stored: this test changes only by growing.
fn a_stored_log_of_version_1_is_followed(log: &Database) -> Result<()> {
    log.set_up(&[include_str!("../../stored/xa_log_1.sql")]);
    let mut pair = Pair::new(log)?;
    pair.coordinator = coordinator("payments", [&log.url, &pair.bank.url, &pair.shop.url])?;
    let id = |number: i64| format!("payments:0badcafe:{number:024x}");
    for number in 1..=3 {
        pair.abandon(&Xid::new(0x6f64_6231, id(number), "bank:17")?, number)?;
    }
    let report = pair.coordinator.recover()?;
    assert_eq!((report.committed, report.rolled_back, report.running), (1, 2, 0));
    assert_eq!(pair.bank.committed(), [1]);
    assert_eq!(decisions(&log.url)?, ["rollback", "rollback"]);
    Ok(())
}

fn a_log_of_another_version_is_refused(log: &Database) -> Result<()> {
    let open = || Coordinator::new("a", OdbcDataSource::new(log.url.text()));
    open()?;
    log.set_up(&["UPDATE odbridge_xa_log SET format_version = 2"]);
    open().fails_naming("version 2");
    Ok(())
}

fn bad_names_are_refused(log: &Database) -> Result<()> {
    let open = |name: &str| Coordinator::new(name, OdbcDataSource::new(log.url.text()));
    for name in ["", "a:b", "é", &"a".repeat(31)] {
        open(name).fails_with("HY024");
    }
    Coordinator::new("a", OdbcDataSource::new("odbc:Driver=SQLite3;Database=:memory:"))
        .fails_naming("the decision log");
    let coordinator = open("a")?;
    coordinator.add_resource("a,b", source(&log.url)).fails_with("HY024");
    coordinator.add_resource("file", source(&log.url))?;
    coordinator.add_resource("file", source(&log.url)).fails_naming("added before");
    coordinator.begin()?.get_connection("other").fails_naming("no resource \"other\"");
    coordinator.begin()?.get_connection("file").fails_with("0A000");
    Ok(())
}
