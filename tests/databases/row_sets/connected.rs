//! What every row set has, and `JdbcRowSet`.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use odbridge::*;

use super::{MENU, delete, insert, rest, shop, shown, stored, update};
use crate::support::{Database, Failure};

on_all!(
    a_connected_row_set_writes_at_once,
    the_command_runs_with_its_properties,
    listeners_hear_every_kind,
);

fn a_connected_row_set_writes_at_once(db: &Database) -> Result<()> {
    let (observer, mut rows) = (shop(db), RowSetProvider::new_factory().create_jdbc_row_set());
    rows.set_url(&db.url.text());
    rows.set_command(MENU);
    rows.execute()?;
    update(&mut rows, 2, "bags", 21)?;
    insert(&mut rows, &[&4, &"Kona"])?;
    assert_eq!(stored(&observer, MENU), "1,Mocha,10 2,Java,21 3,NULL,NULL 4,Kona,7");

    rows.set_auto_commit(false)?;
    assert!(!rows.get_auto_commit()?);
    delete(&mut rows, 1)?;
    rows.rollback()?;
    rows.first().fails_naming("closed");
    rows.execute()?;
    delete(&mut rows, 3)?;
    rows.commit()?;
    assert_eq!(shown(&mut rows), "1,Mocha,10 2,Java,21 4,Kona,7");
    assert_eq!(stored(&observer, MENU), shown(&mut rows));
    rows.set_show_deleted(true).fails_with("0A000");

    rows.set_command("SELECT COUNT(*) FROM coffees");
    rows.execute()?;
    assert!(rows.get_row_set_warnings()?[0].message().contains("aggregate"));
    rows.set_url("jdbc:odbc:elsewhere");
    rows.execute().fails_with("IM002");
    Ok(())
}

fn the_command_runs_with_its_properties(db: &Database) -> Result<()> {
    shop(db);
    Registry::bind(&db.name, Arc::new(OdbcDataSource::new(db.url.without_login().text())))?;
    for rows in [&mut *JdbcRowSet::new(), &mut *CachedRowSet::new()] as [&mut RowSet; 2] {
        assert!(!rows.next()? && rows.get_meta_data()?.get_column_count() == 0);
        rows.execute().fails_naming("no URL or data source name");
        rows.set_url("jdbc:odbc:replaced;PWD=hush");
        rows.set_data_source_name(&db.name);
        assert_eq!(rows.get_url(), None);
        if db.server.is_some() {
            rows.set_username(db.url.get("UID"));
            rows.set_password(db.url.get("PWD"));
            assert!(!format!("{rows:?}").contains(db.url.get("PWD")));
        }
        rows.execute().fails_naming("no command");
        rows.set_command("SELECT name FROM coffees WHERE id >= :least ORDER BY id");
        rows.execute().fails_with("07002");
        rows.set_int("least", 9)?;
        rows.set_int("least", 1)?;
        rows.set_transaction_isolation(IsolationLevel::Serializable);
        rows.set_max_rows(2);
        rows.set_max_field_size(3);
        rows.set_read_only(true);
        rows.set_type(ResultSetType::ForwardOnly);
        rows.execute()?;
        rows.last().fails_naming("forward-only");
        assert!(rows.next()?);
        rows.update_string(1, "x").fails_naming("read-only");

        rows.set_int(2, 1)?;
        rows.execute().fails_naming("no parameter 2");
        assert_eq!(rest(rows), "Jav");
        rows.set_command(db.endless_query());
        rows.set_query_timeout(Duration::from_millis(200));
        rows.execute().fails_as(ErrorKind::Timeout);
        rows.set_query_timeout(Duration::ZERO);
        rows.set_command("SELECT {fn UCASE('a')}");
        rows.execute()?;
        assert_eq!(rest(rows), "A");
        rows.close()?;
        rows.next().fails_naming("closed");
    }
    Registry::unbind(&db.name);
    Ok(())
}

#[derive(Default)]
struct Log(Mutex<Vec<String>>);

impl RowSetListener for Log {
    fn cursor_moved(&self, rows: &ResultSet) {
        self.0.lock().unwrap().push(format!("at {}", rows.get_row().unwrap()));
    }

    fn row_changed(&self, rows: &ResultSet) {
        self.0.lock().unwrap().push(format!("row {:?}", rows.get_int("bags").ok()));
    }

    fn row_set_changed(&self, _: &ResultSet) {
        self.0.lock().unwrap().push("all".into());
    }
}

struct Careless;

impl RowSetListener for Careless {
    fn cursor_moved(&self, _: &ResultSet) {
        panic!("on purpose");
    }
}

fn listeners_hear_every_kind(db: &Database) -> Result<()> {
    let connection = shop(db);
    for rows in [&mut *CachedRowSet::new(), &mut *JdbcRowSet::new()] as [&mut RowSet; 2] {
        let log = Arc::new(Log::default());
        rows.add_row_set_listener(Arc::new(Careless));
        rows.add_row_set_listener(log.clone());
        rows.set_command(MENU);
        rows.execute_with(&connection)?;
        rows.next()?;
        update(rows, 2, "bags", 5)?;
        rows.delete_row()?;
        rows.is_last()?;
        rows.after_last()?;
        rows.next()?;
        rows.remove_row_set_listener(&(log.clone() as _));
        rows.first()?;
        assert_eq!(
            *log.0.lock().unwrap(),
            ["all", "at 1", "at 2", "row Some(5)", "row None", "at 0"]
        );
    }
    Ok(())
}
