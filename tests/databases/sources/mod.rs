//! Data sources: their properties, callbacks, names and shards.

mod attributes;
mod credentials;
mod properties;
mod registry;
mod sharding;

use std::error::Error;

use odbridge::{Connection, Result, SqlError};

use crate::support::Database;

const SECRET: &str = "s3cr3t";

#[track_caller]
fn assert_no_secret(error: &SqlError) {
    for error in std::iter::successors(Some(error as &dyn Error), |&it| it.source()) {
        let shown = format!("{error} {error:?}");
        assert!(!shown.contains(SECRET), "the password is in {shown}");
    }
}

/// Makes a user with the database's name, who may use it.
fn create_user(db: &Database, password: &str) -> Result<()> {
    let grant = db.pick("", "GRANT ALL ON DATABASE # TO #", "GRANT ALL ON #.* TO #");
    db.set_up(&[&format!("CREATE USER {}", db.name), &grant.replace('#', &db.name)]);
    change_password(db, password)
}

fn change_password(db: &Database, password: &str) -> Result<()> {
    let clause = db.pick("", "PASSWORD", "IDENTIFIED BY");
    db.connect().execute(&format!("ALTER USER {} {clause} '{password}'", db.name), ()).map(drop)
}

fn user_of(connection: Connection) -> Result<String> {
    let user: String = connection.query_one("SELECT CAST(CURRENT_USER AS CHAR(64))", ())?;
    Ok(user.trim_end().trim_end_matches("@%").to_owned())
}
