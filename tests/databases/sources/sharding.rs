//! Routing by key. Shard 0 is the test's database, and shard 1 a SQLite file; each holds its number.

use std::collections::HashSet;
use std::sync::{Arc, Mutex, mpsc};
use std::thread;
use std::time::Duration;

use odbridge::{
    Connection, DataSource, ErrorKind, IsolationLevel, JdbcType, OdbcDataSource, Pool, PoolOptions,
    Result, ShardedDataSource, ShardingKey, ToSql,
};

use super::{create_user, user_of};
use crate::support::{Database, Engine, Failure, PATIENCE, Proxy};

on_all!(
    keys_choose_the_shard,
    a_move_closes_what_was_open_and_keeps_the_settings,
    a_transaction_stays_on_its_shard,
    pools_are_shards,
    clones_move_while_they_are_used,
);
on_servers!(a_shard_that_is_down_changes_nothing, the_login_goes_along);
on!([sqlite]: only_a_sharded_source_takes_keys, a_resolver_may_fail_or_hang);

fn key(number: i32) -> ShardingKey {
    ShardingKey::builder().subkey(number, JdbcType::Integer).build().unwrap()
}

/// A super key is added to the key.
fn sharded(shards: [impl DataSource; 2]) -> ShardedDataSource {
    let shards = shards.map(|shard| Arc::new(shard) as Arc<dyn DataSource>);
    ShardedDataSource::new(move |key, super_key| {
        let number = key.get::<i32>(1)? + super_key.map_or(Ok(0), |it| it.get::<i32>(1))?;
        Ok(shards.get(number as usize).cloned())
    })
}

/// The second database must outlive the sources.
fn two_shards(db: &Database) -> ([OdbcDataSource; 2], Database) {
    let other = Database::create(Engine::Sqlite);
    db.with_numbers([0]);
    other.with_numbers([1]);
    ([db, &other].map(|it| OdbcDataSource::new(it.url.text())), other)
}

fn connect(source: &ShardedDataSource, number: i32) -> Result<Connection> {
    source.create_connection_builder().sharding_key(&key(number)).build()
}

fn shard_of(connection: &Connection) -> Result<i32> {
    connection.query_one("SELECT MIN(a) FROM t", ())
}

fn keys_choose_the_shard(db: &Database) -> Result<()> {
    let (shards, other) = two_shards(db);
    let source = sharded(shards);
    assert_eq!([shard_of(&connect(&source, 0)?)?, shard_of(&connect(&source, 1)?)?], [0, 1]);
    connect(&source, 2).fails_naming("no shard has");
    source.get_connection().fails_naming("a sharding key is needed");
    let grouped = || source.create_connection_builder().super_sharding_key(&key(1));
    grouped().build().fails_naming("without a sharding key");
    assert_eq!(shard_of(&grouped().sharding_key(&key(0)).build()?)?, 1);

    let source = source.with_default(Arc::new(OdbcDataSource::new(other.url.text())));
    let connection = source.get_connection()?;
    assert!(connection.get_meta_data()?.supports_sharding()?);
    connection.set_sharding_key(&key(2), None).fails_naming("no shard has");
    assert!(!connection.set_sharding_key_if_valid(&key(2), None, PATIENCE)?);
    assert_eq!(shard_of(&connection)?, 1);
    assert!(connection.set_sharding_key_if_valid(&key(1), Some(&key(-1)), PATIENCE)?);
    assert_eq!(shard_of(&connection)?, 0);
    connection.close()?;
    connection.set_sharding_key(&key(1), None).fails_with("08003");
    Ok(())
}

