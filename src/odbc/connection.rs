//! A connection handle: connecting, attributes, facts about the driver, ending transactions.

mod locale;

use std::ffi::c_void;
use std::ptr::{null_mut, without_provenance_mut};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use odbc_api::handles::SqlResult;
use odbc_api::sys::{
    ConnectionAttribute, DriverConnectOption, SQLDriverConnect, SQLDriverConnectW,
    SQLGetConnectAttr, SQLGetConnectAttrW, SQLSetConnectAttr, SQLSetConnectAttrW,
};

use super::attributes::{Attribute, AttributeValue};
use super::encoding::Encoding;
use super::handle::{Raw, caught, returned};
use super::link::Link;
use super::statement::Statement;
use super::{environment, exit, ffi};
use crate::error::{Result, SqlError, Warnings, state};
use locale::LocaleKeeper;

const ACCESS_MODE: i32 = 101;
const AUTO_COMMIT: i32 = 102;
const LOGIN_TIMEOUT: i32 = 103;
const ISOLATION: i32 = 108;
const CURRENT_CATALOG: i32 = 109;
const CONNECTION_DEAD: i32 = 1209;

pub(crate) struct Connection {
    pub(super) link: Arc<Link>,
}

impl Connection {
    pub fn open(
        connection_string: &str,
        encoding: Encoding,
        own_environment: bool,
        login_timeout: Duration,
        attributes: &[(i32, AttributeValue)],
        warnings: &mut Warnings,
    ) -> Result<Self> {
        let text = encoding.text(connection_string)?;
        let length = text.length("connection string")?;
        let attributes =
            attributes.iter().map(|(key, value)| Attribute::new(*key, value, encoding, warnings));
        let attributes = attributes.collect::<Result<_>>()?;
        let (raw, environment) = environment::allocate_connection(encoding, own_environment)?;
        let connection = Self { link: Arc::new(Link::new(raw, environment, attributes)) };
        for attribute in &connection.link.attributes {
            // SAFETY: the link keeps the handle live, and the attribute until the handle is freed.
            unsafe { attribute.set(raw) }?;
        }
        if !login_timeout.is_zero() {
            let seconds = login_timeout.as_secs().saturating_add(1).min(i32::MAX as u64);
            connection.set_number(LOGIN_TIMEOUT, seconds as usize)?;
        }
        // Not every driver honours the attribute.
        connection.set_time_limit(login_timeout);
        let target = exit::Target::of(connection_string);
        let code = connection.link.call(move || {
            let _locale = LocaleKeeper::new();
            let (dbc, window, quiet) =
                (raw.connection(), null_mut(), DriverConnectOption::NoPrompt);
            // SAFETY: the link keeps the handle live, and `text` holds `length` characters.
            let code = unsafe {
                if encoding.is_wide() {
                    SQLDriverConnectW(
                        dbc,
                        window,
                        text.pointer(),
                        length,
                        null_mut(),
                        0,
                        &mut 0,
                        quiet,
                    )
                } else {
                    SQLDriverConnect(
                        dbc,
                        window,
                        text.pointer(),
                        length,
                        null_mut(),
                        0,
                        &mut 0,
                        quiet,
                    )
                }
            };
            target.note_attempt(code);
            code
        });
        let code = code.map_err(|_| {
            let message = format!("login timeout: no connection after {login_timeout:?}");
            SqlError::new(state::TIMEOUT, message)
        })?;
        if !raw.accept_keeping(returned(code, "SQLDriverConnect"), warnings)? {
            return Err(SqlError::new(state::CANNOT_CONNECT, "the driver declined to connect"));
        }
        Ok(connection)
    }

    pub fn statement(&self) -> Result<Statement> {
        Statement::new(Arc::clone(&self.link))
    }

    pub fn encoding(&self) -> Encoding {
        self.link.raw.encoding
    }

    pub fn raw_handle(&self) -> *mut c_void {
        self.link.raw.handle.0
    }

    /// How long a call may take before the connection is given up; zero for no limit.
    pub fn time_limit(&self) -> Duration {
        self.link.limit()
    }

    /// Setting it makes calls under a time limit give up almost at once.
    pub fn hurry_flag(&self) -> Arc<AtomicBool> {
        Arc::clone(&self.link.hurry)
    }

    pub fn is_abandoned(&self) -> bool {
        self.link.is_abandoned()
    }

    pub fn set_time_limit(&self, limit: Duration) {
        self.link.set_limit(limit);
    }

