//! The process's table of names.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::definition::Definition;
use super::document::Document;
use crate::error::{Result, SqlError, state};
use crate::source::DataSource;

type Sources = BTreeMap<String, Arc<dyn DataSource>>;

/// No source is dropped under this lock: that may close a pool, or run a user's code.
static SOURCES: Mutex<Sources> = Mutex::new(BTreeMap::new());

fn sources() -> MutexGuard<'static, Sources> {
    SOURCES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The data sources that the whole process knows by name. Names are case-sensitive.
///
/// ```
/// use odbridge::Registry;
///
/// Registry::load_text(r#"
///     version = 1
///
///     [data_sources."jdbc/shop"]
///     url = "jdbc:odbc:Driver=SQLite3"
///     database_name = ":memory:"
///     pool = { max_pool_size = 4, borrow_timeout = "2s" }
/// "#)?;
/// let connection = Registry::lookup("jdbc/shop")?.get_connection()?;
/// assert_eq!(connection.query_one::<i32>("SELECT 6 * 7", ())?, 42);
/// # Registry::unbind("jdbc/shop");
/// # Ok::<(), odbridge::SqlError>(())
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub struct Registry;

impl Registry {
    /// Gives `source` a name, which must be free.
    pub fn bind(name: &str, source: Arc<dyn DataSource>) -> Result<()> {
        let mut sources = sources();
        require_free(&sources, name)?;
        sources.insert(name.to_owned(), source);
        Ok(())
    }

    /// Gives `source` a name, and returns the source that had it.
    pub fn rebind(name: &str, source: Arc<dyn DataSource>) -> Result<Option<Arc<dyn DataSource>>> {
        require_valid(name)?;
        Ok(sources().insert(name.to_owned(), source))
    }

    /// Frees a name, and returns the source that had it. Those who looked it up can go on using it.
    pub fn unbind(name: &str) -> Option<Arc<dyn DataSource>> {
        sources().remove(name)
    }

    /// The source with this name. Fails with IM002, and the names that there are, if none has it.
    pub fn lookup(name: &str) -> Result<Arc<dyn DataSource>> {
        let found = sources().get(name).cloned();
        found.ok_or_else(|| {
            let names = Self::list();
            let names = if names.is_empty() { "none".into() } else { names.join(", ") };
            // A URL in a name's place may hold a password.
            let asked =
                if name.contains(['=', '@']) { "like a URL".into() } else { format!("{name:?}") };
            let message = format!("the registry has no data source named {asked}; it has {names}");
            SqlError::new(state::NO_SUCH_DATA_SOURCE, message)
        })
    }

    /// The names in use, sorted.
    pub fn list() -> Vec<String> {
        sources().keys().cloned().collect()
    }

    /// Binds the data sources that a TOML file defines, and returns their names in its order.
    ///
    /// Either all are bound or none is. An error gives its line, and never a password.
    pub fn load_file(path: impl AsRef<Path>) -> Result<Vec<String>> {
        Self::load(&Document::read(path.as_ref())?)
    }

    /// As [`load_file`](Self::load_file), for a file's text.
    pub fn load_text(text: &str) -> Result<Vec<String>> {
        Self::load(&Document::new(text))
    }

    fn load(document: &Document) -> Result<Vec<String>> {
        let definitions = Definition::all_in(document)?;
        let require_all_free = |sources: &Sources| {
            definitions.iter().try_for_each(|it| {
                require_free(sources, &it.name).map_err(|error| it.place.blame(error))
            })
        };
        // First too, because opening a pool may run its set-up SQL.
        require_all_free(&sources())?;
        let opened = definitions.iter().map(Definition::open).collect::<Result<Vec<_>>>()?;
        let names: Vec<_> = definitions.iter().map(|it| it.name.clone()).collect();
        let mut sources = sources();
        require_all_free(&sources)?;
        sources.extend(names.iter().cloned().zip(opened));
        Ok(names)
    }
}

fn require_valid(name: &str) -> Result<()> {
    if name.is_empty() || name.contains(char::is_control) {
        let message = "a data source's name cannot be empty or hold a control character";
        return Err(SqlError::invalid_argument(message));
    }
    Ok(())
}

fn require_free(sources: &Sources, name: &str) -> Result<()> {
    require_valid(name)?;
    if sources.contains_key(name) {
        let message = format!("the registry already has a data source named {name:?}");
        return Err(SqlError::invalid_argument(message));
    }
    Ok(())
}
