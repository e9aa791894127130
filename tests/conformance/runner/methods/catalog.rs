//! The methods of `DatabaseMetaData` that give a result set.

use odbridge::*;

use crate::runner::classes::exactly;

type Name<'a> = Option<&'a str>;

methods! { DatabaseMetaData, m = exactly::<DatabaseMetaData>;
    getCatalogs() => m.get_catalogs(), odbridge_database_meta_data_get_catalogs(m, OUT);
    getSchemas() => m.get_schemas(), odbridge_database_meta_data_get_schemas(m, OUT);
    getSchemas(catalog: Name, schema: Name) => m.get_schemas_with(catalog, schema), odbridge_database_meta_data_get_schemas_with(m, catalog, schema, OUT);
    getTableTypes() => m.get_table_types(), odbridge_database_meta_data_get_table_types(m, OUT);
    getTables(catalog: Name, schema: Name, table: Name, types: Option<Vec<&str>>) => m.get_tables(catalog, schema, table, types.as_deref()), odbridge_database_meta_data_get_tables(m, catalog, schema, table, types, length(types), OUT);
    getColumns(catalog: Name, schema: Name, table: Name, column: Name) => m.get_columns(catalog, schema, table, column), odbridge_database_meta_data_get_columns(m, catalog, schema, table, column, OUT);
    getPseudoColumns(catalog: Name, schema: Name, table: Name, column: Name) => m.get_pseudo_columns(catalog, schema, table, column), odbridge_database_meta_data_get_pseudo_columns(m, catalog, schema, table, column, OUT);
    getSuperTables(catalog: Name, schema: Name, table: Name) => m.get_super_tables(catalog, schema, table), odbridge_database_meta_data_get_super_tables(m, catalog, schema, table, OUT);
    getTablePrivileges(catalog: Name, schema: Name, table: Name) => m.get_table_privileges(catalog, schema, table), odbridge_database_meta_data_get_table_privileges(m, catalog, schema, table, OUT);
    getColumnPrivileges(catalog: Name, schema: Name, table: &str, column: Name) => m.get_column_privileges(catalog, schema, table, column), odbridge_database_meta_data_get_column_privileges(m, catalog, schema, table, column, OUT);
    getPrimaryKeys(catalog: Name, schema: Name, table: &str) => m.get_primary_keys(catalog, schema, table), odbridge_database_meta_data_get_primary_keys(m, catalog, schema, table, OUT);
    getImportedKeys(catalog: Name, schema: Name, table: &str) => m.get_imported_keys(catalog, schema, table), odbridge_database_meta_data_get_imported_keys(m, catalog, schema, table, OUT);
    getExportedKeys(catalog: Name, schema: Name, table: &str) => m.get_exported_keys(catalog, schema, table), odbridge_database_meta_data_get_exported_keys(m, catalog, schema, table, OUT);
    getCrossReference(parent_catalog: Name, parent_schema: Name, parent_table: &str, foreign_catalog: Name, foreign_schema: Name, foreign_table: &str) => m.get_cross_reference(parent_catalog, parent_schema, parent_table, foreign_catalog, foreign_schema, foreign_table), odbridge_database_meta_data_get_cross_reference(m, parent_catalog, parent_schema, parent_table, foreign_catalog, foreign_schema, foreign_table, OUT);
    getIndexInfo(catalog: Name, schema: Name, table: &str, unique: bool, approximate: bool) => m.get_index_info(catalog, schema, table, unique, approximate), odbridge_database_meta_data_get_index_info(m, catalog, schema, table, unique, approximate, OUT);
    getBestRowIdentifier(catalog: Name, schema: Name, table: &str, scope: BestRowScope, nullable: bool) => m.get_best_row_identifier(catalog, schema, table, scope, nullable), odbridge_database_meta_data_get_best_row_identifier(m, catalog, schema, table, scope, nullable, OUT);
    getVersionColumns(catalog: Name, schema: Name, table: &str) => m.get_version_columns(catalog, schema, table), odbridge_database_meta_data_get_version_columns(m, catalog, schema, table, OUT);
    getProcedures(catalog: Name, schema: Name, procedure: Name) => m.get_procedures(catalog, schema, procedure), odbridge_database_meta_data_get_procedures(m, catalog, schema, procedure, OUT);
    getProcedureColumns(catalog: Name, schema: Name, procedure: Name, column: Name) => m.get_procedure_columns(catalog, schema, procedure, column), odbridge_database_meta_data_get_procedure_columns(m, catalog, schema, procedure, column, OUT);
    getFunctions(catalog: Name, schema: Name, function: Name) => m.get_functions(catalog, schema, function), odbridge_database_meta_data_get_functions(m, catalog, schema, function, OUT);
    getFunctionColumns(catalog: Name, schema: Name, function: Name, column: Name) => m.get_function_columns(catalog, schema, function, column), odbridge_database_meta_data_get_function_columns(m, catalog, schema, function, column, OUT);
    getTypeInfo() => m.get_type_info(), odbridge_database_meta_data_get_type_info(m, OUT);
    getUDTs(catalog: Name, schema: Name, name: Name, types: Option<Vec<JdbcType>>) => m.get_udts(catalog, schema, name, types.as_deref()), odbridge_database_meta_data_get_udts(m, catalog, schema, name, types, length(types), OUT);
    getSuperTypes(catalog: Name, schema: Name, name: Name) => m.get_super_types(catalog, schema, name), odbridge_database_meta_data_get_super_types(m, catalog, schema, name, OUT);
    getAttributes(catalog: Name, schema: Name, name: Name, attribute: Name) => m.get_attributes(catalog, schema, name, attribute), odbridge_database_meta_data_get_attributes(m, catalog, schema, name, attribute, OUT);
    getClientInfoProperties() => m.get_client_info_properties(), odbridge_database_meta_data_get_client_info_properties(m, OUT);
}
