//! ODBC's catalog calls, each of which leaves a result on the statement.

use odbc_api::sys::{HStmt, SqlReturn};

use super::statement::Statement;
use crate::error::Result;

/// A catalog, a schema and a name, as names or as patterns. A missing one is a null pointer.
pub(crate) type Names = [Option<String>; 3];

pub(crate) enum CatalogCall {
    /// With a list of table types.
    Tables(Names, Option<String>),
    Columns(Names),
    PrimaryKeys(Names),
    /// The parent, and the child.
    ForeignKeys(Names, Names),
    Indexes(Names),
    VersionColumns(Names),
    TablePrivileges(Names),
    ColumnPrivileges(Names),
    Procedures(Names),
    ProcedureColumns(Names),
    Types,
}

/// Declares a call in both widths, and a function that takes each text with its length as a pair.
macro_rules! calls {
    ($($call:ident = $narrow:ident, $wide:ident
        ($($before:ident)*; $($text:ident $length:ident),*; $($after:ident)*);)*) => {$(
        unsafe extern "system" {
            fn $narrow(handle: HStmt, $($before: u16,)* $($text: *const u8, $length: i16,)* $($after: u16),*) -> SqlReturn;
            fn $wide(handle: HStmt, $($before: u16,)* $($text: *const u8, $length: i16,)* $($after: u16),*) -> SqlReturn;
        }

        /// # Safety
        /// The handle is live, and each text is null or has its length in the chosen width.
        #[allow(clippy::too_many_arguments, reason = "they are ODBC's")]
        unsafe fn $call(
            (handle, wide): (HStmt, bool),
            $($before: u16,)* $($text: (*const u8, i16),)* $($after: u16),*
        ) -> SqlReturn {
            let call = if wide { $wide } else { $narrow };
            // SAFETY: the caller's promise.
            unsafe { call(handle, $($before,)* $($text.0, $text.1,)* $($after),*) }
        }
    )*};
}

calls! {
    tables = SQLTables, SQLTablesW(; a an, b bn, c cn, d dn;);
    columns = SQLColumns, SQLColumnsW(; a an, b bn, c cn, d dn;);
    primary_keys = SQLPrimaryKeys, SQLPrimaryKeysW(; a an, b bn, c cn;);
    foreign_keys = SQLForeignKeys, SQLForeignKeysW(; a an, b bn, c cn, d dn, e en, f fn_;);
    statistics = SQLStatistics, SQLStatisticsW(; a an, b bn, c cn; unique accuracy);
    special_columns = SQLSpecialColumns, SQLSpecialColumnsW(kind; a an, b bn, c cn; scope nullable);
    table_privileges = SQLTablePrivileges, SQLTablePrivilegesW(; a an, b bn, c cn;);
    column_privileges = SQLColumnPrivileges, SQLColumnPrivilegesW(; a an, b bn, c cn, d dn;);
    procedures = SQLProcedures, SQLProceduresW(; a an, b bn, c cn;);
    procedure_columns = SQLProcedureColumns, SQLProcedureColumnsW(; a an, b bn, c cn, d dn;);
    type_info = SQLGetTypeInfo, SQLGetTypeInfoW(data_type;;);
}

const ALL_TYPES: u16 = 0;
const ALL_INDEXES: u16 = 1;
const QUICK: u16 = 0;
const ROW_VERSION: u16 = 2;
const CURRENT_ROW: u16 = 0;
const NULLABLE: u16 = 1;

impl CatalogCall {
    fn texts(&self) -> Vec<Option<&str>> {
        let (names, more) = match self {
            Self::Types => return Vec::new(),
            Self::Tables(names, types) => (names, vec![types.as_deref()]),
            Self::ForeignKeys(names, child) => {
                (names, child.iter().map(Option::as_deref).collect())
            }
            Self::Columns(names)
            | Self::ColumnPrivileges(names)
            | Self::ProcedureColumns(names) => (names, vec![Some("%")]),
            Self::PrimaryKeys(names)
            | Self::Indexes(names)
            | Self::VersionColumns(names)
            | Self::TablePrivileges(names)
            | Self::Procedures(names) => (names, Vec::new()),
        };
        names.iter().map(Option::as_deref).chain(more).collect()
    }
}

impl Statement {
    pub fn catalog(&mut self, call: CatalogCall) -> Result<()> {
        let mut texts = Vec::new();
        for text in call.texts() {
            let text = text.map(|text| self.encoding().text(text)).transpose()?;
            let length = text.as_ref().map_or(Ok(0), |text| text.length::<i16>("name"))?;
            texts.push((text, length));
        }
        let code = self.call(move |raw| {
            let on = (raw.statement(), raw.encoding.is_wide());
            let [a, b, c, d, e, f] = std::array::from_fn(|place| match texts.get(place) {
                Some((Some(text), length)) => (text.pointer(), *length),
                _ => (std::ptr::null(), 0),
            });
            // SAFETY: the handle is live, and this closure owns the texts, which are in its encoding.
            unsafe {
                match call {
                    CatalogCall::Tables(..) => tables(on, a, b, c, d),
                    CatalogCall::Columns(_) => columns(on, a, b, c, d),
                    CatalogCall::PrimaryKeys(_) => primary_keys(on, a, b, c),
                    CatalogCall::ForeignKeys(..) => foreign_keys(on, a, b, c, d, e, f),
                    CatalogCall::Indexes(_) => statistics(on, a, b, c, ALL_INDEXES, QUICK),
                    CatalogCall::VersionColumns(_) => {
                        special_columns(on, ROW_VERSION, a, b, c, CURRENT_ROW, NULLABLE)
                    }
                    CatalogCall::TablePrivileges(_) => table_privileges(on, a, b, c),
                    CatalogCall::ColumnPrivileges(_) => column_privileges(on, a, b, c, d),
                    CatalogCall::Procedures(_) => procedures(on, a, b, c),
                    CatalogCall::ProcedureColumns(_) => procedure_columns(on, a, b, c, d),
                    CatalogCall::Types => type_info(on, ALL_TYPES),
                }
            }
        })?;
        self.raw.check(code, "a catalog call").map(drop)
    }
}
