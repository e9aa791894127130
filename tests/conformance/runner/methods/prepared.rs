//! `PreparedStatement`.

use odbridge::*;

use crate::runner::classes::prepared;
use crate::runner::rust::OnlyNull;

/// Java's setters take `null`, where Rust has `set_null`.
macro_rules! or_null {
    ($statement:ident.$set:ident($index:ident, $value:ident), $type:ident) => {
        match $value {
            Some(value) => $statement.$set($index, value),
            None => $statement.set_null($index, JdbcType::$type),
        }
    };
}

methods! { PreparedStatement, p = prepared;
    execute() => p.execute(), odbridge_statement_execute(p, &Datum::Null, OUT);
    executeQuery() => p.execute_query(), odbridge_statement_execute_query(p, &Datum::Null, OUT);
    executeUpdate | executeLargeUpdate() => p.execute_update(), odbridge_statement_execute_update(p, &Datum::Null, OUT);
    addBatch() => p.add_batch(), odbridge_statement_add_batch(p, &Datum::Null);
    clearBatch() => p.clear_batch(), odbridge_statement_clear_batch(p);
    executeBatch | executeLargeBatch() => p.execute_batch(), odbridge_statement_execute_batch(p, OUT, LENGTH);
    clearParameters() => p.clear_parameters(), odbridge_statement_clear_parameters(p);
    getMetaData() => p.get_meta_data(), odbridge_statement_get_meta_data(p, OUT);
    getParameterMetaData() => p.get_parameter_meta_data(), odbridge_statement_get_parameter_meta_data(p, OUT);

    setNull(i: usize, kind: JdbcType) => p.set_null(i, kind), odbridge_statement_set_null(p, i, kind);
    setNull(i: usize, kind: JdbcType, _name: Option<&str>) => p.set_null(i, kind), odbridge_statement_set_null(p, i, kind);
    setBoolean(i: usize, x: bool) => p.set_boolean(i, x), odbridge_statement_set_boolean(p, i, x);
    setByte(i: usize, x: i8) => p.set_byte(i, x), odbridge_statement_set_byte(p, i, x);
    setShort(i: usize, x: i16) => p.set_short(i, x), odbridge_statement_set_short(p, i, x);
    setInt(i: usize, x: i32) => p.set_int(i, x), odbridge_statement_set_int(p, i, x);
    setLong(i: usize, x: i64) => p.set_long(i, x), odbridge_statement_set_long(p, i, x);
    setFloat(i: usize, x: f32) => p.set_float(i, x), odbridge_statement_set_float(p, i, x);
    setDouble(i: usize, x: f64) => p.set_double(i, x), odbridge_statement_set_double(p, i, x);
    setString | setNString(i: usize, x: Option<&str>) => or_null!(p.set_string(i, x), VarChar), odbridge_statement_set_string(p, i, x, length(x));
    setBytes(i: usize, x: Option<&[u8]>) => or_null!(p.set_bytes(i, x), VarBinary), odbridge_statement_set_bytes(p, i, x, length(x));
    setBigDecimal(i: usize, x: Option<&BigDecimal>) => or_null!(p.set_big_decimal(i, x), Decimal), odbridge_statement_set_big_decimal(p, i, x, length(x));
    setDate(i: usize, x: Option<Date>) => or_null!(p.set_date(i, x), Date), odbridge_statement_set_date(p, i, x);
    setDate(i: usize, x: Option<Date>, _calendar: OnlyNull) => or_null!(p.set_date(i, x), Date), odbridge_statement_set_date(p, i, x);
    setTime(i: usize, x: Option<Time>) => or_null!(p.set_time(i, x), Time), odbridge_statement_set_time(p, i, x);
    setTime(i: usize, x: Option<Time>, _calendar: OnlyNull) => or_null!(p.set_time(i, x), Time), odbridge_statement_set_time(p, i, x);
    setTimestamp(i: usize, x: Option<DateTime>) => or_null!(p.set_timestamp(i, x), Timestamp), odbridge_statement_set_timestamp(p, i, x);
    setTimestamp(i: usize, x: Option<DateTime>, _calendar: OnlyNull) => or_null!(p.set_timestamp(i, x), Timestamp), odbridge_statement_set_timestamp(p, i, x);
    setObject(i: usize, x: Value) => p.set_object(i, x), odbridge_statement_set_object(p, i, value(x));
    setObject(i: usize, x: Value, kind: JdbcType) => p.set_object_with(i, x, kind, None), odbridge_statement_set_object_with_type(p, i, value(x), kind);
    setObject(i: usize, x: Value, kind: JdbcType, scale: u32) => p.set_object_with(i, x, kind, Some(scale)), odbridge_statement_set_object_with_scale(p, i, value(x), kind, scale);
}
