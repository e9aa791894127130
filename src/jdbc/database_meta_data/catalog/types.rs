//! Built-in and user-defined types, and the properties of client info.

use super::tables::chosen;
use super::{Cells, Listing, NULL, narrow, nullability, radix, source_code, yes_or_no};
use crate::dialect::{Field, Object, Scope, TypeInfo, UserType};
use crate::error::Result;
use crate::jdbc::client_info::{NAME_LIMIT, PROPERTIES};
use crate::jdbc::{DatabaseMetaData, ResultSet};
use crate::types::JdbcType;

const TYPE_INFO: Listing = Listing {
    columns: "TYPE_NAME DATA_TYPE:int PRECISION:int LITERAL_PREFIX LITERAL_SUFFIX CREATE_PARAMS \
        NULLABLE:short CASE_SENSITIVE:boolean SEARCHABLE:short UNSIGNED_ATTRIBUTE:boolean \
        FIXED_PREC_SCALE:boolean AUTO_INCREMENT:boolean LOCAL_TYPE_NAME MINIMUM_SCALE:short \
        MAXIMUM_SCALE:short SQL_DATA_TYPE:int SQL_DATETIME_SUB:int NUM_PREC_RADIX:int",
    order: "DATA_TYPE",
};
const USER_TYPES: Listing = Listing {
    columns: "TYPE_CAT TYPE_SCHEM TYPE_NAME CLASS_NAME DATA_TYPE:int REMARKS BASE_TYPE:short",
    order: "DATA_TYPE TYPE_CAT TYPE_SCHEM TYPE_NAME",
};
const SUPER_TYPES: Listing = Listing {
    columns: "TYPE_CAT TYPE_SCHEM TYPE_NAME SUPERTYPE_CAT SUPERTYPE_SCHEM SUPERTYPE_NAME",
    order: "TYPE_CAT TYPE_SCHEM TYPE_NAME",
};
const ATTRIBUTES: Listing = Listing {
    columns: "TYPE_CAT TYPE_SCHEM TYPE_NAME ATTR_NAME DATA_TYPE:int ATTR_TYPE_NAME ATTR_SIZE:int \
        DECIMAL_DIGITS:int NUM_PREC_RADIX:int NULLABLE:int REMARKS ATTR_DEF SQL_DATA_TYPE:int \
        SQL_DATETIME_SUB:int CHAR_OCTET_LENGTH:int ORDINAL_POSITION:int IS_NULLABLE SCOPE_CATALOG \
        SCOPE_SCHEMA SCOPE_TABLE SOURCE_DATA_TYPE:short",
    order: "TYPE_CAT TYPE_SCHEM TYPE_NAME ORDINAL_POSITION",
};
const CLIENT_INFO: Listing =
    Listing { columns: "NAME MAX_LEN:int DEFAULT_VALUE DESCRIPTION", order: "NAME" };

impl DatabaseMetaData {
    /// The database's built-in types, by `DATA_TYPE` and then with the closest match first.
    pub fn get_type_info(&self) -> Result<ResultSet> {
        self.list(&TYPE_INFO, |it| {
            Ok(it.catalog.types(it.database)?.into_iter().map(type_info).collect())
        })
    }

    /// The user-defined types that are `Struct` or `Distinct`, or only those among `types`.
    ///
    /// A pattern of the form `schema.name` or `catalog.schema.name` takes the place of the other
    /// arguments. `CLASS_NAME` is the Rust type that the connection's type map has for each.
    pub fn get_udts(
        &self,
        catalog: Option<&str>,
        schema_pattern: Option<&str>,
        type_pattern: Option<&str>,
        types: Option<&[JdbcType]>,
    ) -> Result<ResultSet> {
        let scope = type_scope(catalog, schema_pattern, type_pattern);
        let map = self.connection.get_type_map()?;
        self.search(&USER_TYPES, scope, |objects, database, scope| {
            let found = objects.user_types(database, scope)?.into_iter().filter(|it| {
                scope.contains(&it.object)
                    && types.is_none_or(|types| types.contains(&it.data_type.jdbc_type))
            });
            let cells = |UserType { object: it, data_type, remarks }| {
                let (code, base) = (data_type.jdbc_type.code(), source_code(&data_type));
                let class = map.rust_name(it.schema.as_deref(), &it.name);
                row![it.catalog, it.schema, it.name, class, code, remarks, base]
            };
            Ok(found.map(cells).collect())
        })
    }