fn a_move_closes_what_was_open_and_keeps_the_settings(db: &Database) -> Result<()> {
    let (shards, _other) = two_shards(db);
    let connection = connect(&sharded(shards), 1)?;
    let (clone, meta_data) = (connection.clone(), connection.get_meta_data()?);
    let abort = connection.abort_handle();
    let mut statement = connection.prepare_statement("SELECT a FROM t")?;
    let mut rows = statement.execute_query()?;
    connection.set_sharding_key(&key(1), None)?;
    assert!(rows.next()?, "the key led to the same shard");

    connection.set_transaction_isolation(IsolationLevel::Serializable)?;
    connection.set_read_only(true)?;
    connection.set_network_timeout(PATIENCE)?;
    connection.set_auto_commit(false)?;
    connection.set_sharding_key(&key(0), None)?;
    rows.get_int(1).fails();
    statement.execute_query().fails_naming("closed");
    assert_eq!(meta_data.get_database_product_name()?, db.pick("SQLite", "PostgreSQL", "MariaDB"));
    assert_eq!((shard_of(&clone)?, clone.get_auto_commit()?), (0, false));
    assert_eq!(clone.get_transaction_isolation()?, IsolationLevel::Serializable);
    assert_eq!(clone.get_network_timeout()?, PATIENCE);
    clone.execute("DELETE FROM t", ()).fails_with("25006");
    abort.abort();
    assert!(connection.is_closed());
    Ok(())
}

fn a_transaction_stays_on_its_shard(db: &Database) -> Result<()> {
    let (shards, _other) = two_shards(db);
    let connection = connect(&sharded(shards), 0)?;
    connection.set_auto_commit(false)?;
    connection.execute("INSERT INTO t VALUES (5)", ())?;
    connection.set_sharding_key(&key(1), None).fails_with("25001");
    connection.set_sharding_key_if_valid(&key(1), None, PATIENCE).fails_with("25001");
    connection.set_auto_commit(true)?;

    connection.execute("BEGIN", ())?;
    connection.execute("INSERT INTO t VALUES (6)", ())?;
    connection.set_sharding_key(&key(1), None).fails_with("25001");
    connection.execute("COMMIT", ())?;
    connection.set_sharding_key(&key(1), None)?;
    assert_eq!((shard_of(&connection)?, db.committed()), (1, vec![0, 5, 6]));
    Ok(())
}

fn pools_are_shards(db: &Database) -> Result<()> {
    let (shards, _other) = two_shards(db);
    let pools = shards.map(|it| Pool::new(it, PoolOptions::new().max_pool_size(1)).unwrap());
    let active = || pools.each_ref().map(|pool| pool.get_statistics().active);
    let connection = connect(&sharded(pools.clone()), 0)?;
    connection.set_auto_commit(false)?;
    for number in [0, 1, 1, 0, 1] {
        connection.set_sharding_key(&key(number), None)?;
        assert_eq!(shard_of(&connection)?, number);
        assert_eq!(active(), if number == 0 { [1, 0] } else { [0, 1] });
        connection.commit()?;
    }

    let only = pools[0].get_connection()?;
    assert!(only.get_auto_commit()?, "it was reset");
    assert!(!connection.set_sharding_key_if_valid(&key(0), None, Duration::from_millis(50))?);
    drop((only, connection));
    // The borrow that was given up does not keep the connection.
    assert_eq!(shard_of(&pools[0].get_connection()?)?, 0);
    assert_eq!(active(), [0, 0]);
    assert_eq!(pools.each_ref().map(|pool| pool.get_statistics().opened), [1, 1]);
    Ok(())
}

fn clones_move_while_they_are_used(db: &Database) -> Result<()> {
    let (shards, _other) = two_shards(db);
    let pools = shards.map(|it| Pool::new(it, PoolOptions::new()).unwrap());
    let connection = connect(&sharded(pools.clone()), 0)?;
    thread::scope(|scope| {
        for first in 0..4 {
            let connection = connection.clone();
            scope.spawn(move || {
                for number in first..first + 200 {
                    connection.set_sharding_key(&key(number % 2), None).unwrap();
                    assert!(connection.get_auto_commit().unwrap() && !connection.is_closed());
                }
            });
        }
    });
    connection.set_sharding_key(&key(1), None)?;
    assert_eq!(shard_of(&connection)?, 1);
    assert_eq!(pools.map(|pool| pool.get_statistics().active), [0, 1]);
    Ok(())
}

