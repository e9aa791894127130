//! `XaResource`: the states, flags and error codes of the XA standard.

use std::thread;
use std::time::Duration;

use odbridge::XaErrorCode::*;
use odbridge::*;

use super::{prepared, source};
use crate::support::{Database, Failure, wait_until};

on_servers!(
    two_phases_commit_or_roll_back,
    one_phase_needs_no_prepare,
    any_bytes_name_a_branch_that_outlives_its_connection,
    calls_out_of_order_are_refused,
    local_control_is_refused_in_a_branch,
    work_is_suspended_resumed_and_joined,
    a_branch_outlives_its_logical_connections,
    a_failed_statement_leaves_the_branch_whole,
    a_failed_or_late_branch_cannot_commit,
    a_name_is_used_once,
    a_read_only_branch_is_complete_at_prepare,
    a_branch_that_wrote_nothing_is_recovered,
    a_lost_connection_is_a_failed_resource,
    the_loser_of_a_deadlock_cannot_commit,
);
on!([postgresql]: a_deferred_constraint_fails_the_prepare);
on!([sqlite]: sqlite_has_no_xa);

struct Branch {
    physical: XaConnection,
    resource: XaResource,
    connection: Connection,
    xid: Xid,
}

impl Branch {
    fn idle(db: &Database, qualifier: &str) -> Result<Self> {
        let physical = source(&db.url).get_xa_connection()?;
        let (resource, connection) = (physical.get_xa_resource(), physical.get_connection()?);
        Ok(Self { physical, resource, connection, xid: Xid::new(7, &db.name, qualifier)? })
    }

    fn active(db: &Database, number: i64) -> Result<Self> {
        let branch = Self::idle(db, &number.to_string())?;
        branch.resource.start(&branch.xid, XaFlags::NONE)?;
        branch.insert(number).map(|()| branch)
    }

    fn insert(&self, number: i64) -> Result<()> {
        self.connection.execute("INSERT INTO t VALUES (?)", (number,)).map(drop)
    }

    fn prepare(&self) -> Result<XaVote> {
        self.resource.end(&self.xid, XaFlags::SUCCESS)?;
        self.resource.prepare(&self.xid)
    }

    fn commit(&self) -> Result<()> {
        assert_eq!(self.prepare()?, XaVote::Prepared);
        self.resource.commit(&self.xid, false)
    }
}

#[track_caller]
fn refused<T>(outcome: Result<T>, code: XaErrorCode) {
    let error = outcome.fails();
    assert_eq!(error.xa_code(), Some(code), "{error:?}");
}

fn two_phases_commit_or_roll_back(db: &Database) -> Result<()> {
    db.with_numbers([]);
    let (kept, undone) = (Branch::active(db, 1)?, Branch::active(db, 2)?);
    assert_eq!((kept.prepare()?, undone.prepare()?), (XaVote::Prepared, XaVote::Prepared));
    db.assert_nothing_committed();
    assert_eq!(prepared(&db.url, &db.name)?.len(), 2);
    kept.resource.commit(&kept.xid, false)?;
    undone.resource.rollback(&undone.xid)?;
    assert_eq!((db.committed(), prepared(&db.url, &db.name)?), (vec![1], vec![]));
    assert!(kept.connection.get_auto_commit()?);
    undone.insert(3)?;
    assert_eq!(db.committed(), [1, 3]);
    Ok(())
}

fn one_phase_needs_no_prepare(db: &Database) -> Result<()> {
    db.with_numbers([]);
    let it = Branch::active(db, 1)?;
    it.resource.end(&it.xid, XaFlags::SUCCESS)?;
    refused(it.resource.commit(&it.xid, false), Protocol);
    it.resource.commit(&it.xid, true)?;
    refused(it.resource.commit(&it.xid, true), UnknownXid);
    assert_eq!(db.committed(), [1]);
    Ok(())
}

fn any_bytes_name_a_branch_that_outlives_its_connection(db: &Database) -> Result<()> {
    db.with_numbers([]);
    let global: Vec<u8> = db.name.bytes().chain(*b"\0'\\\xff_").chain(128..).take(64).collect();
    for (number, qualifier) in [(1, &[0; 64][..]), (2, b""), (3, b"'; --\n")] {
        let it = Branch { xid: Xid::new(i32::MAX, &global, qualifier)?, ..Branch::idle(db, "")? };
        let session = db.session_of(&it.connection);
        it.resource.start(&it.xid, XaFlags::NONE)?;
        it.insert(number)?;
        it.prepare()?;
        it.physical.close()?;
        db.wait_for_end_of(session);
        assert_eq!(prepared(&db.url, &db.name)?, std::slice::from_ref(&it.xid));
        let other = Branch::idle(db, "")?.resource;
        refused(other.commit(&Xid::new(1, &global, qualifier)?, false), UnknownXid);
        wait_until("the server lets go of the branch", || other.commit(&it.xid, false).is_ok());
    }
    assert_eq!(db.committed(), [1, 2, 3]);
    for (format, global, qualifier) in [(-1, 1, 0), (0, 0, 0), (0, 65, 0), (0, 1, 65)] {
        refused(Xid::new(format, vec![1; global], vec![1; qualifier]), InvalidArgument);
    }
    Ok(())
}

