//! Reads the properties and the columns of a document.

use std::io::Read;
use std::time::Duration;

use super::parser::{Element, Parser};
use super::{TYPES, malformed};
use crate::error::Result;
use crate::jdbc::{Concurrency, FetchDirection, IsolationLevel, ResultSetType};
use crate::rows::{Column, Columns, Meaning, Origin};
use crate::rowset::CachedRowSet;
use crate::rowset::cached::Cache;
use crate::rowset::properties::Properties;
use crate::types::JdbcType;

/// A row set's settings, as the document changes them.
pub(super) struct Settings {
    pub properties: Properties,
    pub cache: Cache,
    pub table: Option<String>,
    pub cut: bool,
    pub fetch_size: usize,
    pub fetch_direction: FetchDirection,
}

impl Settings {
    /// What the user has set wins over a document, and what an earlier document said is forgotten.
    pub fn of(rows: &CachedRowSet) -> Self {
        let (mut properties, mut cache) = (rows.properties.clone(), rows.cache.clone());
        if properties.foreign_address
            || (rows.get_url(), rows.get_data_source_name()) == (None, None)
        {
            (properties.url, properties.data_source_name, properties.foreign_address) =
                (None, None, true);
        }
        if cache.keys_from_document || cache.key_columns.is_empty() {
            (cache.key_columns, cache.keys_from_document) = (Vec::new(), true);
        }
        let fetch_direction = FetchDirection::Forward;
        Self { properties, cache, table: None, cut: false, fetch_size: 0, fetch_direction }
    }

    pub fn read(&mut self, parser: &mut Parser<impl Read>, section: &Element) -> Result<()> {
        let it = &mut self.properties;
        let has_address = !it.foreign_address;
        let name = |text: Option<String>| text.filter(|text| !text.trim().is_empty());
        self.cut = section.attribute("cut")?.unwrap_or(false);
        while let Some(element) = parser.child()? {
            match element.name.as_str() {
                "command" => {
                    let command = name(parser.text()?);
                    if std::mem::replace(&mut it.command, command) != it.command {
                        it.parameters.clear();
                    }
                }
                "concurrency" => it.concurrency = Concurrency::from_code(parser.value(&element)?)?,
                "datasource" if !has_address => it.data_source_name = name(parser.text()?),
                "url" if !has_address => it.url = name(parser.text()?),
                "escape-processing" => it.escape_processing = parser.value(&element)?,
                "fetch-direction" => {
                    self.fetch_direction = FetchDirection::from_code(parser.value(&element)?)?;
                }
                "fetch-size" => self.fetch_size = parser.value(&element)?,
                "isolation-level" => {
                    let level = Some(parser.value(&element)?).filter(|&code| code != 0);
                    it.isolation = level.map(IsolationLevel::from_code).transpose()?;
                }
                "key-columns" => {
                    let mut keys = Vec::new();
                    while let Some(column) = parser.child()? {
                        keys.push(parser.value(&column)?);
                        Columns::check_count(keys.len())?;
                    }
                    if self.cache.keys_from_document {
                        self.cache.key_columns = keys;
                    }
                }
                "max-field-size" => it.max_field_size = parser.value(&element)?,
                "max-rows" => it.max_rows = parser.value(&element)?,
                "query-timeout" => it.query_timeout = Duration::from_secs(parser.value(&element)?),
                "rowset-type" => {
                    let text: String = parser.value(&element)?;
                    let forward = text == TYPES[0].1 || text == TYPES[0].0.code().to_string();
                    it.result_set_type =
                        if forward { TYPES[0].0 } else { ResultSetType::ScrollInsensitive };
                }
                "show-deleted" => self.cache.show_deleted = parser.value(&element)?,
                "table-name" => self.table = name(parser.text()?),
                // The JDK writes `read-only` as true for row sets that it lets change.
                _ => parser.skip()?,
            }
        }
        Ok(())
    }
}

pub(super) fn read_columns(parser: &mut Parser<impl Read>) -> Result<Columns> {
    let (mut list, mut origins, mut count) = (Vec::new(), Vec::new(), None);
    while let Some(element) = parser.child()? {
        match element.name.as_str() {
            "column-count" => Columns::check_count(*count.insert(parser.value(&element)?))?,
            "column-definition" => {
                Columns::check_count(list.len() + 1)?;
                let (column, origin) = read_column(parser, &element, list.len() + 1)?;
                list.push(column);
                origins.push(origin);
            }
            _ => return Err(element.unexpected()),
        }
    }
    if let Some(count) = count.filter(|&count| count != list.len()) {
        return Err(malformed(format!("column-count is {count}, but {} are defined", list.len())));
    }
    Ok(Columns { origins: origins.into(), ..Columns::new(list) })
}

fn read_column(
    parser: &mut Parser<impl Read>,
    definition: &Element,
    number: usize,
) -> Result<(Column, Origin)> {
    let (mut column, mut origin, mut code) =
        (Column::new("", JdbcType::Null), Origin::default(), None);
    while let Some(element) = parser.child()? {
        match element.name.as_str() {
            "column-index" => {
                if parser.value::<usize>(&element)? != number {
                    return Err(malformed(format!("column {number} has another column-index")));
                }
            }
            "auto-increment" => origin.auto_increment = parser.value(&element)?,
            "case-sensitive" => origin.case_sensitive = parser.value(&element)?,
            "currency" => origin.currency = parser.value(&element)?,
            "nullable" => {
                let code: u8 = parser.value(&element)?;
                origin.nullable = (code < 2).then_some(code == 1);
            }
            "signed" => origin.unsigned = !parser.value::<bool>(&element)?,
            "searchable" => origin.unsearchable = !parser.value::<bool>(&element)?,
            "column-label" => column.label = parser.text()?.unwrap_or_default(),
            "column-name" => origin.name = parser.text()?.unwrap_or_default(),
            "schema-name" => origin.schema = parser.text()?.unwrap_or_default(),
            "table-name" => origin.table = parser.text()?.unwrap_or_default(),
            "catalog-name" => origin.catalog = parser.text()?.unwrap_or_default(),
            "column-precision" => column.precision = parser.value(&element)?,
            "column-scale" => column.scale = parser.value(&element)?,
            "column-type" => code = Some(parser.value(&element)?),
            "column-type-name" => origin.type_name = parser.text()?.unwrap_or_default(),
            _ => parser.skip()?,
        }
    }
    let code = definition.attribute("type")?.or(code);
    let code = code.ok_or_else(|| malformed(format!("column {number} has no column-type")))?;
    column.jdbc_type = JdbcType::from_code(code)?;
    if column.label.is_empty() {
        column.label.clone_from(&origin.name);
    }
    for word in definition.attribute::<String>("traits")?.iter().flat_map(|it| it.split(' ')) {
        match word {
            "uuid" => column.meaning = Meaning::Uuid.into(),
            "json" => column.meaning = Meaning::Json.into(),
            "boolean" => column.meaning = Meaning::Boolean.into(),
            "hex" => column.hex_blobs = true,
            "local" => column.local_instants = true,
            "loose" => column.loose = true,
            _ => return Err(malformed(format!("the trait {word:.40} is not known"))),
        }
    }
    Ok((column, origin))
}
