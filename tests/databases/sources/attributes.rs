//! ODBC attributes that are set before connecting.

use std::fs;
use std::process::Command;
use std::sync::atomic::{AtomicU32, Ordering};

use odbridge::{AttributeValue, DataSource, OdbcDataSource, Registry, Result};

use crate::support::{Database, Failure, output_of};

on!([sqlite]: the_driver_gets_each_kind_before_it_connects, bad_attributes_are_refused, only_an_unsafe_value_escapes_the_warning);
on!([mariadb]: the_catalog_is_chosen_before_connecting);

/// No driver here takes a token, so one is built that writes down what it is given.
fn the_driver_gets_each_kind_before_it_connects(db: &Database) -> Result<()> {
    for (width, charset, text) in [("NARROW", "utf-8", "61.d0.af."), ("WIDE", "utf-16", "61.42f.")]
    {
        let (driver, report) = (db.folder().join(format!("{width}.so")), db.folder().join(width));
        output_of(
            Command::new("cc")
                .args(["-Wall", "-Wextra", "-Werror", "-shared", "-fPIC"])
                .args([format!("-D{width}"), format!("-DREPORT={report:?}")])
                .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/databases/c/recording_driver.c"))
                .arg("-o")
                .arg(&driver),
        );
        let source = OdbcDataSource::new(format!("jdbc:odbc:Driver={}", driver.display()));
        source.set_property("odbridge.charset", charset);
        let issued = AtomicU32::new(1);
        source.set_attribute_callback(1256, move || {
            let token = format!("token{}", issued.fetch_add(1, Ordering::Relaxed));
            Ok(AttributeValue::access_token(&token))
        });
        source.get_connection().fails();
        source.set_attribute(2001, -42)?;
        match width {
            "WIDE" => source.set_attribute(2002, vec![0x61, 0, 0x2f, 4])?,
            _ => source.set_attribute(2002, "aЯ")?,
        }
        source.get_connection().fails();
        let report = fs::read_to_string(report).unwrap();
        let mut seen: Vec<_> = report.split_whitespace().collect();
        seen.sort_unstable();
        assert_eq!(seen, ["-42", text, "token1", "token2"], "{width}");
    }
    Ok(())
}

fn bad_attributes_are_refused(db: &Database) -> Result<()> {
    let source = OdbcDataSource::new(db.url.text());
    source.set_attribute(102, 0).fails_naming("attribute 102 is set by the bridge");
    source.set_attribute(109, 1).fails_naming("takes text");
    source.set_attribute(113, "1").fails_naming("takes an integer");
    source.set_attribute(112, 1 << 40).fails_naming("from 0 to 4294967295");
    for wrong in [AttributeValue::Integer(1), "token".into(), vec![9, 0, 0, 0, b't', 0].into()] {
        source.set_attribute(1256, wrong).fails_naming("takes the bytes of an access token");
    }
    source.set_attribute(1226, 1).fails_naming("takes text");
    let file =
        format!("version = 1\n[data_sources.s]\nurl = {:?}\nattributes.1256 = 1", db.url.text());
    Registry::load_text(&file).fails_naming("line 4: connection attribute 1256 takes");
    source.set_attribute(113, 5)?;
    source.get_connection()?;
    source.set_attribute_callback(113, || Ok("5".into()));
    source.get_connection().fails_naming("takes an integer");
    source.set_attribute_callback(113, || Err("expired".into()));
    source.get_connection().fails_naming("attribute 113: its callback failed: expired");
    Ok(())
}

#[allow(unsafe_code)]
fn only_an_unsafe_value_escapes_the_warning(db: &Database) -> Result<()> {
    let warns = |source: &dyn DataSource| -> Result<bool> {
        let warnings = source.get_connection()?.get_warnings()?;
        Ok(warnings.iter().any(|it| it.message().contains("attribute 2001 is unknown")))
    };
    let source = OdbcDataSource::new(db.url.text());
    source.set_attribute(2001, 1)?;
    assert!(warns(&source)?);
    let (name, url) = (&db.name, db.url.text());
    Registry::load_text(&format!(
        "version = 1\n[data_sources.{name}]\nurl = {url:?}\nattributes.2001 = 1"
    ))?;
    assert!(warns(&*Registry::lookup(name)?)?);

    // SAFETY: SQLite's driver reads no attribute of its own.
    let unchecked = |key| unsafe { AttributeValue::unchecked(key, 1) };
    source.set_attribute(2001, unchecked(2001))?;
    source.set_attribute(1256, unchecked(1256))?;
    assert!(!warns(&source)?);
    source.set_attribute(1256, unchecked(2001)).fails_naming("another one's");
    source.set_attribute(109, unchecked(109)).fails_naming("takes text");
    Ok(())
}

fn the_catalog_is_chosen_before_connecting(db: &Database) -> Result<()> {
    let source = OdbcDataSource::new(db.url.without("Database").text());
    source.set_attribute(109, db.name.clone())?;
    assert_eq!(source.get_connection()?.query_one::<String>("SELECT DATABASE()", ())?, db.name);
    Ok(())
}
