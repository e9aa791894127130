//! Asks the database all that its rows will need once they are away from it.

use super::ResultSet;
use crate::error::Result;
use crate::rows::{Columns, Origin};
use crate::session::query_in;
use crate::sql::{self, SelectItem, TableSelect};

impl ResultSet {
    /// The columns with nothing left open, and the query's table as SQL, if it has just one.
    pub(crate) fn settled_columns(&self) -> Result<(Columns, Option<String>)> {
        self.load_origins()?;
        let width = self.columns.list.len();
        (0..width).try_for_each(|index| self.meaning(index).map(drop))?;
        let types = self.columns.hides_types().then(|| self.column_types().cloned()).transpose()?;
        let known = self.columns.origins.get().cloned();
        let mut origins = known.unwrap_or_else(|| vec![Origin::default(); width]);
        let select = self.table_select()?;
        select.iter().for_each(|select| self.correct(&mut origins, select));
        let limit =
            self.statement.as_ref().map(|core| core.with(|it, _| Ok(it.limits.max_field_size)));
        let keyed_limit = self.navigator.as_ref().map_or(0, |it| it.abilities.max_field_size);
        let columns = Columns {
            cut: self.columns.cut || limit.transpose()?.unwrap_or(0) > 0 || keyed_limit > 0,
            origins: origins.into(),
            fixed_types: types.unwrap_or_default().into(),
            ..Columns::new(self.columns.list.clone())
        };
        Ok((columns, select.map(|select| select.table.sql)))
    }

    fn table_select(&self) -> Result<Option<TableSelect>> {
        let Some(text) = self.columns.source.get().map(|it| query_in(it)) else { return Ok(None) };
        let lexis = self.ask(|session| session.lexis_for(text))?;
        let mut select = lexis.and_then(|lexis| sql::table_select(text, lexis).ok());
        let query = self.navigator.as_ref().and_then(|it| it.abilities.query.as_ref());
        if let (Some(select), Some(query)) = (&mut select, query) {
            select.items.truncate(select.items.len().saturating_sub(query.key_width()));
        }
        Ok(select)
    }

    /// A driver may give an alias as a column's name, which could be another column's.
    fn correct(&self, origins: &mut [Origin], select: &TableSelect) {
        let stars = select.items.iter().filter(|item| **item == SelectItem::All).count();
        let starred = (origins.len() + stars).saturating_sub(select.items.len());
        let items = select.items.iter().flat_map(|item| {
            std::iter::repeat_n(item, if *item == SelectItem::All { starred / stars } else { 1 })
        });
        let table = select.table.parts.last().map_or("", |name| &name.text);
        for ((origin, column), item) in origins.iter_mut().zip(&self.columns.list).zip(items) {
            let name = match item {
                SelectItem::Expression => "",
                SelectItem::Column(name) => &name.text,
                SelectItem::All if origin.name.is_empty() => &column.label,
                SelectItem::All => &origin.name.clone(),
            };
            if !origin.name.eq_ignore_ascii_case(name) {
                origin.name = name.to_owned();
            }
            if name.is_empty() {
                origin.table.clear();
            } else if !origin.table.eq_ignore_ascii_case(table) {
                origin.table = table.to_owned();
            }
        }
    }
}
