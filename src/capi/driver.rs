//! Connecting, and what JDBC asks of `DriverManager` and `Driver`.

use std::ffi::c_char;

use super::boundary::{
    ConstHandle, ErrorOut, Handle, Kind, Names, Object, Out, Text, answer, entry, guard, int32,
    seconds, whole_seconds,
};
use super::{odbridge_connection, odbridge_properties, odbridge_status};
use crate::{Driver, DriverManager, DriverPropertyInfo, OdbcDriver, Properties, SqlError};

/// Connects to `url`: `jdbc:odbc:` and then a DSN or a connection string, or a database's own URL.
/// `user` and `password` may be NULL. The caller frees `*out` with `odbridge_connection_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connect(
    url: Text,
    user: Text,
    password: Text,
    out: Out<Handle<odbridge_connection>>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || {
        let mut properties = Properties::new();
        for (name, text) in [("user", &user), ("password", &password)] {
            if let Some(value) = text.optional(name)? {
                properties.set(name, value);
            }
        }
        DriverManager::get_connection_with(url.get("url")?, &properties).and_then(Handle::new)
    })
}

/// Connects with a copy of `properties`: `user`, `password`, `odbridge.*`, and keys for the
/// driver. The caller frees `*out` with `odbridge_connection_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connect_with(
    url: Text,
    properties: ConstHandle<odbridge_properties>,
    out: Out<Handle<odbridge_connection>>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || {
        DriverManager::get_connection_with(url.get("url")?, &properties.to_properties()?)
            .and_then(Handle::new)
    })
}

/// Limits how long connecting may take, for the whole process. 0 is no limit.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_set_login_timeout(
    timeout_seconds: i32,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || seconds(timeout_seconds).map(DriverManager::set_login_timeout))
}

/// The login timeout, or 0.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_get_login_timeout(
    timeout_seconds: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    answer(timeout_seconds, error, || whole_seconds(DriverManager::get_login_timeout()))
}

/// The installed ODBC drivers: each name with its description, which may be empty. The caller
/// frees `*out` with `odbridge_properties_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_get_odbc_drivers(
    out: Out<Handle<odbridge_properties>>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || {
        odbridge_properties::list(DriverManager::get_odbc_drivers()?.into_iter().map(|driver| {
            let mut attributes = driver.attributes.into_iter();
            let found = attributes.find(|(key, _)| key.eq_ignore_ascii_case("Description"));
            (driver.name, found.unwrap_or_default().1)
        }))
    })
}

/// The attributes of the installed driver `name`. The caller frees `*out` with
/// `odbridge_properties_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_get_odbc_driver_attributes(
    name: Text,
    out: Out<Handle<odbridge_properties>>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || {
        let name = name.get("name")?;
        match DriverManager::get_odbc_drivers()?.into_iter().find(|driver| driver.name == name) {
            Some(driver) => odbridge_properties::list(driver.attributes),
            None => Err(SqlError::invalid_argument(format!("no ODBC driver is named {name:?}"))),
        }
    })
}

/// The configured DSNs: each name with its driver. The caller frees `*out` with
/// `odbridge_properties_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_get_odbc_data_sources(
    out: Out<Handle<odbridge_properties>>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || {
        let sources = DriverManager::get_odbc_data_sources()?;
        odbridge_properties::list(sources.into_iter().map(|source| (source.name, source.driver)))
    })
}

/// Whether `url` is of the form that the bridge connects to.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_driver_accepts_url(
    url: Text,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || Ok(OdbcDriver.accepts_url(url.get("url")?)))
}

/// The bridge's major version.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_driver_get_major_version(
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || int32(OdbcDriver.get_major_version()))
}

/// The bridge's minor version.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_driver_get_minor_version(
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || int32(OdbcDriver.get_minor_version()))
}

/// Whether the bridge claims JDBC compliance on every database.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_driver_jdbc_compliant(
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || Ok(OdbcDriver.jdbc_compliant()))
}

/// The properties that a connection can be given, for a program that asks its user for them.
pub struct odbridge_property_info {
    list: Vec<DriverPropertyInfo>,
    names: Names,
}

// SAFETY: no other type has this kind.
unsafe impl Object for odbridge_property_info {
    const KIND: Kind = Kind::PropertyInfo;
    const SHARED: bool = true;
}

/// Describes the properties for `url`, given those known so far. The caller frees `*out` with
/// `odbridge_property_info_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_driver_get_property_info(
    url: Text,
    properties: ConstHandle<odbridge_properties>,
    out: Out<Handle<odbridge_property_info>>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || {
        let list = OdbcDriver.get_property_info(url.get("url")?, &properties.to_properties()?)?;
        Handle::new(odbridge_property_info { list, names: Names::default() })
    })
}

/// The number of properties.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_property_info_get_count(
    info: ConstHandle<odbridge_property_info>,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    info.answer(out, error, |it| int32(it.list.len()))
}

/// A property's name. Valid until the handle is freed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_property_info_get_name(
    info: ConstHandle<odbridge_property_info>,
    index: i32,
    out: Out<*const c_char>,
    error: ErrorOut,
) -> odbridge_status {
    info.answer(out, error, |it| it.names.keep(&entry(&it.list, index)?.name))
}

/// What a property is for. Valid until the handle is freed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_property_info_get_description(
    info: ConstHandle<odbridge_property_info>,
    index: i32,
    out: Out<*const c_char>,
    error: ErrorOut,
) -> odbridge_status {
    info.answer(out, error, |it| it.names.keep(&entry(&it.list, index)?.description))
}

/// A property's current value, or NULL. Valid until the handle is freed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_property_info_get_value(
    info: ConstHandle<odbridge_property_info>,
    index: i32,
    out: Out<*const c_char>,
    error: ErrorOut,
) -> odbridge_status {
    info.answer(out, error, |it| match &entry(&it.list, index)?.value {
        Some(value) => it.names.keep(value),
        None => Ok(std::ptr::null()),
    })
}

/// Whether a property must be given.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_property_info_is_required(
    info: ConstHandle<odbridge_property_info>,
    index: i32,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    info.answer(out, error, |it| Ok(entry(&it.list, index)?.required))
}

/// How many values a property can have, or 0 if it can have any.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_property_info_get_choice_count(
    info: ConstHandle<odbridge_property_info>,
    index: i32,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    info.answer(out, error, |it| int32(entry(&it.list, index)?.choices.len()))
}

/// One of the values that a property can have. Valid until the handle is freed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_property_info_get_choice(
    info: ConstHandle<odbridge_property_info>,
    index: i32,
    choice: i32,
    out: Out<*const c_char>,
    error: ErrorOut,
) -> odbridge_status {
    info.answer(out, error, |it| {
        it.names.keep(entry::<String>(&entry(&it.list, index)?.choices, choice)?)
    })
}

/// Frees the handle and its text. NULL is ignored.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_property_info_free(info: Handle<odbridge_property_info>) {
    info.free();
}

/// Loads an ODBC driver's library without connecting, and fails with the reason if it cannot.
/// `driver` is a name that is installed, or a path.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_check_odbc_driver(driver: Text, error: ErrorOut) -> odbridge_status {
    guard(error, || DriverManager::check_odbc_driver(driver.get("driver")?).map(drop))
}
