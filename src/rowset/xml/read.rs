//! Reads a document into a row set.

use std::io::Read;
use std::sync::Arc;

use jiff::tz::TimeZone;

use super::header::{Settings, read_columns};
use super::input::Input;
use super::parser::{Element, Parser, from_io};
use super::values::Reading;
use super::{VERSION, malformed};
use crate::error::{Result, SqlError};
use crate::rows::{Block, Columns, Edit, Ledger, RowStore};
use crate::rowset::CachedRowSet;

pub(in crate::rowset) fn read(
    rows: &mut CachedRowSet,
    zone: &TimeZone,
    input: impl Read,
) -> Result<()> {
    let input = Input::new(input).map_err(|error| from_io(error.into()).at("line 1"))?;
    let mut parser = Parser::new(input);
    let mut settings = Settings::of(rows);
    let document = read_document(&mut parser, &mut settings, zone);
    let (columns, ledger) = document.map_err(|it| it.at(format_args!("line {}", parser.line())))?;
    let result = settings.cache.open(Arc::new(Columns { cut: settings.cut, ..columns }), ledger)?;
    (rows.properties, rows.cache) = (settings.properties, settings.cache);
    rows.cache.found_table = settings.table;
    rows.install(result);
    // They are hints.
    let _ = (
        rows.set_fetch_size(settings.fetch_size),
        rows.set_fetch_direction(settings.fetch_direction),
    );
    Ok(())
}

fn read_document(
    parser: &mut Parser<impl Read>,
    settings: &mut Settings,
    zone: &TimeZone,
) -> Result<(Columns, Ledger)> {
    let root = parser.child()?.filter(|root| root.name == "webRowSet");
    let version =
        root.ok_or_else(|| malformed("it is not a <webRowSet>"))?.attribute::<i64>("version")?;
    if let Some(version) = version.filter(|&version| version != VERSION) {
        let message = format!("the document has version {version}, and only {VERSION} is known");
        return Err(SqlError::unsupported(message));
    }
    let (reading, mut columns, mut ledger) =
        (Reading { ours: version.is_some(), zone }, None, None);
    while let Some(section) = parser.child()? {
        match (section.name.as_str(), &columns, &ledger) {
            ("properties", ..) => settings.read(parser, &section)?,
            ("metadata", None, _) => columns = Some(read_columns(parser)?),
            ("data", Some(columns), None) => {
                ledger = Some(read_data(parser, columns, &reading, settings.cache.new_store())?);
            }
            _ => return Err(section.unexpected()),
        }
    }
    parser.child()?.map_or(Ok(()), |extra| Err(extra.unexpected()))?;
    let (columns, ledger) = columns.zip(ledger).ok_or_else(|| malformed("it has no <data>"))?;
    match settings.cache.key_columns.iter().find(|it| !(1..=columns.list.len()).contains(it)) {
        Some(number) => Err(malformed(format!("there is no column {number} to be a key column"))),
        None => Ok((columns, ledger)),
    }
}

fn read_data(
    parser: &mut Parser<impl Read>,
    columns: &Columns,
    reading: &Reading<'_>,
    mut store: RowStore,
) -> Result<Ledger> {
    // Where nothing says so, an inserted NULL is a value unless the database fills the column.
    let generated = columns.origins.get().into_iter().flatten().map(|origin| origin.auto_increment);
    let takes_null =
        generated.zip(columns.names_in("")).map(|(auto, name)| !auto && name.is_some());
    let (takes_null, mut edits) = (Vec::from_iter(takes_null), Vec::new());
    while let Some(element) = parser.child()? {
        let edit = read_row(parser, &element, columns, reading, &takes_null)?;
        store.push(&edit.current)?;
        if edit.deleted || edit.original.is_none() || edit.is_updated() {
            edits.push((store.rows() - 1, edit));
        }
    }
    Ok(Ledger::with_edits(Arc::new(store), edits))
}

fn read_row(
    parser: &mut Parser<impl Read>,
    row: &Element,
    columns: &Columns,
    reading: &Reading<'_>,
    takes_null: &[bool],
) -> Result<Edit> {
    let (inserted, deleted) = match row.name.as_str() {
        "currentRow" => (false, false),
        "insertRow" => (true, false),
        "deleteRow" => (false, true),
        "modifyRow" => (true, true),
        _ => return Err(row.unexpected()),
    };
    let (mut cells, mut given, mut updates) = (Block::default(), Vec::new(), Vec::new());
    let width = columns.list.len();
    while let Some(element) = parser.child()? {
        let index = match element.name.as_str() {
            "columnValue" => given.len(),
            "updateRow" | "updateValue"
                if updates.last().map_or(0, |(at, _)| at + 1) < given.len() =>
            {
                given.len() - 1
            }
            _ => return Err(element.unexpected()),
        };
        let column = columns.list.get(index);
        let column =
            column.ok_or_else(|| malformed(format!("the row has more than {width} values")))?;
        let value = parser.content().and_then(|it| reading.read(&element, it, column.jdbc_type));
        let value =
            value.map_err(|it| it.at(format_args!("column {} ({})", index + 1, column.label)))?;
        if index < given.len() {
            updates.push((index, value));
            continue;
        }
        let null_is_given = if reading.ours {
            element.attribute("unset")? != Some(true)
        } else {
            takes_null[index]
        };
        given.push(!value.is_null() || null_is_given);
        cells.push(value.as_ref())?;
    }
    if given.len() != width || width == 0 {
        return Err(malformed(format!("the row has {} values for {width} columns", given.len())));
    }
    cells.end_row();
    let mut edit =
        if inserted { Edit { changed: given, ..Edit::inserted(cells) } } else { Edit::of(cells) };
    updates.iter().try_for_each(|(index, value)| edit.set(*index, value.as_ref()))?;
    // Without an order, deletes and then updates make room for what follows.
    let usual = if deleted { 0 } else { 1 + u64::from(inserted) };
    Ok(Edit { deleted, order: row.attribute("order")?.unwrap_or(usual), ..edit })
}
