//! The keys of a registry file, and what each one sets.

use std::num::NonZeroU16;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use toml::de::DeValue;

use super::document::{Document, Entry, Place, read_text};
use crate::error::{Result, SqlError};
use crate::odbc::AttributeValue;
use crate::pool::{Pool, PoolOptions};
use crate::source::{Credentials, DataSource, OdbcDataSource};

const VERSION: i64 = 1;

type Setter = fn(&OdbcDataSource, &Entry<'_, '_>) -> Result<()>;

const SOURCE_KEYS: &[(&str, Setter)] = &[
    ("data_source_name", |it, entry| entry.name().map(|name| it.set_data_source_name(Some(name)))),
    ("description", |it, entry| entry.text().map(|text| it.set_description(Some(text)))),
    ("database_name", |it, entry| entry.name().map(|name| it.set_database_name(Some(name)))),
    ("server_name", |it, entry| entry.name().map(|name| it.set_server_name(Some(name)))),
    ("port_number", set_port_number),
    ("network_protocol", set_network_protocol),
    ("role_name", |it, entry| entry.name().map(|name| it.set_role_name(Some(name)))),
    ("user", |it, entry| entry.name().map(|name| it.set_user(Some(name)))),
    ("password", |it, entry| entry.text().map(|text| it.set_password(Some(text)))),
    ("password_env", set_password_env),
    ("password_file", set_password_file),
    ("login_timeout", |it, entry| entry.duration().map(|time| it.set_login_timeout(time))),
    ("attributes", set_attributes),
];

enum PoolKey {
    Count(fn(PoolOptions, usize) -> PoolOptions),
    Time(fn(PoolOptions, Duration) -> PoolOptions),
    Name,
    SetUp,
}

const POOL_KEYS: &[(&str, PoolKey)] = &[
    ("name", PoolKey::Name),
    ("initial_pool_size", PoolKey::Count(PoolOptions::initial_pool_size)),
    ("min_pool_size", PoolKey::Count(PoolOptions::min_pool_size)),
    ("max_pool_size", PoolKey::Count(PoolOptions::max_pool_size)),
    ("max_statements", PoolKey::Count(PoolOptions::max_statements)),
    ("borrow_timeout", PoolKey::Time(PoolOptions::borrow_timeout)),
    ("max_idle_time", PoolKey::Time(PoolOptions::max_idle_time)),
    ("max_lifetime", PoolKey::Time(PoolOptions::max_lifetime)),
    ("property_cycle", PoolKey::Time(PoolOptions::property_cycle)),
    ("validate_after", PoolKey::Time(PoolOptions::validate_after)),
    ("validation_timeout", PoolKey::Time(PoolOptions::validation_timeout)),
    ("connect_timeout", PoolKey::Time(PoolOptions::connect_timeout)),
    ("leak_threshold", PoolKey::Time(PoolOptions::leak_threshold)),
    ("set_up_sql", PoolKey::SetUp),
];

/// One data source of a file, checked as far as it can be without connecting.
pub(super) struct Definition<'a> {
    pub name: String,
    pub place: Place<'a>,
    source: Arc<OdbcDataSource>,
    pool: Option<PoolOptions>,
}

impl<'a> Definition<'a> {
    pub fn all_in(document: &'a Document) -> Result<Vec<Self>> {
        let root = document.parse()?;
        let entries = document.entries(&root);
        // First, because another version may have other keys.
        let version = entries.iter().find(|entry| entry.key == "version").ok_or_else(|| {
            document.place(0).error(format_args!("the file must start with version = {VERSION}"))
        })?;
        if version.integer() != Some(VERSION) {
            return Err(version.must_be(format_args!("{VERSION}, the one that this release reads")));
        }
        let mut definitions = Vec::new();
        for entry in &entries {
            match entry.key {
                "version" => {}
                "data_sources" => {
                    definitions = entry.table()?.iter().map(Self::new).collect::<Result<_>>()?;
                }
                _ => return Err(entry.unknown("the file", &["version", "data_sources"])),
            }
        }
        Ok(definitions)
    }

    fn new(table: &Entry<'a, '_>) -> Result<Self> {
        if !table.value.is_table() {
            return Err(table.must_be("in a data source's table, [data_sources.NAME]"));
        }
        let entries = table.table()?;
        let find = |key: &str| entries.iter().find(|entry| entry.key == key);
        let url = find("url").map(Entry::name).transpose()?;
        let source = OdbcDataSource::new(url.unwrap_or("jdbc:odbc:"));
        let (mut pool, mut properties) = (None, Vec::new());
        for entry in &entries {
            match (entry.key, SOURCE_KEYS.iter().find(|(key, _)| *key == entry.key)) {
                (_, Some((_, set))) => set(&source, entry)?,
                ("url", _) => {}
                ("properties", _) => set_properties(&source, entry, "", &mut properties)?,
                ("pool", _) => pool = Some(pool_options(table.key, entry)?),
                _ => {
                    let mut known = vec!["url"];
                    known.extend(SOURCE_KEYS.iter().map(|(key, _)| *key));
                    known.extend(["properties", "pool"]);
                    return Err(entry.unknown("a data source", &known));
                }
            }
        }
        if let Some(second) = entries.iter().filter(|it| it.key.starts_with("password")).nth(1) {
            return Err(second
                .place
                .error("give only one of password, password_env and password_file"));
        }
        if url.is_none() && find("data_source_name").is_none() && properties.is_empty() {
            return Err(table.must_be("given a url or a data_source_name"));
        }
        source.check().map_err(|error| {
            let properties = properties.iter().map(|(key, place)| (key.as_str(), *place));
            let keys = entries.iter().map(|entry| (entry.key, entry.place)).chain(properties);
            blame_named(error, keys, find("url").unwrap_or(table).place)
        })?;
        Ok(Self { name: table.key.to_owned(), place: table.place, source: Arc::new(source), pool })
    }

