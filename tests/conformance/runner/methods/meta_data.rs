//! `ResultSetMetaData` and `ParameterMetaData`.

pub mod columns {
    use crate::runner::classes::exactly;

    methods! { ResultSetMetaData, m = exactly::<odbridge::ResultSetMetaData>;
        getColumnCount() => m.get_column_count(), odbridge_result_set_meta_data_get_column_count(m, OUT);
        getColumnLabel(i: usize) => m.get_column_label(i), odbridge_result_set_meta_data_get_column_label(m, i, OUT);
        getColumnName(i: usize) => m.get_column_name(i), odbridge_result_set_meta_data_get_column_name(m, i, OUT);
        getTableName(i: usize) => m.get_table_name(i), odbridge_result_set_meta_data_get_table_name(m, i, OUT);
        getSchemaName(i: usize) => m.get_schema_name(i), odbridge_result_set_meta_data_get_schema_name(m, i, OUT);
        getCatalogName(i: usize) => m.get_catalog_name(i), odbridge_result_set_meta_data_get_catalog_name(m, i, OUT);
        getColumnTypeName(i: usize) => m.get_column_type_name(i), odbridge_result_set_meta_data_get_column_type_name(m, i, OUT);
        getColumnType(i: usize) => m.get_column_type(i), odbridge_result_set_meta_data_get_column_type(m, i, OUT);
        getPrecision(i: usize) => m.get_precision(i), odbridge_result_set_meta_data_get_precision(m, i, OUT);
        getScale(i: usize) => m.get_scale(i), odbridge_result_set_meta_data_get_scale(m, i, OUT);
        getColumnDisplaySize(i: usize) => m.get_column_display_size(i), odbridge_result_set_meta_data_get_column_display_size(m, i, OUT);
        isNullable(i: usize) => m.is_nullable(i), odbridge_result_set_meta_data_is_nullable(m, i, OUT);
        isAutoIncrement(i: usize) => m.is_auto_increment(i), odbridge_result_set_meta_data_is_auto_increment(m, i, OUT);
        isCaseSensitive(i: usize) => m.is_case_sensitive(i), odbridge_result_set_meta_data_is_case_sensitive(m, i, OUT);
        isCurrency(i: usize) => m.is_currency(i), odbridge_result_set_meta_data_is_currency(m, i, OUT);
        isSearchable(i: usize) => m.is_searchable(i), odbridge_result_set_meta_data_is_searchable(m, i, OUT);
        isSigned(i: usize) => m.is_signed(i), odbridge_result_set_meta_data_is_signed(m, i, OUT);
        isReadOnly(i: usize) => m.is_read_only(i), odbridge_result_set_meta_data_is_read_only(m, i, OUT);
        isWritable(i: usize) => m.is_writable(i), odbridge_result_set_meta_data_is_writable(m, i, OUT);
        isDefinitelyWritable(i: usize) => m.is_definitely_writable(i), odbridge_result_set_meta_data_is_definitely_writable(m, i, OUT);
    }
}

pub mod parameters {
    use crate::runner::classes::exactly;

    methods! { ParameterMetaData, m = exactly::<odbridge::ParameterMetaData>;
        getParameterCount() => m.get_parameter_count(), odbridge_parameter_meta_data_get_parameter_count(m, OUT);
        getParameterType(i: usize) => m.get_parameter_type(i), odbridge_parameter_meta_data_get_parameter_type(m, i, OUT);
        getParameterTypeName(i: usize) => m.get_parameter_type_name(i), odbridge_parameter_meta_data_get_parameter_type_name(m, i, OUT);
        getParameterMode(i: usize) => m.get_parameter_mode(i), odbridge_parameter_meta_data_get_parameter_mode(m, i, OUT);
        getPrecision(i: usize) => m.get_precision(i), odbridge_parameter_meta_data_get_precision(m, i, OUT);
        getScale(i: usize) => m.get_scale(i), odbridge_parameter_meta_data_get_scale(m, i, OUT);
        isNullable(i: usize) => m.is_nullable(i), odbridge_parameter_meta_data_is_nullable(m, i, OUT);
        isSigned(i: usize) => m.is_signed(i), odbridge_parameter_meta_data_is_signed(m, i, OUT);
    }
}