fn calls_out_of_order_are_refused(db: &Database) -> Result<()> {
    db.with_numbers([]);
    let it = Branch::idle(db, "")?;
    let (resource, xid, other) = (&it.resource, &it.xid, Xid::new(7, &db.name, "other")?);
    refused(resource.end(xid, XaFlags::SUCCESS), UnknownXid);
    refused(resource.prepare(xid), UnknownXid);
    refused(resource.commit(xid, false), UnknownXid);
    refused(resource.rollback(xid), UnknownXid);
    refused(resource.forget(xid), UnknownXid);
    refused(resource.start(xid, XaFlags::JOIN), UnknownXid);
    refused(resource.start(xid, XaFlags::SUCCESS), InvalidArgument);
    refused(resource.recover(XaFlags::JOIN), InvalidArgument);

    let local = it.connection.transaction()?;
    it.insert(9)?;
    refused(resource.start(xid, XaFlags::NONE), Outside);
    drop(local);

    resource.start(xid, XaFlags::NONE)?;
    it.insert(1)?;
    refused(resource.start(xid, XaFlags::NONE), DuplicateXid);
    refused(resource.start(&other, XaFlags::NONE), Protocol);
    refused(resource.start(xid, XaFlags::RESUME), Protocol);
    refused(resource.end(xid, XaFlags::NONE), InvalidArgument);
    refused(resource.end(&other, XaFlags::SUCCESS), UnknownXid);
    refused(resource.prepare(xid), Protocol);
    refused(resource.commit(xid, true), Protocol);
    refused(resource.rollback(xid), Protocol);
    it.prepare()?;
    refused(resource.prepare(xid), Protocol);
    refused(resource.commit(xid, true), Protocol);
    assert_eq!(resource.recover(XaFlags::NONE)?, []);
    resource.commit(xid, false)?;
    assert_eq!(db.committed(), [1]);
    assert!(resource.is_same_rm(&it.physical.get_xa_resource()));
    assert!(!resource.is_same_rm(&Branch::idle(db, "")?.resource));
    Ok(())
}

fn local_control_is_refused_in_a_branch(db: &Database) -> Result<()> {
    db.with_numbers([]);
    let it = Branch::active(db, 1)?;
    let connection = &it.connection;
    assert!(!connection.get_auto_commit()?);
    connection.commit().fails_with("25000");
    connection.rollback().fails_with("25000");
    connection.set_savepoint().fails_with("25000");
    connection.set_auto_commit(true).fails_with("25000");
    connection.transaction().fails_with("25");
    for sql in ["COMMIT", "rollback", "/* */ SAVEPOINT a", "BEGIN", "SELECT 1; COMMIT"] {
        connection.create_statement()?.execute(sql).fails_with("25000");
    }
    db.assert_nothing_committed();
    it.commit()?;
    assert_eq!(db.committed(), [1]);
    Ok(())
}

fn work_is_suspended_resumed_and_joined(db: &Database) -> Result<()> {
    db.with_numbers([]);
    let it = Branch::active(db, 1)?;
    it.resource.end(&it.xid, XaFlags::SUSPEND)?;
    it.insert(8).fails_with("25000");
    refused(it.resource.prepare(&it.xid), Protocol);
    it.resource.start(&it.xid, XaFlags::RESUME)?;
    it.insert(2)?;
    it.resource.end(&it.xid, XaFlags::SUCCESS)?;
    it.insert(9).fails_with("25000");
    it.resource.start(&it.xid, XaFlags::JOIN)?;
    it.insert(3)?;
    it.commit()?;
    assert_eq!(db.committed(), [1, 2, 3]);
    Ok(())
}

fn a_branch_outlives_its_logical_connections(db: &Database) -> Result<()> {
    db.with_numbers([]);
    let it = Branch::active(db, 1)?;
    it.connection.close()?;
    let it = Branch { connection: it.physical.get_connection()?, ..it };
    let mut batch = it.connection.prepare_statement("INSERT INTO t VALUES (?)")?;
    for number in 2..=200 {
        batch.set_long(1, number)?;
        batch.add_batch()?;
    }
    batch.execute_batch()?;
    assert_eq!(it.connection.query_one::<i64>("SELECT count(*) FROM t", ())?, 200);
    it.connection.close()?;
    db.assert_nothing_committed();
    it.commit()?;
    assert_eq!(db.committed().len(), 200);
    assert!(it.physical.get_connection()?.get_auto_commit()?);
    Ok(())
}

