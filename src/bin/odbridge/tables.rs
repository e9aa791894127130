//! `odbridge tables`.

use odbridge::{DatabaseMetaData, ResultSet};

use crate::failure::{Failure, Result};
use crate::login::Login;
use crate::output::print_table;

#[derive(clap::Args)]
pub struct Tables {
    #[command(flatten)]
    login: Login,
    /// The table whose columns to list, as NAME or SCHEMA.NAME
    table: Option<String>,
}

struct Table {
    catalog: Option<String>,
    schema: Option<String>,
    name: String,
    kind: String,
}

impl Table {
    fn qualified(&self) -> String {
        let qualifier = self.schema.as_ref().or(self.catalog.as_ref());
        qualifier.map_or_else(|| self.name.clone(), |it| format!("{it}.{}", self.name))
    }

    fn columns(&self, meta: &DatabaseMetaData) -> Result<Vec<[String; 5]>> {
        let (catalog, schema) = (self.catalog.as_deref(), self.schema.as_deref());
        let keys = meta.get_primary_keys(catalog, schema, &self.name)?;
        let keys: Vec<String> =
            keys.map_rows(|row| row.get("COLUMN_NAME")).collect::<odbridge::Result<_>>()?;
        // The names are patterns here, and so may match other tables too.
        let (mut rows, mut columns) = (
            meta.get_columns(catalog, schema, Some(&self.name.replace('\\', "_")), None)?,
            Vec::new(),
        );
        while rows.next()? {
            if (rows.get::<&str>("TABLE_NAME")?, rows.get("TABLE_SCHEM")?) != (&self.name, schema) {
                continue;
            }
            let name: String = rows.get("COLUMN_NAME")?;
            let key = if keys.contains(&name) { "primary" } else { "-" };
            let null = rows.get::<&str>("IS_NULLABLE")?.to_lowercase();
            let default = rows.get::<Option<String>>("COLUMN_DEF")?.unwrap_or("-".into());
            columns.push([name, type_of(&rows)?, null, key.into(), default]);
        }
        Ok(columns)
    }
}

fn type_of(column: &ResultSet) -> Result<String> {
    use odbridge::JdbcType::{self, *};
    let (name, size): (String, Option<i64>) =
        (column.get("TYPE_NAME")?, column.get("COLUMN_SIZE")?);
    Ok(
        match (JdbcType::from_code(column.get("DATA_TYPE")?), size.filter(|_| !name.contains('(')))
        {
            (Ok(Decimal | Numeric), Some(size)) => {
                format!("{name}({size},{})", column.get_int("DECIMAL_DIGITS")?)
            }
            (Ok(Char | VarChar | NChar | NVarChar | Binary | VarBinary), Some(size)) => {
                format!("{name}({size})")
            }
            _ => name,
        },
    )
}

impl Tables {
    pub fn run(&self) -> Result<()> {
        let connection = self.login.connect()?;
        let (meta, catalog) = (connection.get_meta_data()?, connection.get_catalog()?);
        // A driver without catalogs may give its file for one.
        let has_catalogs = meta.supports_catalogs_in_data_manipulation()?;
        let catalog = catalog.filter(|_| has_catalogs);
        let all = meta.get_tables(catalog.as_deref(), None, None, None)?.map_rows(|row| {
            Ok(Table {
                catalog: row.get(1)?,
                schema: row.get(2)?,
                name: row.get(3)?,
                kind: row.get(4)?,
            })
        });
        let mut all = all.collect::<odbridge::Result<Vec<_>>>()?;
        let Some(wanted) = &self.table else {
            let is_users = |kind: &str| {
                !kind.contains("SYSTEM") && (kind.ends_with("TABLE") || kind.ends_with("VIEW"))
            };
            let listed = all.iter().filter(|it| is_users(&it.kind));
            return print_table(
                ["Table", "Kind"],
                listed.map(|it| [it.qualified(), it.kind.to_lowercase()]),
            );
        };
        let names = |it: &Table| [it.name.clone(), it.qualified()];
        if all.iter().any(|it| names(it).contains(wanted)) {
            all.retain(|it| names(it).contains(wanted));
        }
        all.retain(|it| names(it).iter().any(|name| name.to_lowercase() == wanted.to_lowercase()));
        match &all[..] {
            [table] => {
                print_table(["Column", "Type", "Nullable", "Key", "Default"], table.columns(&meta)?)
            }
            [] => Err(Failure::Other(format!(
                "there is no table {wanted:?}; leave it out to list them"
            ))),
            several => {
                let names = Vec::from_iter(several.iter().map(Table::qualified)).join(", ");
                Err(Failure::Other(format!("{wanted:?} could be any of {names}")))
            }
        }
    }
}
