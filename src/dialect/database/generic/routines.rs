//! The names and modes of a routine's parameters, through ODBC's catalog calls.

use super::catalog::OdbcCatalog;
use super::table::scope_of;
use crate::dialect::catalog::{Catalog, Parameter, Role};
use crate::dialect::{Database, DeclaredType, Mode, RoutineParameter, Signature, SignatureKind};
use crate::error::{ErrorKind, Result};
use crate::sql::Call;

/// `None` unless the catalog leaves no doubt about which parameter each argument is.
pub(in crate::dialect) fn signature(
    database: &mut dyn Database,
    call: &Call,
) -> Result<Option<Signature>> {
    let scope = scope_of(database, &call.routine);
    let mut found = match OdbcCatalog.parameters(database, &scope) {
        Err(error) if error.kind() == ErrorKind::FeatureNotSupported => return Ok(None),
        found => found?,
    };
    found.retain(|it| scope.contains(&it.field.owner) && it.role != Role::ResultColumn);
    // ODBC does not say which schemas are searched, and does not tell overloads apart.
    let is_one = found.iter().all(|it| it.field.owner == found[0].field.owner);
    let (results, arguments): (Vec<_>, Vec<_>) =
        found.iter().partition(|it| it.role == Role::Return);
    let in_order = arguments.iter().zip(1..).all(|(it, position)| it.field.position == position);
    let Some(parameters) = arguments.into_iter().map(declared).collect::<Option<Vec<_>>>() else {
        return Ok(None);
    };
    // Databases differ on whether a function's OUT parameters are written in its call.
    let has_gaps = call.returns_value && parameters.iter().any(|it| it.mode == Mode::Out);
    if found.is_empty() || !is_one || !in_order || results.len() > 1 || has_gaps {
        return Ok(None);
    }
    Ok(Some(Signature {
        kind: if call.returns_value { SignatureKind::Function } else { SignatureKind::Procedure },
        parameters,
        result: results.first().filter(|_| call.returns_value).and_then(|it| declared(it)),
        in_from: false,
    }))
}

fn declared(Parameter { field, role, .. }: &Parameter) -> Option<RoutineParameter> {
    let data_type = &field.data_type;
    Some(RoutineParameter {
        name: Some(field.name.clone()).filter(|name| !name.is_empty()),
        mode: match role {
            Role::In => Mode::In,
            Role::InOut => Mode::InOut,
            Role::Out | Role::Return => Mode::Out,
            Role::ResultColumn | Role::Unknown => return None,
        },
        declared: DeclaredType {
            jdbc_type: data_type.jdbc_type,
            name: data_type.name.to_uppercase(),
            precision: data_type.size.and_then(|size| size.try_into().ok()).unwrap_or(0),
            scale: data_type.scale.unwrap_or(0),
        },
        // Drivers do not report defaults reliably, so the database judges a short call.
        has_default: true,
        variadic: false,
        numbers_as_text: false,
    })
}