    /// Runs `call` with the handle, which the link keeps live for as long as the call runs.
    fn call<T: Send + 'static>(
        &self,
        call: impl FnOnce(Raw) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let raw = self.link.raw;
        self.link.call(move || call(raw))?
    }

    pub fn end_transaction(&self, commit: bool) -> Result<()> {
        self.end_for_warnings(commit).map(drop)
    }

    /// As `end_transaction`. Returns whether the driver gave a warning.
    pub fn end_for_warnings(&self, commit: bool) -> Result<bool> {
        self.call(move |raw| {
            let handle = raw.borrow_connection();
            let end = || if commit { handle.commit() } else { handle.rollback() };
            let result = caught("SQLEndTran", end);
            raw.accept(result).map(|_| matches!(result, SqlResult::SuccessWithInfo(())))
        })
    }

    pub fn set_auto_commit(&self, on: bool) -> Result<()> {
        self.set_number(AUTO_COMMIT, on.into())
    }

    pub fn auto_commit(&self) -> Result<bool> {
        self.number(AUTO_COMMIT).map(|mode| mode != 0)
    }

    pub fn set_read_only(&self, on: bool) -> Result<()> {
        self.set_number(ACCESS_MODE, on.into())
    }

    /// ODBC's isolation levels have JDBC's numbers.
    pub fn set_isolation(&self, level: i32) -> Result<()> {
        self.set_number(ISOLATION, level as usize)
    }

    pub fn isolation(&self) -> Result<i32> {
        self.number(ISOLATION).map(|level| level as i32)
    }

    /// Whether the driver knows the connection to be lost.
    pub fn is_dead(&self) -> bool {
        self.number(CONNECTION_DEAD).map_or_else(|_| self.link.is_abandoned(), |dead| dead == 1)
    }

    fn set_number(&self, key: i32, value: usize) -> Result<()> {
        self.call(move |raw| {
            let set = if raw.encoding.is_wide() { SQLSetConnectAttrW } else { SQLSetConnectAttr };
            let value = without_provenance_mut(value);
            // SAFETY: the handle is live, and each caller's attribute takes an integer.
            let code = unsafe { set(raw.connection(), ConnectionAttribute(key), value, 0) };
            raw.check(code, "SQLSetConnectAttr").map(drop)
        })
    }

    fn number(&self, key: i32) -> Result<u32> {
        self.call(move |raw| {
            let get = if raw.encoding.is_wide() { SQLGetConnectAttrW } else { SQLGetConnectAttr };
            // Two words, because some drivers write 64 bits.
            let mut value = [0_u32; 2];
            let out = value.as_mut_ptr().cast();
            // SAFETY: the handle is live, and `value` holds any integer attribute.
            let code = unsafe { get(raw.connection(), ConnectionAttribute(key), out, 4, &mut 0) };
            raw.check(code, "SQLGetConnectAttr").map(|_| value[0])
        })
    }

    pub fn catalog(&self) -> Result<String> {
        self.call(move |raw| {
            let get = if raw.encoding.is_wide() { SQLGetConnectAttrW } else { SQLGetConnectAttr };
            let key = ConnectionAttribute(CURRENT_CATALOG);
            raw.read_name("SQLGetConnectAttr", |out, size| {
                // SAFETY: the handle is live, and `out` holds `size` bytes.
                unsafe { get(raw.connection(), key, out, size.into(), &mut 0) }
            })
        })
    }

    pub fn set_catalog(&self, name: &str) -> Result<()> {
        let text = self.encoding().text(name)?;
        let bytes =
            text.length::<i16>("catalog name").map(i32::from)? * self.encoding().unit() as i32;
        self.call(move |raw| {
            let set = if raw.encoding.is_wide() { SQLSetConnectAttrW } else { SQLSetConnectAttr };
            let (key, value) = (ConnectionAttribute(CURRENT_CATALOG), text.pointer::<c_void>());
            // SAFETY: the handle is live, and the driver only reads the `bytes` bytes of `text`.
            let code = unsafe { set(raw.connection(), key, value.cast_mut(), bytes) };
            raw.check(code, "SQLSetConnectAttr").map(drop)
        })
    }

    /// Whether SQL given to the wide calls is known to arrive changed. For a driver that lacks
    /// them, the driver manager narrows it to the locale's code page, without a word.
    pub fn mangles_wide_text(&self) -> bool {
        let outcome = self.call(|raw| {
            let sent: Vec<u16> = "SELECT '\u{416}\u{1F600}'\0".encode_utf16().collect();
            let mut back = [0_u16; 64];
            let (length, out) = (sent.len() as i32 - 1, back.as_mut_ptr());
            // SAFETY: the handle is live, `sent` holds `length` characters, and `back` twice 32.
            let code = unsafe {
                ffi::SQLNativeSqlW(raw.connection(), sent.as_ptr(), length, out, 32, &mut 0)
            };
            raw.check(code, "SQLNativeSql").map(|_| !back.starts_with(&sent[..sent.len() - 1]))
        });
        outcome.unwrap_or(false)
    }

    pub fn info_text(&self, key: u16) -> Result<String> {
        self.call(move |raw| {
            let get = if raw.encoding.is_wide() { ffi::SQLGetInfoW } else { ffi::SQLGetInfo };
            raw.read_name("SQLGetInfo", |out, size| {
                // SAFETY: the handle is live, and `out` holds `size` bytes.
                unsafe { get(raw.connection(), key, out, size, &mut 0) }
            })
        })
    }

    pub fn info_u16(&self, key: u16) -> Result<u16> {
        self.info_bytes(key, 2).map(|bytes| u16::from_ne_bytes([bytes[0], bytes[1]]))
    }

    pub fn info_u32(&self, key: u16) -> Result<u32> {
        self.info_bytes(key, 4).map(|[a, b, c, d, ..]| u32::from_ne_bytes([a, b, c, d]))
    }

    fn info_bytes(&self, key: u16, size: i16) -> Result<[u8; 8]> {
        self.call(move |raw| {
            let get = if raw.encoding.is_wide() { ffi::SQLGetInfoW } else { ffi::SQLGetInfo };
            let mut value = 0_u64;
            // SAFETY: the handle is live; `value` holds any integer, and `size` bytes of text.
            let code = unsafe { get(raw.connection(), key, (&raw mut value).cast(), size, &mut 0) };
            raw.check(code, "SQLGetInfo").map(|_| value.to_ne_bytes())
        })
    }
}
