//! Client info: who is using a connection, for the server's logs and monitors.

use super::Connection;
use super::shared::ConnectionState;
use crate::error::{ClientInfoStatus, Result, SqlError, SqlWarning, state};

const APPLICATION_NAME: &str = "ApplicationName";
pub(super) const PROPERTIES: [&str; 3] = [APPLICATION_NAME, "ClientHostname", "ClientUser"];
/// The strictest database would cut a longer name, and replace what is not printable ASCII.
pub(super) const NAME_LIMIT: usize = 63;

fn known(name: &str) -> Option<&'static str> {
    PROPERTIES.into_iter().find(|known| known.eq_ignore_ascii_case(name))
}

fn objection(name: &str, value: &str) -> Option<(ClientInfoStatus, String)> {
    if known(name) != Some(APPLICATION_NAME) {
        None
    } else if !value.bytes().all(|byte| (b' '..=b'~').contains(&byte)) {
        Some((ClientInfoStatus::ValueInvalid, format!("{name} must be printable ASCII")))
    } else {
        (value.len() > NAME_LIMIT).then(|| {
            (
                ClientInfoStatus::ValueTruncated,
                format!("{name} is longer than {NAME_LIMIT} characters"),
            )
        })
    }
}

impl ConnectionState {
    fn apply_client_info(&mut self, name: &str, value: Option<&str>) -> Result<()> {
        let Some(name) = known(name) else {
            let message =
                format!("{name:?} is not client info; the names are {}", PROPERTIES.join(", "));
            self.warnings.push(SqlWarning::new(state::WARNING, message));
            return Ok(());
        };
        if name == APPLICATION_NAME {
            self.session.set_application_name(value.unwrap_or(""))?;
        }
        let client_info = &mut self.preferences_mut().client_info;
        client_info.retain(|(set, _)| set != name);
        client_info.extend(value.map(|value| (name.to_owned(), value.to_owned())));
        Ok(())
    }
}

impl Connection {
    /// Sets `ApplicationName`, `ClientUser` or `ClientHostname`, or with `None` clears it.
    ///
    /// The server is told the application's name if it keeps one. Another name gives a warning.
    pub fn set_client_info(&self, name: &str, value: Option<&str>) -> Result<()> {
        self.change_client_info(&[(name, value)])
    }

    /// Replaces all client info. If one value is refused, none is changed.
    pub fn set_client_info_all(&self, properties: &[(&str, &str)]) -> Result<()> {
        let absent = |name: &&str| !properties.iter().any(|(given, _)| known(given) == Some(name));
        let cleared = PROPERTIES.into_iter().filter(absent).map(|name| (name, None));
        let changes: Vec<_> =
            cleared.chain(properties.iter().map(|&(name, value)| (name, Some(value)))).collect();
        self.change_client_info(&changes)
    }

    fn change_client_info(&self, changes: &[(&str, Option<&str>)]) -> Result<()> {
        let objections = changes.iter().filter_map(|&(name, value)| {
            objection(name, value?).map(|(status, message)| ((name.to_owned(), status), message))
        });
        let (failed, messages): (Vec<_>, Vec<_>) = objections.unzip();
        if !failed.is_empty() {
            return Err(
                SqlError::invalid_argument(messages.join("; ")).with_failed_properties(failed)
            );
        }
        self.with(|state| {
            changes.iter().try_for_each(|&(name, value)| state.apply_client_info(name, value))
        })
        .map_err(|error| {
            let failed =
                changes.iter().map(|(name, _)| ((*name).to_owned(), ClientInfoStatus::Unknown));
            error.with_failed_properties(failed.collect())
        })
    }

    /// The value of one client info property, if it is set.
    pub fn get_client_info(&self, name: &str) -> Result<Option<String>> {
        let all = self.get_client_info_all()?;
        Ok(all.into_iter().find(|(set, _)| set.eq_ignore_ascii_case(name)).map(|(_, value)| value))
    }

    /// The client info properties that are set.
    pub fn get_client_info_all(&self) -> Result<Vec<(String, String)>> {
        self.with(|state| Ok(state.preferences.client_info.clone()))
    }
}
