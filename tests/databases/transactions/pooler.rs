//! Behind PgBouncer in transaction mode, clients take turns on the server's sessions.

use std::thread;

use odbridge::{Connection, Result, ResultSetType, StatementOptions};

use super::insert;
use crate::support::{Database, Proxy, Server, Url};

on!([postgresql]: no_client_runs_anothers_statement, plans_are_named_only_on_a_direct_connection);

const CLIENTS: i64 = 4;
const ROUNDS: i64 = 50;

fn no_client_runs_anothers_statement(db: &Database) -> Result<()> {
    let owner = db.connect();
    for client in 0..CLIENTS {
        owner.execute(&format!("CREATE TABLE t{client} (client BIGINT, n BIGINT, b BYTEA)"), ())?;
    }
    let pooler = Server::create_pooler(db);
    thread::scope(|scope| {
        let url = &pooler.url;
        let clients = Vec::from_iter((0..CLIENTS).map(|it| scope.spawn(move || work(url, it))));
        clients.into_iter().try_for_each(|client| client.join().unwrap())
    })?;
    for client in 0..CLIENTS {
        let sql = format!("SELECT MIN(client), MAX(client), COUNT(*), SUM(n) FROM t{client}");
        let expected = (client, client, 4 * ROUNDS, 2 * ROUNDS * (ROUNDS - 1));
        assert_eq!(owner.query_one::<(i64, i64, i64, i64)>(&sql, ())?, expected);
    }
    let left = "SELECT (SELECT COUNT(*) FROM pg_prepared_statements) + \
                (SELECT COUNT(*) FROM pg_cursors WHERE name <> '')";
    assert_eq!(pooler.connect().query_one::<i64>(left, ())?, 0);
    Ok(())
}

fn work(url: &Url, client: i64) -> Result<()> {
    let connection = url.connect()?;
    let sql = format!("INSERT INTO t{client} VALUES (?, ?, ?)");
    let mut reused = connection.prepare_statement(&sql)?;
    let scrolling = StatementOptions::new().result_set_type(ResultSetType::ScrollInsensitive);
    let query = format!("SELECT client AS c{client} FROM t{client} WHERE ? IS NOT NULL");
    let mut read = connection.prepare_statement_with(&query, scrolling)?;
    read.set_string(1, "x")?;
    read.set_fetch_size(30)?;
    for n in 0..ROUNDS {
        reused.set_parameters((client, n, &[0_u8, 255][..]))?;
        reused.execute_update()?;
        connection.execute(&sql, (client, n, None::<Vec<u8>>))?;
        reused.set_binary_stream(3, &vec![7; if n == 3 { 3 << 20 } else { 9 }][..])?;
        reused.execute_update()?;
        let guard = connection.transaction()?;
        reused.execute_update()?;
        guard.commit()?;

        let seen = read.execute_query()?.into_rows::<i64>().collect::<Result<Vec<_>>>()?;
        assert_eq!(seen, vec![client; 4 * (n as usize + 1)]);
        if n % 10 == 0 {
            assert_eq!(read.get_meta_data()?.unwrap().get_column_label(1)?, format!("c{client}"));
            let mut update =
                connection.prepare_statement(&format!("UPDATE t{client} SET n = n WHERE n = ?"))?;
            (0..20).try_for_each(|_| update.add_batch_with((n,)))?;
            assert_eq!(update.execute_batch()?, [4; 20]);
        }
    }
    Ok(())
}

fn plans_are_named_only_on_a_direct_connection(db: &Database) -> Result<()> {
    let owner = db.with_numbers([]);
    let names_plans = |connection: Connection| -> Result<bool> {
        insert(&connection, 1)?;
        owner.execute("DELETE FROM t", ())?;
        connection.query_one("SELECT COUNT(*) > ? FROM pg_prepared_statements", (0,))
    };
    let relay = Proxy::start(db);
    for (url, named) in [
        (db.url.clone(), true),
        (db.url.with("Server", "localhost"), true),
        (db.url.with("odbridge.named_plans", false), false),
        (relay.url.clone(), false),
        (relay.url.with("odbridge.named_plans", true), true),
    ] {
        let connection = url.with("odbridge.runs_before_plan", 0).connect()?;
        assert_eq!(names_plans(connection)?, named, "{}", url.without_login().text());
    }
    Ok(())
}
