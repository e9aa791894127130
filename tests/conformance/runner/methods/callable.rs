//! `CallableStatement`. Java's `getObject` is `getCursor` or `getValue` here: see `Side::out_object`.

use odbridge::*;

use crate::runner::classes::exactly;
use crate::runner::rust::OnlyNull;

methods! { CallableStatement, k = exactly::<CallableStatement>;
    wasNull() => k.was_null(), odbridge_statement_was_null(k, OUT);

    registerOutParameter(i: usize, kind: JdbcType) => k.register_out_parameter(i, kind), odbridge_statement_register_out_parameter(k, i, kind);
    registerOutParameter(i: usize, kind: JdbcType, scale: u32) => k.register_out_parameter_with(i, kind, scale), odbridge_statement_register_out_parameter_with_scale(k, i, kind, scale);
    registerOutParameter(i: usize, kind: JdbcType, _type_name: Option<&str>) => k.register_out_parameter(i, kind), odbridge_statement_register_out_parameter(k, i, kind);
    getBoolean(i: usize) => k.get_boolean(i), odbridge_statement_get_boolean(k, i, OUT);
    getByte(i: usize) => k.get_byte(i), odbridge_statement_get_byte(k, i, OUT);
    getShort(i: usize) => k.get_short(i), odbridge_statement_get_short(k, i, OUT);
    getInt(i: usize) => k.get_int(i), odbridge_statement_get_int(k, i, OUT);
    getLong(i: usize) => k.get_long(i), odbridge_statement_get_long(k, i, OUT);
    getFloat(i: usize) => k.get_float(i), odbridge_statement_get_float(k, i, OUT);
    getDouble(i: usize) => k.get_double(i), odbridge_statement_get_double(k, i, OUT);
    getString | getNString(i: usize) => k.get_string(i), odbridge_statement_get_string(k, i, OUT, LENGTH);
    getBytes(i: usize) => k.get_bytes(i), odbridge_statement_get_bytes(k, i, OUT, LENGTH);
    getBigDecimal(i: usize) => k.get_big_decimal(i), odbridge_statement_get_big_decimal(k, i, OUT, LENGTH) then decimal;
    getDate(i: usize) => k.get_date(i), odbridge_statement_get_date(k, i, OUT);
    getDate(i: usize, _calendar: OnlyNull) => k.get_date(i), odbridge_statement_get_date(k, i, OUT);
    getTime(i: usize) => k.get_time(i), odbridge_statement_get_time(k, i, OUT) then unless_null;
    getTime(i: usize, _calendar: OnlyNull) => k.get_time(i), odbridge_statement_get_time(k, i, OUT) then unless_null;
    getTimestamp(i: usize) => k.get_timestamp(i), odbridge_statement_get_timestamp(k, i, OUT);
    getTimestamp(i: usize, _calendar: OnlyNull) => k.get_timestamp(i), odbridge_statement_get_timestamp(k, i, OUT);
    getValue(i: usize) => k.get_object(i), odbridge_statement_get_object(k, i, OUT) then content;
    getValue(i: usize, _map: OnlyNull) => k.get_object(i), odbridge_statement_get_object(k, i, OUT) then content;
    getCursor(i: usize) => k.get_cursor(i), odbridge_statement_get_cursor(k, i, OUT);

    registerOutParameter(name: &str, kind: JdbcType) => k.register_out_parameter(name, kind), odbridge_statement_register_out_parameter_by_name(k, name, kind);
    registerOutParameter(name: &str, kind: JdbcType, scale: u32) => k.register_out_parameter_with(name, kind, scale), odbridge_statement_register_out_parameter_with_scale_by_name(k, name, kind, scale);
    registerOutParameter(name: &str, kind: JdbcType, _type_name: Option<&str>) => k.register_out_parameter(name, kind), odbridge_statement_register_out_parameter_by_name(k, name, kind);
    getBoolean(name: &str) => k.get_boolean(name), odbridge_statement_get_boolean_by_name(k, name, OUT);
    getByte(name: &str) => k.get_byte(name), odbridge_statement_get_byte_by_name(k, name, OUT);
    getShort(name: &str) => k.get_short(name), odbridge_statement_get_short_by_name(k, name, OUT);
    getInt(name: &str) => k.get_int(name), odbridge_statement_get_int_by_name(k, name, OUT);
    getLong(name: &str) => k.get_long(name), odbridge_statement_get_long_by_name(k, name, OUT);
    getFloat(name: &str) => k.get_float(name), odbridge_statement_get_float_by_name(k, name, OUT);
    getDouble(name: &str) => k.get_double(name), odbridge_statement_get_double_by_name(k, name, OUT);
    getString | getNString(name: &str) => k.get_string(name), odbridge_statement_get_string_by_name(k, name, OUT, LENGTH);
    getBytes(name: &str) => k.get_bytes(name), odbridge_statement_get_bytes_by_name(k, name, OUT, LENGTH);
    getBigDecimal(name: &str) => k.get_big_decimal(name), odbridge_statement_get_big_decimal_by_name(k, name, OUT, LENGTH) then decimal;
    getDate(name: &str) => k.get_date(name), odbridge_statement_get_date_by_name(k, name, OUT);
    getDate(name: &str, _calendar: OnlyNull) => k.get_date(name), odbridge_statement_get_date_by_name(k, name, OUT);
    getTime(name: &str) => k.get_time(name), odbridge_statement_get_time_by_name(k, name, OUT) then unless_null;
    getTime(name: &str, _calendar: OnlyNull) => k.get_time(name), odbridge_statement_get_time_by_name(k, name, OUT) then unless_null;
    getTimestamp(name: &str) => k.get_timestamp(name), odbridge_statement_get_timestamp_by_name(k, name, OUT);
    getTimestamp(name: &str, _calendar: OnlyNull) => k.get_timestamp(name), odbridge_statement_get_timestamp_by_name(k, name, OUT);
    getValue(name: &str) => k.get_object(name), odbridge_statement_get_object_by_name(k, name, OUT) then content;
    getValue(name: &str, _map: OnlyNull) => k.get_object(name), odbridge_statement_get_object_by_name(k, name, OUT) then content;
    getCursor(name: &str) => k.get_cursor(name), odbridge_statement_get_cursor_by_name(k, name, OUT);

    setNull(name: &str, kind: JdbcType) => k.set_null(name, kind), odbridge_statement_set_null_by_name(k, name, kind);
    setNull(name: &str, kind: JdbcType, _name: Option<&str>) => k.set_null(name, kind), odbridge_statement_set_null_by_name(k, name, kind);
    setBoolean(name: &str, x: bool) => k.set_boolean(name, x), odbridge_statement_set_boolean_by_name(k, name, x);
    setByte(name: &str, x: i8) => k.set_byte(name, x), odbridge_statement_set_byte_by_name(k, name, x);
    setShort(name: &str, x: i16) => k.set_short(name, x), odbridge_statement_set_short_by_name(k, name, x);
    setInt(name: &str, x: i32) => k.set_int(name, x), odbridge_statement_set_int_by_name(k, name, x);
    setLong(name: &str, x: i64) => k.set_long(name, x), odbridge_statement_set_long_by_name(k, name, x);
    setFloat(name: &str, x: f32) => k.set_float(name, x), odbridge_statement_set_float_by_name(k, name, x);
    setDouble(name: &str, x: f64) => k.set_double(name, x), odbridge_statement_set_double_by_name(k, name, x);
    setString | setNString(name: &str, x: Option<&str>) => or_null!(k.set_string(name, x), VarChar), odbridge_statement_set_string_by_name(k, name, x, length(x));
    setBytes(name: &str, x: Option<&[u8]>) => or_null!(k.set_bytes(name, x), VarBinary), odbridge_statement_set_bytes_by_name(k, name, x, length(x));
    setBigDecimal(name: &str, x: Option<&BigDecimal>) => or_null!(k.set_big_decimal(name, x), Decimal), odbridge_statement_set_big_decimal_by_name(k, name, x, length(x));
    setDate(name: &str, x: Option<Date>) => or_null!(k.set_date(name, x), Date), odbridge_statement_set_date_by_name(k, name, x);
    setDate(name: &str, x: Option<Date>, _calendar: OnlyNull) => or_null!(k.set_date(name, x), Date), odbridge_statement_set_date_by_name(k, name, x);
    setTime(name: &str, x: Option<Time>) => or_null!(k.set_time(name, x), Time), odbridge_statement_set_time_by_name(k, name, x);
    setTime(name: &str, x: Option<Time>, _calendar: OnlyNull) => or_null!(k.set_time(name, x), Time), odbridge_statement_set_time_by_name(k, name, x);
    setTimestamp(name: &str, x: Option<DateTime>) => or_null!(k.set_timestamp(name, x), Timestamp), odbridge_statement_set_timestamp_by_name(k, name, x);
    setTimestamp(name: &str, x: Option<DateTime>, _calendar: OnlyNull) => or_null!(k.set_timestamp(name, x), Timestamp), odbridge_statement_set_timestamp_by_name(k, name, x);
    setObject(name: &str, x: Value) => k.set_object(name, x), odbridge_statement_set_object_by_name(k, name, value(x));
    setObject(name: &str, x: Value, kind: JdbcType) => k.set_object_with(name, x, kind, None), odbridge_statement_set_object_with_type_by_name(k, name, value(x), kind);
    setObject(name: &str, x: Value, kind: JdbcType, scale: u32) => k.set_object_with(name, x, kind, Some(scale)), odbridge_statement_set_object_with_scale_by_name(k, name, value(x), kind, scale);
}
