//! PostgreSQL's functions and procedures.

use super::types::Types;
use super::{REACHABLE, within};
use crate::dialect::Database;
use crate::dialect::catalog::*;
use crate::error::Result;

const ROUTINES: &str =
    "pg_catalog.pg_proc p JOIN pg_catalog.pg_namespace n ON n.oid = p.pronamespace";
const IDENTITY: &str = "current_database(), n.nspname, p.proname, p.proname || '_' || p.oid, \
     p.prokind = 'p', p.proretset";

fn identify(row: &mut Cells<'_>) -> Result<(Object, String, RoutineKind)> {
    let (object, specific_name) = (row.object()?, row.take()?);
    let kind = match (row.take()?, row.take()?) {
        (true, _) => RoutineKind::Procedure,
        (_, true) => RoutineKind::TableFunction,
        _ => RoutineKind::Function,
    };
    Ok((object, specific_name, kind))
}

pub(super) fn routines(database: &mut dyn Database, scope: &Scope) -> Result<Vec<Routine>> {
    let sql = format!(
        "SELECT {IDENTITY}, obj_description(p.oid, 'pg_proc') FROM {ROUTINES} WHERE {REACHABLE}"
    );
    records(within(scope, "p.proname").query(database, &sql)?, |row| {
        let (object, specific_name, kind) = identify(row)?;
        Ok(Routine { object, specific_name, kind, remarks: row.filled()? })
    })
}

/// The declared parameters, and then what a function without OUT parameters returns: the columns
/// of its row type, or else its one value.
pub(super) fn parameters(database: &mut dyn Database, scope: &Scope) -> Result<Vec<Parameter>> {
    let sql = format!(
        "SELECT {IDENTITY}, x.name, x.place, x.type::int8, x.modifier, x.mode \
         FROM {ROUTINES} JOIN pg_catalog.pg_type r ON r.oid = p.prorettype \
         CROSS JOIN LATERAL (SELECT p.prokind <> 'p' AND r.typname <> 'void' \
           AND NOT coalesce(p.proargmodes::text[] && ARRAY['o', 'b', 't'], false)) o (returns) \
         CROSS JOIN LATERAL ( \
           SELECT u.name, row_number() OVER (PARTITION BY u.mode IS NOT DISTINCT FROM 't' \
             ORDER BY u.place), u.type, -1, coalesce(u.mode::text, 'i') \
           FROM unnest(coalesce(p.proallargtypes, p.proargtypes::oid[]), p.proargmodes, \
             p.proargnames) WITH ORDINALITY u (type, mode, name, place) \
           UNION ALL \
           SELECT a.attname::text, row_number() OVER (ORDER BY a.attnum), a.atttypid, \
             a.atttypmod, 't' \
           FROM pg_catalog.pg_attribute a WHERE o.returns AND p.proretset \
             AND a.attrelid = r.typrelid AND a.attnum > 0 AND NOT a.attisdropped \
           UNION ALL \
           SELECT CASE WHEN p.proretset THEN p.proname::text END, p.proretset::int, r.oid, -1, \
             CASE WHEN p.proretset THEN 't' ELSE 'r' END \
           WHERE o.returns AND NOT (p.proretset AND r.typrelid <> 0) \
         ) x (name, place, type, modifier, mode) WHERE {REACHABLE}"
    );
    let rows = within(scope, "p.proname").query(database, &sql)?;
    let types = Types::used_in(database, &rows, 8)?;
    records(rows, |row| {
        let (owner, specific_name, routine) = identify(row)?;
        let (name, position) = (row.filled()?, row.take()?);
        let data_type = types.describe(row.take()?, row.take()?);
        let role = match row.take()? {
            "r" => Role::Return,
            "o" => Role::Out,
            "b" => Role::InOut,
            "t" => Role::ResultColumn,
            _ => Role::In,
        };
        // This is how the routine's own body names such a parameter.
        let name = name.or_else(|| (role != Role::Return).then(|| format!("${position}")));
        let field = Field::new(owner, name.unwrap_or_default(), position, data_type);
        Ok(Parameter {
            field: Field { nullable: Some(true), ..field },
            specific_name,
            routine,
            role,
        })
    })
}
