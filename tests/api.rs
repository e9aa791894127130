//! What the public types promise beyond their methods: traits, threads, and secrets kept.

use std::collections::HashSet;
use std::error::Error;
use std::fmt::Debug;
use std::hash::Hash;
use std::sync::{Arc, Mutex};

use odbridge::*;

const IN_MEMORY: &str = "jdbc:odbc:Driver=SQLite3;Database=:memory:";

/// Fails to compile unless each type has the bounds.
macro_rules! all_are {
    ([$($bounds:tt)+]: $($type:ty),+) => {
        const _: () = {
            const fn holds<T: $($bounds)+>() {}
            $(holds::<$type>();)+
        };
    };
}

all_are!([Debug + Send + 'static]:
    PreparedStatement, CallableStatement, ResultSet, MappedRows<fn(&ResultSet) -> Result<i32>>,
    RowSet, JdbcRowSet, CachedRowSet, WebRowSet, FilteredRowSet, JoinRowSet, Mapped,
    ConnectionBuilder<'static>
);
#[cfg(feature = "arrow")]
all_are!([Debug + Send + 'static]: arrow::ArrowReader);
all_are!([Debug + Send + Sync + 'static]:
    Statement, Transaction, GlobalTransaction, OdbcDataSource, ShardedDataSource, LobReader
);
all_are!([Clone + Debug + Send + Sync + 'static]:
    Connection, CancelHandle, AbortHandle, DatabaseMetaData, ResultSetMetaData, ParameterMetaData,
    Pool, ConnectionPoolDataSource, XaDataSource, XaConnection, XaResource, Coordinator,
    Credentials, SqlWarning, SyncResolver, RowChange,
    Arc<dyn DataSource>, Arc<dyn Driver>, Arc<dyn SyncProvider>
);
all_are!([Clone + Debug + Default + Send + Sync + 'static]:
    Value, Blob, Clob, SqlXml, Properties, TypeMap, RowSetMetaData, RowSetFactory,
    ShardingKeyBuilder, StatementOptions, PoolOptions
);
all_are!([Clone + Debug + PartialEq + Send + Sync + 'static]:
    Value, Array, Struct, Savepoint, StatementOptions, PoolOptions, GeneratedKeys, AttributeValue
);
all_are!([Clone + Debug + Eq + Hash + Send + Sync + 'static]:
    Xid, Json, ShardingKey, PooledConnection
);
all_are!([Copy + Debug + Eq + Hash + Send + Sync + 'static]:
    JdbcType, ErrorKind, XaErrorCode, XaFlags, IsolationLevel, OffsetTime, OffsetDateTime, Uuid,
    RowId, DataTruncation, PoolStatistics, RecoveryReport
);
all_are!([Clone + Error + Send + Sync + 'static]: SqlError);

#[test]
fn debug_shows_no_password() -> Result<()> {
    const SECRET: &str = "open-sesame";
    let url = format!("{IN_MEMORY};PWD={SECRET}");
    let source = Arc::new(OdbcDataSource::new(&url));
    source.set_password(Some(SECRET));
    source.set_property("Token", SECRET);
    let options = PoolOptions::new().set_up_sql(format!("PRAGMA key = '{SECRET}'"));
    let connection = DriverManager::get_connection(&url)?;
    let mut statement = connection.prepare_statement("SELECT ?")?;
    statement.set_string(1, SECRET)?;
    let mut row_set = CachedRowSet::new();
    row_set.set_url(&url);
    row_set.set_password(SECRET);
    let properties = Properties::new().with("password", SECRET);

    let shown: [&dyn Debug; 15] = [
        &source,
        &(Arc::clone(&source) as Arc<dyn DataSource>),
        &source.create_connection_builder().user("ada").password(SECRET),
        &Pool::new(Arc::clone(&source), options)?,
        &ConnectionPoolDataSource::new(Arc::clone(&source)),
        &XaDataSource::new(Arc::clone(&source)),
        &Credentials::new("ada", SECRET),
        &AttributeValue::access_token(SECRET),
        &OdbcDriver.get_property_info(&url, &properties)?,
        &properties,
        &connection,
        &connection.get_meta_data()?,
        &statement.execute_query()?.map_rows(|row| row.get_int(1)),
        &statement,
        &row_set,
    ];
    for text in shown.map(|item| format!("{item:?}")) {
        assert!(!text.contains(SECRET), "{text}");
    }
    Ok(())
}

#[derive(Debug)]
struct Digest(Vec<u8>);
from_sql_via!(Digest: Vec<u8> => |bytes| match bytes.len() {
    2 => Ok(Digest(bytes)),
    _ => Err(SqlError::new("22026", "a digest has two bytes")),
});

#[test]
fn a_type_made_from_bytes_gets_what_the_bytes_would() -> Result<()> {
    let connection = DriverManager::get_connection(IN_MEMORY)?;
    // The driver takes an untyped column for text when its first value is NULL.
    let mut rows = connection.query("VALUES (NULL), (X'00FF')", ())?;
    assert!(rows.next()? && rows.next()?);
    assert_eq!(rows.get::<&str>(1)?, "X'00FF'");
    assert_eq!(rows.get::<Digest>(1)?.0, [0, 255]);
    assert!(connection.query_one::<Option<Digest>>("SELECT NULL", ())?.is_none());
    let refusal = |sql| connection.query_one::<Digest>(sql, ()).unwrap_err();
    assert_eq!(refusal("SELECT NULL").sql_state(), "22002");
    assert_eq!(refusal("SELECT X'00'").sql_state(), "22026");
    Ok(())
}

#[test]
fn a_type_made_from_an_instant_or_an_array_is_asked_for_as_one() -> Result<()> {
    struct Year(i16);
    struct Total(i32);
    from_sql_via!(Year: OffsetDateTime => |at| Ok(Year(at.to_utc()?.year())));
    from_sql_via!(Total: Vec<i32> => |cups| Ok(Total(cups.iter().sum())));

    const { assert!(Year::IS_INSTANT && !Year::IS_STRUCTURED && Total::IS_STRUCTURED) };
    assert_eq!(Year::from_sql(ValueRef::Text("2025-01-01 01:00:00+02:00"))?.0, 2024);
    let cups = Value::Array(Array::from_slice(&[3, 4])?);
    assert_eq!(Total::from_structured(&cups).unwrap()?.0, 7);
    Ok(())
}

#[test]
#[expect(clippy::mutable_key_type, reason = "the hash is of the address alone")]
fn a_listener_takes_one_event_and_keeps_its_source_in_a_set() -> Result<()> {
    #[derive(Default)]
    struct Idle(Mutex<HashSet<PooledConnection>>);

    impl ConnectionEventListener for Idle {
        fn connection_closed(&self, event: &ConnectionEvent<'_>) {
            self.0.lock().unwrap().insert(event.source.clone());
        }
    }

    let source = ConnectionPoolDataSource::new(OdbcDataSource::new(IN_MEMORY));
    let idle = Arc::new(Idle::default());
    let both = [source.get_pooled_connection()?, source.get_pooled_connection()?];
    for pooled in &both {
        pooled.add_connection_event_listener(idle.clone());
        pooled.get_connection()?.close()?;
        pooled.get_connection()?.close()?;
    }
    let heard = std::mem::take(&mut *idle.0.lock().unwrap());
    assert_eq!(heard.len(), 2);
    assert_eq!(heard, HashSet::from(both));
    Ok(())
}

#[test]
fn later_properties_replace_earlier_ones() {
    let mut properties = Properties::from_iter([("user", "ada"), ("Port", "1")]);
    properties.extend([("PORT", "2")]);
    assert_eq!(properties.iter().map(|(_, value)| value).collect::<Vec<_>>(), ["ada", "2"]);
}