fn a_failed_statement_leaves_the_branch_whole(db: &Database) -> Result<()> {
    db.set_up(&["CREATE TABLE t (a BIGINT PRIMARY KEY)"]);
    let it = Branch::active(db, 1)?;
    it.insert(1).fails_with("23");
    it.connection.execute("INSERT INTO missing VALUES (1)", ()).fails_with("42");
    it.insert(2)?;
    it.commit()?;
    assert_eq!(db.committed(), [1, 2]);
    Ok(())
}

fn a_failed_or_late_branch_cannot_commit(db: &Database) -> Result<()> {
    db.with_numbers([]);
    let it = Branch::active(db, 1)?;
    it.resource.end(&it.xid, XaFlags::FAIL)?;
    refused(it.resource.prepare(&it.xid), RolledBack);
    refused(it.resource.rollback(&it.xid), UnknownXid);

    it.resource.set_transaction_timeout(Duration::from_millis(50));
    it.resource.start(&it.xid, XaFlags::NONE)?;
    wait_until("the branch is late", || it.insert(2).is_err_and(|it| it.xa_code().is_some()));
    refused(it.insert(2), Timeout);
    refused(it.resource.end(&it.xid, XaFlags::SUCCESS), Timeout);
    it.resource.rollback(&it.xid)?;
    it.insert(3)?;
    assert_eq!(db.committed(), [3]);
    Ok(())
}

fn a_name_is_used_once(db: &Database) -> Result<()> {
    db.with_numbers([]);
    let (first, second) = (Branch::active(db, 1)?, Branch::idle(db, "1")?);
    refused(second.resource.start(&first.xid, XaFlags::NONE), DuplicateXid);
    first.prepare()?;
    refused(second.resource.start(&first.xid, XaFlags::NONE), DuplicateXid);
    first.resource.commit(&first.xid, false)?;
    second.insert(2)?;
    assert_eq!(db.committed(), [1, 2]);
    Ok(())
}

fn a_read_only_branch_is_complete_at_prepare(db: &Database) -> Result<()> {
    db.with_numbers([5]);
    let it = Branch::idle(db, "")?;
    it.connection.set_read_only(true)?;
    it.resource.start(&it.xid, XaFlags::NONE)?;
    assert_eq!(it.connection.query_one::<i64>("SELECT a FROM t", ())?, 5);
    it.insert(6).fails_with("25006");
    assert_eq!(it.prepare()?, XaVote::ReadOnly);
    refused(it.resource.commit(&it.xid, false), UnknownXid);
    Ok(())
}

fn a_branch_that_wrote_nothing_is_recovered(db: &Database) -> Result<()> {
    let it = Branch::idle(db, "")?;
    let session = db.session_of(&it.connection);
    it.resource.start(&it.xid, XaFlags::NONE)?;
    assert_eq!(it.prepare()?, XaVote::Prepared);
    it.physical.close()?;
    db.wait_for_end_of(session);
    let other = Branch::idle(db, "")?.resource;
    wait_until("the server lets go of the branch", || other.commit(&it.xid, false).is_ok());
    assert_eq!(prepared(&db.url, &db.name)?, []);
    Ok(())
}

fn a_lost_connection_is_a_failed_resource(db: &Database) -> Result<()> {
    db.with_numbers([]);
    let it = Branch::active(db, 1)?;
    db.kill(db.session_of(&it.connection));
    refused(it.prepare(), ResourceFailed);
    refused(it.resource.rollback(&it.xid), ResourceFailed);
    assert_eq!((db.committed(), prepared(&db.url, &db.name)?), (vec![], vec![]));
    Ok(())
}

fn the_loser_of_a_deadlock_cannot_commit(db: &Database) -> Result<()> {
    db.set_up(&["CREATE TABLE t (a BIGINT PRIMARY KEY)"]);
    let both = [(Branch::active(db, 1)?, 2), (Branch::active(db, 2)?, 1)];
    let commits = thread::scope(|scope| {
        let threads = both.map(|(it, others)| {
            scope.spawn(move || {
                let Err(error) = it.insert(others) else { return it.commit().is_ok() };
                assert_eq!(error.kind(), ErrorKind::TransactionRollback, "{error:?}");
                refused(it.prepare(), Deadlock);
                it.resource.rollback(&it.xid).unwrap();
                false
            })
        });
        threads.map(|thread| thread.join().unwrap())
    });
    assert!(commits[0] != commits[1]);
    assert_eq!(db.committed(), [1, 2]);
    Ok(())
}

fn a_deferred_constraint_fails_the_prepare(db: &Database) -> Result<()> {
    db.set_up(&["CREATE TABLE t (a BIGINT UNIQUE DEFERRABLE INITIALLY DEFERRED)"]);
    let it = Branch::active(db, 1)?;
    it.insert(1)?;
    refused(it.prepare(), Integrity);
    it.insert(2)?;
    assert_eq!(db.committed(), [2]);
    Ok(())
}

fn sqlite_has_no_xa(db: &Database) -> Result<()> {
    source(&db.url).get_xa_connection().fails_with("0A000");
    Ok(())
}