    /// Each structured type that inherits from another, with that one. The pattern may be
    /// qualified, as for [`get_udts`](Self::get_udts).
    pub fn get_super_types(
        &self,
        catalog: Option<&str>,
        schema_pattern: Option<&str>,
        type_pattern: Option<&str>,
    ) -> Result<ResultSet> {
        let scope = type_scope(catalog, schema_pattern, type_pattern);
        self.search(&SUPER_TYPES, scope, |objects, database, scope| {
            let found = objects.super_types(database, scope)?.into_iter();
            let cells = |(it, parent): (Object, Object)| {
                row![it.catalog, it.schema, it.name, parent.catalog, parent.schema, parent.name]
            };
            Ok(found.filter(|(it, _)| scope.contains(it)).map(cells).collect())
        })
    }

    /// The attributes of structured types, in their order.
    pub fn get_attributes(
        &self,
        catalog: Option<&str>,
        schema_pattern: Option<&str>,
        type_pattern: Option<&str>,
        attribute_pattern: Option<&str>,
    ) -> Result<ResultSet> {
        let scope = Scope::matching(catalog, schema_pattern, type_pattern);
        self.search(&ATTRIBUTES, scope, |objects, database, scope| {
            let found = objects.attributes(database, scope)?;
            Ok(chosen(found, scope, attribute_pattern).map(attribute).collect())
        })
    }

    /// The names that [`Connection::set_client_info`](crate::Connection::set_client_info) takes.
    pub fn get_client_info_properties(&self) -> Result<ResultSet> {
        let [application, host, user] = PROPERTIES;
        self.list(&CLIENT_INFO, |_| {
            Ok(vec![
                row![application, NAME_LIMIT as i32, NULL, "The program that uses the connection"],
                row![host, i32::MAX, NULL, "The computer that the program runs on"],
                row![user, i32::MAX, NULL, "The user whom the program works for"],
            ])
        })
    }
}

fn type_scope(
    catalog: Option<&str>,
    schema_pattern: Option<&str>,
    type_pattern: Option<&str>,
) -> Scope {
    let parts: Vec<_> = type_pattern.iter().flat_map(|it| it.splitn(3, '.')).collect();
    match parts[..] {
        [catalog, schema, name] => Scope::matching(Some(catalog), Some(schema), Some(name)),
        [schema, name] => Scope::matching(None, Some(schema), Some(name)),
        _ => Scope::matching(catalog, schema_pattern, type_pattern),
    }
}

#[rustfmt::skip]
fn type_info(it: TypeInfo) -> Cells {
    let kind = &it.data_type;
    row![
        &*kind.name, kind.jdbc_type.code(), narrow(kind.size), it.prefix, it.suffix,
        it.create_parameters, nullability(Some(true)), it.case_sensitive, it.searchable,
        it.unsigned, it.money, it.auto_increment, NULL, it.minimum_scale, kind.scale.unwrap_or(0),
        NULL, NULL, radix(kind),
    ]
}

#[rustfmt::skip]
fn attribute(it: Field) -> Cells {
    let kind = &it.data_type;
    row![
        it.owner.catalog, it.owner.schema, it.owner.name, it.name,
        kind.jdbc_type.code(), &*kind.name, narrow(kind.size), kind.scale, radix(kind),
        nullability(it.nullable), it.remarks, it.default, NULL, NULL, narrow(kind.octets),
        it.position, yes_or_no(it.nullable), NULL, NULL, NULL, source_code(kind),
    ]
}
