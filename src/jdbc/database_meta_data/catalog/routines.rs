//! Procedures, functions and their parameters.

use super::{Cells, Listing, NULL, narrow, nullability, radix, yes_or_no};
use crate::dialect::{Filter, Parameter, Role, Routine, RoutineKind, Scope};
use crate::error::Result;
use crate::jdbc::{DatabaseMetaData, ResultSet};

const PROCEDURES: Listing = Listing {
    columns: "PROCEDURE_CAT PROCEDURE_SCHEM PROCEDURE_NAME RESERVED1 RESERVED2 RESERVED3 REMARKS \
        PROCEDURE_TYPE:short SPECIFIC_NAME",
    order: "PROCEDURE_CAT PROCEDURE_SCHEM PROCEDURE_NAME SPECIFIC_NAME",
};
const PROCEDURE_COLUMNS: Listing = Listing {
    columns: "PROCEDURE_CAT PROCEDURE_SCHEM PROCEDURE_NAME COLUMN_NAME COLUMN_TYPE:short \
        DATA_TYPE:int TYPE_NAME PRECISION:int LENGTH:int SCALE:short RADIX:short NULLABLE:short \
        REMARKS COLUMN_DEF SQL_DATA_TYPE:int SQL_DATETIME_SUB:int CHAR_OCTET_LENGTH:int \
        ORDINAL_POSITION:int IS_NULLABLE SPECIFIC_NAME",
    ..PROCEDURES
};
const FUNCTIONS: Listing = Listing {
    columns: "FUNCTION_CAT FUNCTION_SCHEM FUNCTION_NAME REMARKS FUNCTION_TYPE:short SPECIFIC_NAME",
    order: "FUNCTION_CAT FUNCTION_SCHEM FUNCTION_NAME SPECIFIC_NAME",
};
const FUNCTION_COLUMNS: Listing = Listing {
    columns: "FUNCTION_CAT FUNCTION_SCHEM FUNCTION_NAME COLUMN_NAME COLUMN_TYPE:short \
        DATA_TYPE:int TYPE_NAME PRECISION:int LENGTH:int SCALE:short RADIX:short NULLABLE:short \
        REMARKS CHAR_OCTET_LENGTH:int ORDINAL_POSITION:int IS_NULLABLE SPECIFIC_NAME",
    ..FUNCTIONS
};

/// Which of JDBC's two lists is wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Family {
    Procedures,
    Functions,
}

impl Family {
    fn has(self, kind: RoutineKind) -> bool {
        kind == RoutineKind::Unknown
            || (kind == RoutineKind::Procedure) == (self == Self::Procedures)
    }
}

impl DatabaseMetaData {
    /// The stored procedures. Functions are in [`get_functions`](Self::get_functions).
    pub fn get_procedures(
        &self,
        catalog: Option<&str>,
        schema_pattern: Option<&str>,
        procedure_pattern: Option<&str>,
    ) -> Result<ResultSet> {
        let scope = Scope::matching(catalog, schema_pattern, procedure_pattern);
        self.routines(&PROCEDURES, Family::Procedures, scope)
    }

    /// The functions. `SPECIFIC_NAME` tells overloads apart.
    pub fn get_functions(
        &self,
        catalog: Option<&str>,
        schema_pattern: Option<&str>,
        function_pattern: Option<&str>,
    ) -> Result<ResultSet> {
        let scope = Scope::matching(catalog, schema_pattern, function_pattern);
        self.routines(&FUNCTIONS, Family::Functions, scope)
    }

    /// The parameters of procedures, in call order.
    pub fn get_procedure_columns(
        &self,
        catalog: Option<&str>,
        schema_pattern: Option<&str>,
        procedure_pattern: Option<&str>,
        column_pattern: Option<&str>,
    ) -> Result<ResultSet> {
        let scope = Scope::matching(catalog, schema_pattern, procedure_pattern);
        self.parameters(&PROCEDURE_COLUMNS, Family::Procedures, scope, column_pattern)
    }

    /// For each function its return value, which has an empty name, then its parameters in call
    /// order, and then the columns of the table that it returns.
    pub fn get_function_columns(
        &self,
        catalog: Option<&str>,
        schema_pattern: Option<&str>,
        function_pattern: Option<&str>,
        column_pattern: Option<&str>,
    ) -> Result<ResultSet> {
        let scope = Scope::matching(catalog, schema_pattern, function_pattern);
        self.parameters(&FUNCTION_COLUMNS, Family::Functions, scope, column_pattern)
    }

    fn routines(&self, listing: &Listing, family: Family, scope: Scope) -> Result<ResultSet> {
        self.search(listing, scope, |objects, database, scope| {
            let found = objects.routines(database, scope)?.into_iter();
            let found = found.filter(|it| family.has(it.kind) && scope.contains(&it.object));
            Ok(found.map(|it| routine(it, family)).collect())
        })
    }

    fn parameters(
        &self,
        listing: &Listing,
        family: Family,
        scope: Scope,
        pattern: Option<&str>,
    ) -> Result<ResultSet> {
        let names = Filter::pattern(pattern);
        self.search(listing, scope, |objects, database, scope| {
            let mut found = objects.parameters(database, scope)?;
            found.retain(|Parameter { field, routine, .. }| {
                family.has(*routine) && scope.contains(&field.owner) && names.matches(&field.name)
            });
            found.sort_by_key(|it| {
                (it.role != Role::Return, it.role == Role::ResultColumn, it.field.position)
            });
            Ok(found.into_iter().map(|it| parameter(it, family)).collect())
        })
    }
}

fn routine(it: Routine, family: Family) -> Cells {
    let code = match it.kind {
        RoutineKind::Unknown => 0,
        RoutineKind::Procedure | RoutineKind::Function => 1,
        RoutineKind::TableFunction => 2,
    };
    let mut cells = row![it.object.catalog, it.object.schema, it.object.name];
    if family == Family::Procedures {
        cells.extend([NULL; 3]);
    }
    cells.extend(row![it.remarks, code, it.specific_name]);
    cells
}

#[rustfmt::skip]
fn parameter(Parameter { field: it, specific_name, role, .. }: Parameter, family: Family) -> Cells {
    // JDBC numbers the last three roles differently in its two lists.
    let code = match (role, family) {
        (Role::Unknown, _) => 0,
        (Role::In, _) => 1,
        (Role::InOut, _) => 2,
        (Role::Out, Family::Functions) | (Role::ResultColumn, Family::Procedures) => 3,
        (Role::Out, Family::Procedures) | (Role::Return, Family::Functions) => 4,
        (Role::Return, Family::Procedures) | (Role::ResultColumn, Family::Functions) => 5,
    };
    let kind = &it.data_type;
    let mut cells = row![
        it.owner.catalog, it.owner.schema, it.owner.name, it.name, code,
        kind.jdbc_type.code(), &*kind.name, narrow(kind.size), narrow(kind.octets), kind.scale,
        radix(kind), nullability(it.nullable), it.remarks,
    ];
    if family == Family::Procedures {
        cells.extend(row![it.default, NULL, NULL]);
    }
    cells.extend(row![narrow(kind.octets), it.position, yes_or_no(it.nullable), specific_name]);
    cells
}
