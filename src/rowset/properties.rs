//! The properties of a row set.

use std::time::Duration;

use super::RowSet;
use super::command::Parameter;
use crate::jdbc::{Concurrency, IsolationLevel, ResultSetType};
use crate::types::TypeMap;

/// Has no `Debug`, because it holds a password.
#[derive(Clone)]
pub(super) struct Properties {
    pub command: Option<String>,
    pub parameters: Vec<Parameter>,
    pub url: Option<String>,
    pub data_source_name: Option<String>,
    /// The URL or the name came from a document, and goes with it.
    pub foreign_address: bool,
    pub username: Option<String>,
    pub password: Option<String>,
    pub result_set_type: ResultSetType,
    pub concurrency: Concurrency,
    pub isolation: Option<IsolationLevel>,
    pub escape_processing: bool,
    pub max_field_size: usize,
    pub max_rows: u64,
    pub query_timeout: Duration,
    pub type_map: Option<TypeMap>,
}

impl Default for Properties {
    fn default() -> Self {
        Self {
            command: None,
            parameters: Vec::new(),
            url: None,
            data_source_name: None,
            foreign_address: false,
            username: None,
            password: None,
            result_set_type: ResultSetType::ScrollInsensitive,
            concurrency: Concurrency::Updatable,
            isolation: None,
            escape_processing: true,
            max_field_size: 0,
            max_rows: 0,
            query_timeout: Duration::ZERO,
            type_map: None,
        }
    }
}

macro_rules! text_getters {
    ($($name:ident $field:ident $what:literal;)*) => {$(
        #[doc = concat!("The ", $what, ", if one was set.")]
        pub fn $name(&self) -> Option<&str> {
            self.properties.$field.as_deref()
        }
    )*};
}

macro_rules! plain_properties {
    ($($(#[$doc:meta])* $set:ident $get:ident $field:ident: $type:ty;)*) => {$(
        $(#[$doc])*
        pub fn $set(&mut self, value: $type) {
            self.properties.$field = value;
        }

        #[doc = concat!("What [`", stringify!($set), "`](Self::", stringify!($set), ") set.")]
        pub fn $get(&self) -> $type {
            self.properties.$field
        }
    )*};
}

impl RowSet {
    text_getters! {
        get_command command "query";
        get_url url "URL";
        get_data_source_name data_source_name "name in the registry";
        get_username username "user";
        get_password password "password";
    }

    plain_properties! {
        /// Turns the translation of escapes off or on, for a command without parameters.
        set_escape_processing get_escape_processing escape_processing: bool;
        /// Cuts text and bytes to this length on `execute`. Zero, the default, is no limit.
        set_max_field_size get_max_field_size max_field_size: usize;
        /// Limits the rows that it takes. Zero, the default, is no limit.
        set_max_rows get_max_rows max_rows: u64;
        /// Limits each statement that it runs. Zero, the default, is no limit.
        set_query_timeout get_query_timeout query_timeout: Duration;
    }

    /// Sets the query, and clears the parameters.
    pub fn set_command(&mut self, sql: &str) {
        self.properties.command = Some(sql.to_owned());
        self.clear_parameters();
    }

    /// Connects by URL, in place of a data source name.
    pub fn set_url(&mut self, url: &str) {
        (self.properties.url, self.properties.data_source_name) = (Some(url.to_owned()), None);
        (self.properties.foreign_address, self.readdressed) = (false, true);
    }

    /// Connects through a source in the [`Registry`](crate::Registry), in place of a URL.
    pub fn set_data_source_name(&mut self, name: &str) {
        (self.properties.url, self.properties.data_source_name) = (None, Some(name.to_owned()));
        (self.properties.foreign_address, self.readdressed) = (false, true);
    }

    /// Logs in as this user.
    pub fn set_username(&mut self, user: &str) {
        self.properties.username = Some(user.to_owned());
        self.readdressed = true;
    }

    /// Sets the password, which is never written to XML.
    pub fn set_password(&mut self, password: &str) {
        self.properties.password = Some(password.to_owned());
        self.readdressed = true;
    }

    /// Sets the level of the connections that the row set opens.
    pub fn set_transaction_isolation(&mut self, level: IsolationLevel) {
        self.properties.isolation = Some(level);
    }

    /// The level that was set; `None` leaves it to the database.
    pub fn get_transaction_isolation(&self) -> Option<IsolationLevel> {
        self.properties.isolation
    }

    /// Sets how the cursor moves: `ScrollInsensitive` by default. A connected row set takes it at
    /// its next `execute`.
    pub fn set_type(&mut self, result_set_type: ResultSetType) {
        let sees_nobody = !self.connected && result_set_type == ResultSetType::ScrollSensitive;
        self.properties.result_set_type =
            if sees_nobody { ResultSetType::ScrollInsensitive } else { result_set_type };
        self.apply_properties();
    }

    /// Sets whether rows can be changed: `Updatable` by default. A connected row set takes it at
    /// its next `execute`.
    pub fn set_concurrency(&mut self, concurrency: Concurrency) {
        self.properties.concurrency = concurrency;
        self.apply_properties();
    }

    /// Another way to [`set_concurrency`](Self::set_concurrency).
    pub fn set_read_only(&mut self, read_only: bool) {
        self.set_concurrency(if read_only {
            Concurrency::ReadOnly
        } else {
            Concurrency::Updatable
        });
    }

    /// Whether the concurrency is set to `ReadOnly`.
    pub fn is_read_only(&self) -> bool {
        self.properties.concurrency == Concurrency::ReadOnly
    }

    /// Sets the map that `get_mapped` uses.
    pub fn set_type_map(&mut self, map: TypeMap) {
        self.properties.type_map = Some(map);
        self.apply_properties();
    }

    /// The type map, if one was set.
    pub fn get_type_map(&self) -> Option<&TypeMap> {
        self.properties.type_map.as_ref()
    }
}