fn a_shard_that_is_down_changes_nothing(db: &Database) -> Result<()> {
    let ([_, other], _other) = two_shards(db);
    let proxy = Proxy::start(db);
    let source = sharded([OdbcDataSource::new(proxy.url.text()), other]);
    let connection = connect(&source, 0)?;
    proxy.refuse();
    proxy.cut();
    assert!(!connection.set_sharding_key_if_valid(&key(0), None, PATIENCE)?);
    connection.set_sharding_key(&key(1), None)?;
    connection.set_sharding_key(&key(0), None).fails_with("08");
    assert!(!connection.set_sharding_key_if_valid(&key(0), None, PATIENCE)?);
    assert_eq!(shard_of(&connection)?, 1);
    Ok(())
}

fn the_login_goes_along(db: &Database) -> Result<()> {
    create_user(db, "own")?;
    let source = sharded([(); 2].map(|()| OdbcDataSource::new(db.url.text())));
    let builder = source.create_connection_builder().user(&db.name).password("own");
    let connection = builder.sharding_key(&key(0)).build()?;
    let before = db.session_of(&connection);
    connection.set_sharding_key(&key(1), None)?;
    db.wait_for_end_of(before);
    assert_eq!(user_of(connection)?, db.name);
    Ok(())
}

fn only_a_sharded_source_takes_keys(db: &Database) -> Result<()> {
    let source = OdbcDataSource::new(db.url.text());
    source.create_connection_builder().sharding_key(&key(0)).build().fails_with("0A000");
    let connection = source.get_connection()?;
    assert!(!connection.get_meta_data()?.supports_sharding()?);
    connection.set_sharding_key(&key(0), None).fails_with("0A000");
    connection.set_sharding_key_if_valid(&key(0), None, PATIENCE).fails_with("0A000");
    Ok(())
}

fn a_resolver_may_fail_or_hang(db: &Database) -> Result<()> {
    let shard: Arc<dyn DataSource> = Arc::new(OdbcDataSource::new(db.url.text()));
    let (_hold, wait) = mpsc::channel::<()>();
    let wait = Mutex::new(wait);
    let source = ShardedDataSource::new(move |key, _| match key.get(1)? {
        0 => Ok(Some(Arc::clone(&shard))),
        1 => Err("the directory is down".into()),
        2 => panic!("a bug"),
        _ => Err(wait.lock().unwrap().recv().unwrap_err().into()),
    });
    let connection = connect(&source, 0)?;
    connect(&source, 1).fails_naming("the shard resolver failed: the directory is down");
    connection.set_sharding_key_if_valid(&key(2), None, PATIENCE).fails_naming("panicked");
    source.set_login_timeout(Duration::from_millis(50));
    connect(&source, 3).fails_as(ErrorKind::Timeout);
    connection.set_sharding_key(&key(3), None).fails_as(ErrorKind::Timeout);
    assert!(!connection.set_sharding_key_if_valid(&key(3), None, Duration::ZERO)?);
    assert_eq!(connection.query_one::<i32>("SELECT 1", ())?, 1);
    Ok(())
}

#[test]
fn keys_are_equal_by_type_and_value() {
    fn of(value: impl ToSql, jdbc_type: JdbcType) -> Result<ShardingKey> {
        ShardingKey::builder().subkey(value, jdbc_type).build()
    }
    let zoned = JdbcType::TimestampWithTimezone;
    let pairs = [
        [of(7, JdbcType::Integer), of("7", JdbcType::Integer)],
        [of(7, JdbcType::BigInt), of(7.0, JdbcType::BigInt)],
        [of(7, JdbcType::VarChar), of("7", JdbcType::VarChar)],
        [of("1.5", JdbcType::Decimal), of("1.50", JdbcType::Decimal)],
        [of(0.0, JdbcType::Double), of(-0.0, JdbcType::Double)],
        [of("2031-01-01 12:00:00+02:00", zoned), of("2031-01-01 10:00:00+00:00", zoned)],
    ]
    .map(|pair| pair.map(Result::unwrap));
    pairs.iter().for_each(|[left, right]| assert_eq!(left, right));
    assert_eq!(pairs.iter().flatten().collect::<HashSet<_>>().len(), pairs.len());

    ShardingKey::builder().build().fails_naming("at least one");
    of(None::<i32>, JdbcType::Integer).fails_naming("subkey 1: it cannot be NULL");
    of(1_i64 << 40, JdbcType::Integer).fails_with("22003");
    key(1).get::<i32>(2).fails_with("07009");
}
