//! The table that a check works on.

use odbridge::JdbcType::{
    self, Binary, Blob, Clob, Integer, LongNVarChar, LongVarBinary, LongVarChar, NClob, NVarChar,
    VarBinary, VarChar,
};
use odbridge::{Connection, ErrorKind, PreparedStatement, Result, SqlError, ToSql};

use super::protocol::Event;

pub const NUMBER: &[JdbcType] = &[Integer];
pub const TEXT: &[JdbcType] = &[NVarChar, VarChar];
pub const LONG_TEXT: &[JdbcType] = &[LongNVarChar, NClob, LongVarChar, Clob, VarChar];
pub const LONG_BYTES: &[JdbcType] = &[LongVarBinary, Blob, VarBinary, Binary];

/// A table of a number `n`, which may not be NULL, and a value `v`. It is dropped with this.
pub struct Scratch {
    pub connection: Connection,
    name: String,
    /// The type of `v`.
    pub declared: String,
}

impl Scratch {
    /// `v` has the first of `types` that the database takes, with the first of `sizes` or none.
    pub fn new(connection: &Connection, types: &[JdbcType], sizes: &[&str]) -> Result<Self> {
        Self::of_type(connection, &type_names(connection, types)?, sizes)
    }

    /// `names` may not be empty.
    pub fn of_type(connection: &Connection, names: &[String], sizes: &[&str]) -> Result<Self> {
        // Random, since a table of this name is dropped after a crash, whoever made it.
        let number = getrandom::u32().map_err(|error| SqlError::new("HY000", error.to_string()))?;
        let mut table = Self {
            connection: connection.clone(),
            name: format!("odbridge_check_{number}"),
            declared: String::new(),
        };
        Event::Creating(table.name.clone()).send();

        let mut refusal = None;
        for name in names {
            for size in sizes.iter().chain(&[""]) {
                table.declared = format!("{name}{size}");
                match table.create() {
                    Ok(()) => return Ok(table),
                    Err(error) => refusal = refusal.or(size.is_empty().then_some(error)),
                }
            }
        }
        Err(refusal.expect("a type was tried"))
    }

    /// Some databases have no temporary tables, and some empty them at each commit.
    fn create(&self) -> Result<()> {
        let definition = format!("TABLE # (n INTEGER NOT NULL, v {})", self.declared);
        if self.execute(&format!("CREATE TEMPORARY {definition}")).is_ok() {
            self.execute("INSERT INTO # (n) VALUES (0)")?;
            if self.count()? > 0 {
                return self.clear();
            }
            self.execute("DROP TABLE #")?;
        }
        self.execute(&format!("CREATE {definition}"))
    }

    /// Puts the table's name for each `#`.
    pub fn sql(&self, text: &str) -> String {
        text.replace('#', &self.name)
    }

    pub fn execute(&self, text: &str) -> Result<()> {
        self.connection.create_statement()?.execute(&self.sql(text)).map(drop)
    }

    pub fn clear(&self) -> Result<()> {
        self.execute("DELETE FROM #")
    }

    pub fn count(&self) -> Result<usize> {
        let count: i64 = self.connection.query_one(&self.sql("SELECT COUNT(*) FROM #"), ())?;
        Ok(count.try_into().unwrap_or_default())
    }

    pub fn prepare_insert(&self) -> Result<PreparedStatement> {
        self.connection.prepare_statement(&self.sql("INSERT INTO # (n, v) VALUES (?, ?)"))
    }

    pub fn insert(&self, n: impl ToSql, v: impl ToSql) -> Result<()> {
        let mut insert = self.prepare_insert()?;
        insert.set_parameters((n, v))?;
        insert.execute_update().map(drop)
    }

    /// Inserts the values as one batch, numbered from 0.
    pub fn fill(&self, values: impl IntoIterator<Item = impl ToSql>) -> Result<Vec<i64>> {
        let mut insert = self.prepare_insert()?;
        (0..).zip(values).try_for_each(|row: (i32, _)| insert.add_batch_with(row))?;
        insert.execute_batch()
    }
}

impl Drop for Scratch {
    /// After a failure the command tries again, on another connection.
    fn drop(&mut self) {
        if self.execute("DROP TABLE #").is_ok() {
            Event::Dropped(self.name.clone()).send();
        }
    }
}

/// A table that cannot be read either was temporary, or was never made.
pub fn drop_if_left(connection: &Connection, table: &str) -> Result<()> {
    let run = |sql: String| connection.create_statement()?.execute(&sql);
    match run(format!("DROP TABLE {table}")) {
        Err(error) if run(format!("SELECT n FROM {table} WHERE 1 = 0")).is_ok() => Err(error),
        _ => Ok(()),
    }
}

/// The driver's names for the types, and then the standard's: it may list another database's.
fn type_names(connection: &Connection, types: &[JdbcType]) -> Result<Vec<String>> {
    let standard = types.iter().map(|it| it.name().to_owned());
    let standard = standard.filter(|name| !name.starts_with("LONG"));
    let listed = match connection.get_meta_data()?.get_type_info() {
        Err(error) if error.kind() == ErrorKind::FeatureNotSupported => {
            return Ok(standard.collect());
        }
        listed => listed?.map_rows(|row| Ok((row.get("DATA_TYPE")?, row.get("TYPE_NAME")?))),
    };
    let listed: Vec<(i32, String)> = listed.collect::<Result<_>>()?;
    let found = types.iter().find_map(|wanted| listed.iter().find(|it| it.0 == wanted.code()));
    let lacking = || SqlError::new("0A000", format!("the driver lists no {} type", types[0]));
    Ok([found.ok_or_else(lacking)?.1.clone()].into_iter().chain(standard).collect())
}
