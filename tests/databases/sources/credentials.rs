//! Passwords that come from a callback.

use std::error::Error;
use std::sync::{Arc, Mutex, mpsc};
use std::time::Duration;

use odbridge::{Credentials, DataSource, ErrorKind, OdbcDataSource, Pool, PoolOptions, Result};

use super::{SECRET, assert_no_secret, change_password, create_user, user_of};
use crate::support::{Database, Failure};

on_servers!(a_pool_follows_a_rotating_password);
on!([sqlite]: a_callback_may_fail_panic_or_hang);

fn a_pool_follows_a_rotating_password(db: &Database) -> Result<()> {
    create_user(db, SECRET)?;
    let current = Arc::new(Mutex::new(SECRET));
    let source = Arc::new(OdbcDataSource::new(db.url.text()));
    let (user, password) = (db.name.clone(), Arc::clone(&current));
    source.set_credentials_callback(move || Ok(Credentials::new(&user, *password.lock().unwrap())));
    let pool = Pool::new(Arc::clone(&source), PoolOptions::new())?;
    let early = pool.get_connection()?;

    change_password(db, "second")?;
    assert_no_secret(&source.get_connection().fails_as(ErrorKind::InvalidAuthorization));
    *current.lock().unwrap() = "second";
    assert_eq!(user_of(pool.get_connection()?)?, db.name);
    assert_eq!(user_of(early)?, db.name);

    let administrator = db.url.get("UID");
    let named = source.get_connection_as(administrator, db.url.get("PWD"))?;
    assert_eq!(user_of(named)?, administrator);
    Ok(())
}

fn a_callback_may_fail_panic_or_hang(db: &Database) -> Result<()> {
    let source = OdbcDataSource::new(db.url.text());
    source.set_credentials_callback(|| Err("the vault is sealed".into()));
    let error = source.get_connection().fails_naming("credentials callback failed: the vault");
    assert_eq!(error.source().unwrap().to_string(), "the vault is sealed");

    source.set_credentials_callback(|| panic!("{SECRET}"));
    assert_no_secret(&source.get_connection().fails_naming("panicked"));

    let (_hold, wait) = mpsc::channel::<()>();
    let wait = Mutex::new(wait);
    source.set_credentials_callback(move || Err(wait.lock().unwrap().recv().unwrap_err().into()));
    source.set_login_timeout(Duration::from_millis(50));
    source.get_connection().fails_as(ErrorKind::Timeout);
    Ok(())
}
