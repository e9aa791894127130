//! `ResultSet`: scrolling and updating.

use odbridge::*;

use crate::runner::classes::exactly;

/// Java's updaters take `null`, where Rust has `update_null`.
macro_rules! or_null {
    ($rows:ident.$update:ident($column:ident, $value:ident)) => {
        match $value {
            Some(value) => $rows.$update($column, value),
            None => $rows.update_null($column),
        }
    };
}

methods! { ResultSet, r = exactly::<ResultSet>;
    previous() => r.previous(), odbridge_result_set_previous(r, OUT);
    first() => r.first(), odbridge_result_set_first(r, OUT);
    last() => r.last(), odbridge_result_set_last(r, OUT);
    rowUpdated() => r.row_updated(), odbridge_result_set_row_updated(r, OUT);
    rowInserted() => r.row_inserted(), odbridge_result_set_row_inserted(r, OUT);
    rowDeleted() => r.row_deleted(), odbridge_result_set_row_deleted(r, OUT);
    getCursorName() => r.get_cursor_name(), odbridge_result_set_get_cursor_name(r, OUT);
    absolute(row: i32) => r.absolute(row.into()), odbridge_result_set_absolute(r, row, OUT);
    relative(rows: i32) => r.relative(rows.into()), odbridge_result_set_relative(r, rows, OUT);
    beforeFirst() => r.before_first(), odbridge_result_set_before_first(r);
    afterLast() => r.after_last(), odbridge_result_set_after_last(r);
    updateRow() => r.update_row(), odbridge_result_set_update_row(r);
    cancelRowUpdates() => r.cancel_row_updates(), odbridge_result_set_cancel_row_updates(r);
    deleteRow() => r.delete_row(), odbridge_result_set_delete_row(r);
    insertRow() => r.insert_row(), odbridge_result_set_insert_row(r);
    moveToInsertRow() => r.move_to_insert_row(), odbridge_result_set_move_to_insert_row(r);
    moveToCurrentRow() => r.move_to_current_row(), odbridge_result_set_move_to_current_row(r);
    refreshRow() => r.refresh_row(), odbridge_result_set_refresh_row(r);

    updateNull(i: usize) => r.update_null(i), odbridge_result_set_update_null(r, i);
    updateBoolean(i: usize, x: bool) => r.update_boolean(i, x), odbridge_result_set_update_boolean(r, i, x);
    updateByte(i: usize, x: i8) => r.update_byte(i, x), odbridge_result_set_update_byte(r, i, x);
    updateShort(i: usize, x: i16) => r.update_short(i, x), odbridge_result_set_update_short(r, i, x);
    updateInt(i: usize, x: i32) => r.update_int(i, x), odbridge_result_set_update_int(r, i, x);
    updateLong(i: usize, x: i64) => r.update_long(i, x), odbridge_result_set_update_long(r, i, x);
    updateFloat(i: usize, x: f32) => r.update_float(i, x), odbridge_result_set_update_float(r, i, x);
    updateDouble(i: usize, x: f64) => r.update_double(i, x), odbridge_result_set_update_double(r, i, x);
    updateString | updateNString(i: usize, x: Option<&str>) => or_null!(r.update_string(i, x)), odbridge_result_set_update_string(r, i, x, length(x));
    updateBytes(i: usize, x: Option<&[u8]>) => or_null!(r.update_bytes(i, x)), odbridge_result_set_update_bytes(r, i, x, length(x));
    updateBigDecimal(i: usize, x: Option<&BigDecimal>) => or_null!(r.update_big_decimal(i, x)), odbridge_result_set_update_big_decimal(r, i, x, length(x));
    updateDate(i: usize, x: Option<Date>) => or_null!(r.update_date(i, x)), odbridge_result_set_update_date(r, i, x);
    updateTime(i: usize, x: Option<Time>) => or_null!(r.update_time(i, x)), odbridge_result_set_update_time(r, i, x);
    updateTimestamp(i: usize, x: Option<DateTime>) => or_null!(r.update_timestamp(i, x)), odbridge_result_set_update_timestamp(r, i, x);
    updateObject(i: usize, x: Value) => r.update_object(i, x), odbridge_result_set_update_object(r, i, value(x));
    updateObject(i: usize, x: &BigDecimal, scale: u32) => r.update_object_with(i, x, JdbcType::Decimal, Some(scale)), odbridge_result_set_update_object_with_scale(r, i, value(x), &Datum::Integer(JdbcType::Decimal.code().into()), scale);
    updateObject(i: usize, x: Value, _length: i32) => r.update_object(i, x), odbridge_result_set_update_object(r, i, value(x));
    updateObject(i: usize, x: Value, kind: JdbcType, scale: u32) => r.update_object_with(i, x, kind, Some(scale)), odbridge_result_set_update_object_with_scale(r, i, value(x), kind, scale);

    updateNull(label: &str) => r.update_null(label), odbridge_result_set_update_null_by_label(r, label);
    updateBoolean(label: &str, x: bool) => r.update_boolean(label, x), odbridge_result_set_update_boolean_by_label(r, label, x);
    updateByte(label: &str, x: i8) => r.update_byte(label, x), odbridge_result_set_update_byte_by_label(r, label, x);
    updateShort(label: &str, x: i16) => r.update_short(label, x), odbridge_result_set_update_short_by_label(r, label, x);
    updateInt(label: &str, x: i32) => r.update_int(label, x), odbridge_result_set_update_int_by_label(r, label, x);
    updateLong(label: &str, x: i64) => r.update_long(label, x), odbridge_result_set_update_long_by_label(r, label, x);
    updateFloat(label: &str, x: f32) => r.update_float(label, x), odbridge_result_set_update_float_by_label(r, label, x);
    updateDouble(label: &str, x: f64) => r.update_double(label, x), odbridge_result_set_update_double_by_label(r, label, x);
    updateString | updateNString(label: &str, x: Option<&str>) => or_null!(r.update_string(label, x)), odbridge_result_set_update_string_by_label(r, label, x, length(x));
    updateBytes(label: &str, x: Option<&[u8]>) => or_null!(r.update_bytes(label, x)), odbridge_result_set_update_bytes_by_label(r, label, x, length(x));
    updateBigDecimal(label: &str, x: Option<&BigDecimal>) => or_null!(r.update_big_decimal(label, x)), odbridge_result_set_update_big_decimal_by_label(r, label, x, length(x));
    updateDate(label: &str, x: Option<Date>) => or_null!(r.update_date(label, x)), odbridge_result_set_update_date_by_label(r, label, x);
    updateTime(label: &str, x: Option<Time>) => or_null!(r.update_time(label, x)), odbridge_result_set_update_time_by_label(r, label, x);
    updateTimestamp(label: &str, x: Option<DateTime>) => or_null!(r.update_timestamp(label, x)), odbridge_result_set_update_timestamp_by_label(r, label, x);
    updateObject(label: &str, x: Value) => r.update_object(label, x), odbridge_result_set_update_object_by_label(r, label, value(x));
    updateObject(label: &str, x: &BigDecimal, scale: u32) => r.update_object_with(label, x, JdbcType::Decimal, Some(scale)), odbridge_result_set_update_object_with_scale_by_label(r, label, value(x), &Datum::Integer(JdbcType::Decimal.code().into()), scale);
    updateObject(label: &str, x: Value, _length: i32) => r.update_object(label, x), odbridge_result_set_update_object_by_label(r, label, value(x));
    updateObject(label: &str, x: Value, kind: JdbcType, scale: u32) => r.update_object_with(label, x, kind, Some(scale)), odbridge_result_set_update_object_with_scale_by_label(r, label, value(x), kind, scale);
}
