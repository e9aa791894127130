//! Writes a row set.

use std::fmt::{Display, Write as _};
use std::io::Write;
use std::sync::Arc;

use jiff::tz::TimeZone;

use super::values::{self, Remainder, form_of, form_of_column, type_for_jdk};
use super::{LONGEST_VALUE, NAMESPACE, TYPES, VERSION, is_allowed};
use crate::error::{Result, SqlError, state};
use crate::jdbc::IsolationLevel;
use crate::rows::{Block, Column, Edit, Meaning};
use crate::rowset::CachedRowSet;
use crate::source::showable_url;
use crate::types::{JdbcType, TypeDefinition, Value, ValueRef};

/// The text is handed on once it is this long.
const CHUNK: usize = 64 * 1024;

/// How a column's values are written.
struct Field<'a> {
    label: &'a str,
    form: JdbcType,
    /// The type of values that the driver gave as text.
    hidden: Option<&'a Arc<TypeDefinition>>,
}

struct Writer<'a, W> {
    out: W,
    xml: String,
    value: String,
    zone: &'a TimeZone,
}

pub(in crate::rowset) fn write(
    rows: &CachedRowSet,
    zone: &TimeZone,
    out: impl Write,
) -> Result<()> {
    let mut writer = Writer { out, xml: String::new(), value: String::new(), zone };
    writer.line(0, r#"<?xml version="1.0" encoding="UTF-8"?>"#);
    writer.line(0, r#"<webRowSet xmlns="http://java.sun.com/xml/ns/jdbc""#);
    writer.line(2, format_args!(r#"xmlns:odbridge="{NAMESPACE}" odbridge:version="{VERSION}">"#));
    writer.properties(rows)?;
    writer.meta_data(rows)?;
    writer.data(rows)?;
    writer.line(0, "</webRowSet>");
    writer.send()?;
    writer.out.flush().map_err(unwritten)
}

fn unwritten(error: std::io::Error) -> SqlError {
    SqlError::new(state::GENERAL, format!("the XML could not be written: {error}"))
        .with_cause(error)
}

fn escape(text: &str, xml: &mut String) -> Result<()> {
    let (start, mut copied) = (xml.len(), 0);
    for (at, character) in text.char_indices() {
        let escaped = match character {
            '&' => "&amp;",
            '<' => "&lt;",
            '>' => "&gt;",
            // A reader would turn it into a line feed.
            '\r' => "&#13;",
            _ if is_allowed(character) => continue,
            _ => {
                let message =
                    format!("XML cannot hold the character U+{:04X}", u32::from(character));
                return Err(SqlError::new(state::INVALID_CHARACTER, message));
            }
        };
        xml.extend([&text[copied..at], escaped]);
        copied = at + 1;
    }
    xml.push_str(&text[copied..]);
    if xml.len() - start > LONGEST_VALUE {
        let message = format!("as XML the value is longer than {} MiB", LONGEST_VALUE >> 20);
        return Err(SqlError::new(state::LIMIT_EXCEEDED, message));
    }
    Ok(())
}

/// What a column's cells mean beyond their type, as words.
fn traits_of(column: &Column, hidden: Option<&Arc<TypeDefinition>>) -> String {
    let json = hidden.is_some_and(|it| matches!(it.parse("null"), Ok(Value::Json(_))));
    let traits = [
        ("uuid", column.meaning.get() == Some(&Meaning::Uuid)),
        ("json", json || column.meaning.get() == Some(&Meaning::Json)),
        ("boolean", column.meaning.get() == Some(&Meaning::Boolean)),
        ("hex", column.hex_blobs),
        ("local", column.local_instants),
        ("loose", column.loose),
    ];
    Vec::from_iter(traits.into_iter().filter_map(|(name, has)| has.then_some(name))).join(" ")
}

impl<W: Write> Writer<'_, W> {
    fn send(&mut self) -> Result<()> {
        self.out.write_all(self.xml.as_bytes()).map_err(unwritten).map(|()| self.xml.clear())
    }

    fn line(&mut self, depth: usize, markup: impl Display) {
        // Writing to a string cannot fail.
        let _ = writeln!(self.xml, "{:1$}{markup}", "", 2 * depth);
    }

    fn attribute(&mut self, name: &str, value: impl Display) {
        let _ = write!(self.xml, r#" odbridge:{name}="{value}""#);
    }

    fn plain(&mut self, depth: usize, name: &str, value: impl Display) {
        self.line(depth, format_args!("<{name}>{value}</{name}>"));
    }

    fn text(&mut self, depth: usize, name: &str, text: Option<&str>) -> Result<()> {
        let mut escaped = if text.is_some() { String::new() } else { "<null/>".to_owned() };
        escape(text.unwrap_or_default(), &mut escaped).map_err(|error| error.at(name))?;
        self.plain(depth, name, escaped);
        Ok(())
    }

    fn properties(&mut self, rows: &CachedRowSet) -> Result<()> {
        let (it, int) = (&rows.properties, |number: u64| number.min(i32::MAX as u64));
        self.xml += "  <properties";
        if rows.shared_columns().cut {
            self.attribute("cut", true);
        }
        self.line(0, ">");
        self.text(2, "command", rows.get_command())?;
        self.plain(2, "concurrency", it.concurrency.code());
        self.text(2, "datasource", rows.get_data_source_name())?;
        self.plain(2, "escape-processing", it.escape_processing);
        self.plain(2, "fetch-direction", rows.get_fetch_direction()?.code());
        self.plain(2, "fetch-size", int(rows.get_fetch_size()? as u64));
        self.plain(2, "isolation-level", it.isolation.map_or(0, IsolationLevel::code));
        self.line(2, "<key-columns>");
        rows.get_key_columns().iter().for_each(|number| self.plain(3, "column", number));
        self.line(2, "</key-columns>");
        self.plain(2, "map", "");
        self.plain(2, "max-field-size", int(it.max_field_size as u64));
        self.plain(2, "max-rows", int(it.max_rows));
        let seconds = it.query_timeout.as_nanos().div_ceil(1_000_000_000);
        self.plain(2, "query-timeout", int(seconds.try_into().unwrap_or(u64::MAX)));
        self.plain(2, "read-only", rows.is_read_only());
        let kind = TYPES.iter().find(|(kind, _)| *kind == it.result_set_type);
        self.text(2, "rowset-type", kind.map(|(_, name)| *name))?;
        self.plain(2, "show-deleted", rows.get_show_deleted());
        self.text(2, "table-name", rows.get_table_name())?;
        self.text(2, "url", rows.get_url().and_then(showable_url).as_deref())?;
        self.line(2, "<sync-provider>");
        self.text(3, "sync-provider-name", Some(rows.get_sync_provider().get_provider_id()))?;
        self.plain(3, "sync-provider-vendor", "odbridge");
        self.plain(3, "sync-provider-version", "1.0");
        // It checks changed rows on writing, and holds no lock until then.
        self.plain(3, "sync-provider-grade", 2);
        self.plain(3, "data-source-lock", 1);
        self.line(2, "</sync-provider>");
        self.line(1, "</properties>");
        Ok(())
    }

    fn meta_data(&mut self, rows: &CachedRowSet) -> Result<()> {
        let (meta, columns) = (rows.get_meta_data()?, rows.shared_columns());
        self.line(1, "<metadata>");
        self.plain(2, "column-count", columns.list.len());
        for (number, column) in (1..).zip(&columns.list) {
            let declared = meta.get_column_type(number)?;
            let traits = traits_of(column, rows.declared_type(number - 1)?);
            self.xml += "    <column-definition";
            if type_for_jdk(declared) != declared {
                self.attribute("type", declared.code());
            }
            if !traits.is_empty() {
                self.attribute("traits", traits);
            }
            self.line(0, ">");
            self.plain(3, "column-index", number);
            self.plain(3, "auto-increment", meta.is_auto_increment(number)?);
            self.plain(3, "case-sensitive", meta.is_case_sensitive(number)?);
            self.plain(3, "currency", meta.is_currency(number)?);
            self.plain(3, "nullable", meta.is_nullable(number)?.code());
            self.plain(3, "signed", meta.is_signed(number)?);
            self.plain(3, "searchable", meta.is_searchable(number)?);
            self.plain(3, "column-display-size", meta.get_column_display_size(number)?);
            self.text(3, "column-label", Some(meta.get_column_label(number)?))?;
            self.text(3, "column-name", Some(meta.get_column_name(number)?))?;
            self.text(3, "schema-name", Some(meta.get_schema_name(number)?))?;
            self.plain(3, "column-precision", meta.get_precision(number)?.min(i32::MAX as u32));
            self.plain(3, "column-scale", meta.get_scale(number)?.max(0));
            self.text(3, "table-name", Some(meta.get_table_name(number)?))?;
            self.text(3, "catalog-name", Some(meta.get_catalog_name(number)?))?;
            self.plain(3, "column-type", type_for_jdk(declared).code());
            self.text(3, "column-type-name", Some(meta.get_column_type_name(number)?))?;
            self.line(2, "</column-definition>");
        }
        self.line(1, "</metadata>");
        Ok(())
    }

    fn data(&mut self, rows: &CachedRowSet) -> Result<()> {
        // A copy, so that no lock is held while the user's writer runs.
        let mut ledger = rows.view()?.ledger().clone();
        let (columns, mut row, mut number) = (rows.shared_columns(), Block::default(), 0);
        let (meta, mut list) = (rows.get_meta_data()?, Vec::new());
        for (index, column) in columns.list.iter().enumerate() {
            let form = form_of_column(meta.get_column_type(index + 1)?);
            let hidden = rows.declared_type(index)?.filter(|_| column.hidden_type);
            list.push(Field { label: &column.label, form, hidden });
        }
        self.line(1, "<data>");
        for id in 0..ledger.end() {
            if ledger.is_gone(id)
                || ledger.edit(id).is_some_and(|it| it.deleted && it.original.is_none())
            {
                continue;
            }
            ledger.load(id, &mut row)?;
            number += 1;
            let written = self.row(&list, &row, ledger.edit(id));
            written.map_err(|error| error.at(format_args!("row {number}")))?;
            if self.xml.len() >= CHUNK {
                self.send()?;
            }
        }
        self.line(1, "</data>");
        Ok(())
    }

    fn row(&mut self, columns: &[Field<'_>], current: &Block, edit: Option<&Edit>) -> Result<()> {
        let (name, original) = match edit {
            None => ("currentRow", None),
            Some(Edit { original: None, .. }) => ("insertRow", None),
            Some(Edit { original, deleted: true, .. }) => ("deleteRow", original.as_ref()),
            Some(Edit { original, .. }) => ("currentRow", original.as_ref()),
        };
        self.xml.extend(["    <", name]);
        edit.iter().for_each(|edit| self.attribute("order", edit.order));
        self.xml += ">\n";
        for (index, column) in columns.iter().enumerate() {
            let changed = edit.is_some_and(|edit| edit.changed[index]);
            let unset = name == "insertRow" && !changed;
            let mut write = || {
                self.cell("columnValue", original.unwrap_or(current).value(index)?, column, unset)?;
                match original.filter(|_| changed) {
                    // The schema calls it `updateValue`, but the JDK knows only this name.
                    Some(_) => self.cell("updateRow", current.value(index)?, column, false),
                    None => Ok(()),
                }
            };
            write().map_err(|it| it.at(format_args!("column {} ({})", index + 1, column.label)))?;
        }
        self.xml.extend(["    </", name, ">\n"]);
        Ok(())
    }

    fn cell(
        &mut self,
        name: &str,
        value: ValueRef<'_>,
        column: &Field<'_>,
        unset: bool,
    ) -> Result<()> {
        let parsed = match (value, column.hidden) {
            (ValueRef::Text(text), Some(hidden)) if column.form != JdbcType::VarChar => {
                hidden.parse(text).ok()
            }
            _ => None,
        };
        let value = parsed.as_ref().map_or(value, Value::as_ref);
        self.xml.extend(["      <", name]);
        if unset {
            self.attribute("unset", true);
        }
        self.value.clear();
        if !value.is_null() {
            if form_of(value) != column.form {
                self.attribute("type", form_of(value).code());
            }
            let Remainder { offset, nanos } = values::write(value, self.zone, &mut self.value);
            for (name, number) in [("offset", offset), ("nanos", nanos)] {
                if number != 0 {
                    self.attribute(name, number);
                }
            }
        }
        self.xml.push('>');
        match value {
            ValueRef::Null => self.xml += "<null/>",
            // The JDK needs it in an update, and misreads the next update if it stands elsewhere.
            _ if self.value.is_empty() && name == "updateRow" => self.xml += "<emptyString/>",
            _ => escape(&self.value, &mut self.xml)?,
        }
        self.xml.extend(["</", name, ">\n"]);
        Ok(())
    }
}