    /// Starts the pool, if there is one, with its initial connections.
    pub fn open(&self) -> Result<Arc<dyn DataSource>> {
        let source = Arc::clone(&self.source);
        let Some(options) = self.pool.clone() else { return Ok(source) };
        match Pool::new(source, options) {
            Ok(pool) => Ok(Arc::new(pool)),
            Err(error) => Err(self.place.blame(error.at(format_args!("pool of {:?}", self.name)))),
        }
    }
}

/// For a check of several keys together: gives the line of the first that the message names.
fn blame_named<'a, 'k>(
    error: SqlError,
    keys: impl Iterator<Item = (&'k str, Place<'a>)> + Clone,
    otherwise: Place<'a>,
) -> SqlError {
    let mut words = error.message().split(|c: char| !c.is_alphanumeric() && !"_.".contains(c));
    let named = words.find_map(|word| keys.clone().find(|(key, _)| *key == word));
    named.map_or(otherwise, |(_, place)| place).blame(error)
}

fn set_port_number(source: &OdbcDataSource, entry: &Entry<'_, '_>) -> Result<()> {
    let wanted = "a number from 1 to 65535, without quotes";
    let port = NonZeroU16::new(entry.number(wanted)?).ok_or_else(|| entry.must_be(wanted))?;
    source.set_port_number(Some(port.get()));
    Ok(())
}

fn set_network_protocol(source: &OdbcDataSource, entry: &Entry<'_, '_>) -> Result<()> {
    let protocol = entry.text()?.parse().map_err(|error| entry.place.blame(error))?;
    source.set_network_protocol(Some(protocol));
    Ok(())
}

fn set_password_env(source: &OdbcDataSource, entry: &Entry<'_, '_>) -> Result<()> {
    // The error is no cause, since it holds a value that is not UTF-8.
    let password = std::env::var(entry.name()?)
        .map_err(|_| entry.must_be("the name of an environment variable that is set, to UTF-8"))?;
    source.set_password(Some(&password));
    Ok(())
}

#[derive(Debug, thiserror::Error)]
#[error("password_file cannot be read: {0}")]
struct UnreadablePassword(#[from] std::io::Error);

/// The file is read again for each connection, so that its password can rotate.
fn set_password_file(source: &OdbcDataSource, entry: &Entry<'_, '_>) -> Result<()> {
    fn read(path: &Path) -> Result<Credentials, UnreadablePassword> {
        Ok(Credentials::password(read_text(path)?.trim_end_matches('\n')))
    }
    let path = entry.path()?;
    read(&path).map_err(|problem| entry.place.error(&problem).with_cause(problem.0))?;
    source.set_credentials_callback(move || Ok(read(&path)?));
    Ok(())
}

fn set_attributes(source: &OdbcDataSource, table: &Entry<'_, '_>) -> Result<()> {
    for entry in table.table()? {
        let key = entry.key.parse().map_err(|_| entry.must_be("an attribute's number"))?;
        let value = entry.integer().map(AttributeValue::Integer);
        let value = value.or_else(|| entry.value.as_str().map(AttributeValue::from));
        let value = value.ok_or_else(|| entry.must_be("set to text or a whole number"))?;
        source.set_attribute(key, value).map_err(|error| entry.place.blame(error))?;
    }
    Ok(())
}

/// TOML reads `odbridge.dialect` as a table, so tables are flattened. `given` collects the keys.
fn set_properties<'a>(
    source: &OdbcDataSource,
    table: &Entry<'a, '_>,
    prefix: &str,
    given: &mut Vec<(String, Place<'a>)>,
) -> Result<()> {
    for entry in table.table()? {
        let key = format!("{prefix}{}", entry.key);
        let value = match (entry.value, entry.integer::<i64>()) {
            (DeValue::Table(_), _) => {
                set_properties(source, &entry, &format!("{key}."), given)?;
                continue;
            }
            (DeValue::String(text), _) => text.to_string(),
            (_, Some(number)) => number.to_string(),
            // Drivers have no common spelling for true, and take a wrong one for false.
            (DeValue::Boolean(on), _) if key.starts_with("odbridge.") => on.to_string(),
            _ => return Err(entry.must_be("text in quotes, or a whole number")),
        };
        if given.iter().any(|(known, _)| known.eq_ignore_ascii_case(&key)) {
            return Err(entry.place.error(format_args!("the property {key} is given twice")));
        }
        source.set_property(&key, &value);
        given.push((key, entry.place));
    }
    Ok(())
}

fn pool_options(name: &str, table: &Entry<'_, '_>) -> Result<PoolOptions> {
    let (entries, mut options) = (table.table()?, PoolOptions::new().name(name));
    for entry in &entries {
        options = match POOL_KEYS.iter().find(|(key, _)| *key == entry.key).map(|(_, kind)| kind) {
            Some(PoolKey::Count(set)) => set(options, entry.count()?),
            Some(PoolKey::Time(set)) => set(options, entry.duration()?),
            Some(PoolKey::Name) => options.name(entry.name()?),
            Some(PoolKey::SetUp) => {
                let statements =
                    entry.items().iter().map(Entry::name).collect::<Result<Vec<_>>>()?;
                statements.into_iter().fold(options, PoolOptions::set_up_sql)
            }
            None => {
                let known: Vec<_> = POOL_KEYS.iter().map(|(key, _)| *key).collect();
                return Err(entry.unknown("a pool", &known));
            }
        };
    }
    let keys = entries.iter().map(|entry| (entry.key, entry.place));
    options.check().map_err(|error| blame_named(error, keys, table.place))?;
    Ok(options)
}
