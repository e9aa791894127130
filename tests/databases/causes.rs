//! `source` gives the error that led to a failure, as its own type.

use std::error::Error;
use std::fs;
use std::io::{self, Read};
use std::num::{IntErrorKind, ParseFloatError, ParseIntError, TryFromIntError};

use odbridge::{BigDecimal, Blob, FromSql, Registry, SqlError, ValueRef, WebRowSet};

use crate::support::Failure;

const XML: &str = include_str!("../stored/web_row_set_1.xml");

#[track_caller]
fn cause<E: Error + 'static>(error: &SqlError) -> &E {
    let found = error.source().and_then(|it| it.downcast_ref());
    found.unwrap_or_else(|| panic!("the source is no {}: {error:?}", std::any::type_name::<E>()))
}

fn source_with(line: &str) -> String {
    format!("version = 1\n[data_sources.caused]\nurl = 'jdbc:odbc:shop'\n{line}")
}

struct Broken;

impl Read for Broken {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::ErrorKind::ConnectionReset.into())
    }
}

#[test]
fn a_failed_stream_is_the_source() {
    for error in [
        Blob::from_reader(&mut Broken, None).fails(),
        WebRowSet::new().read_xml(Broken).fails(),
        WebRowSet::new().read_xml(XML.as_bytes()[..600].chain(Broken)).fails(),
    ] {
        assert_eq!(cause::<io::Error>(&error).kind(), io::ErrorKind::ConnectionReset);
        assert_eq!(cause::<io::Error>(&error.clone()).kind(), io::ErrorKind::ConnectionReset);
    }
}

#[test]
fn a_missing_file_is_the_source() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("sources.toml");
    let error = Registry::load_file(&path).fails();
    assert_eq!(cause::<io::Error>(&error).kind(), io::ErrorKind::NotFound);
    fs::write(&path, source_with("password_file = 'absent'")).unwrap();
    let error = Registry::load_file(&path).fails_naming("password_file cannot be read");
    assert_eq!(cause::<io::Error>(&error).kind(), io::ErrorKind::NotFound);
}

#[test]
fn ill_formed_xml_has_the_parsers_error() {
    let error = WebRowSet::new().read_xml(XML.replace("</max-rows>", "</max>").as_bytes()).fails();
    assert!(matches!(cause(&error), quick_xml::Error::IllFormed(_)), "{error:?}");
}

#[test]
fn invalid_toml_has_the_parsers_error_without_the_text() {
    for line in ["password = s3cr3t", "password = \"s3cr3t", "password = 's3cr3t'\nuser ="] {
        let error = Registry::load_text(&source_with(line)).fails_naming("not valid TOML");
        let cause: &toml::de::Error = cause(&error);
        assert!(cause.span().is_some());
        let shown = format!("{error} {error:?} {cause} {cause:?}");
        assert!(!shown.contains("s3cr3t"), "the password is in {shown}");
    }
}

#[test]
fn a_bad_number_has_the_parsers_error() {
    let text = ValueRef::Text("1.5 cups");
    for error in [
        i32::from_sql(text).fails(),
        f64::from_sql(text).fails(),
        BigDecimal::from_sql(text).fails(),
    ] {
        assert_eq!(error.sql_state(), "22018");
        cause::<ParseFloatError>(&error);
    }
    let error =
        WebRowSet::new().read_xml(XML.replace("<max-rows>0", "<max-rows>x").as_bytes()).fails();
    assert_eq!(cause::<ParseIntError>(&error).kind(), &IntErrorKind::InvalidDigit);
    let error = Registry::load_text(&source_with("port_number = 99999999999999999999")).fails();
    assert_eq!(cause::<ParseIntError>(&error).kind(), &IntErrorKind::PosOverflow);
}

#[test]
fn a_number_that_does_not_fit_has_the_conversions_error() {
    for value in [ValueRef::Integer(128), ValueRef::Text("128"), ValueRef::Double(-129.0)] {
        cause::<TryFromIntError>(&i8::from_sql(value).fails_with("22003"));
    }
    cause::<TryFromIntError>(&Registry::load_text(&source_with("port_number = 65536")).fails());
}
