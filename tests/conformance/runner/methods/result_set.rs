//! `ResultSet`: moving forward, and reading.

use odbridge::*;

use crate::runner::classes::exactly;
use crate::runner::rust::{OnlyNull, Warnings};

methods! { ResultSet, r = exactly::<ResultSet>;
    next() => r.next(), odbridge_result_set_next(r, OUT);
    wasNull() => r.was_null(), odbridge_result_set_was_null(r, OUT);
    findColumn(label: &str) => r.find_column(label), odbridge_result_set_find_column(r, label, OUT);
    getMetaData() => r.get_meta_data(), odbridge_result_set_get_meta_data(r, OUT);
    getRow() => r.get_row(), odbridge_result_set_get_row(r, OUT);
    isBeforeFirst() => r.is_before_first(), odbridge_result_set_is_before_first(r, OUT);
    isAfterLast() => r.is_after_last(), odbridge_result_set_is_after_last(r, OUT);
    isFirst() => r.is_first(), odbridge_result_set_is_first(r, OUT);
    isLast() => r.is_last(), odbridge_result_set_is_last(r, OUT);
    getType() => r.get_type(), odbridge_result_set_get_type(r, OUT);
    getConcurrency() => r.get_concurrency(), odbridge_result_set_get_concurrency(r, OUT);
    getHoldability() => r.get_holdability(), odbridge_result_set_get_holdability(r, OUT);
    setFetchSize(rows: usize) => r.set_fetch_size(rows), odbridge_result_set_set_fetch_size(r, rows);
    getFetchSize() => r.get_fetch_size(), odbridge_result_set_get_fetch_size(r, OUT);
    setFetchDirection(direction: FetchDirection) => r.set_fetch_direction(direction), odbridge_result_set_set_fetch_direction(r, direction);
    getFetchDirection() => r.get_fetch_direction(), odbridge_result_set_get_fetch_direction(r, OUT);
    getStatement() => r.get_statement(), odbridge_result_set_get_statement(r, OUT);
    getWarnings() => r.get_warnings().map(Warnings::of), odbridge_result_set_get_warnings(r, OUT);
    clearWarnings() => r.clear_warnings(), odbridge_result_set_clear_warnings(r);
    isClosed() => r.is_closed(), odbridge_result_set_is_closed(r, OUT);
    close() => r.close(), odbridge_result_set_close(r);

    getBoolean(i: usize) => r.get_boolean(i), odbridge_result_set_get_boolean(r, i, OUT);
    getByte(i: usize) => r.get_byte(i), odbridge_result_set_get_byte(r, i, OUT);
    getShort(i: usize) => r.get_short(i), odbridge_result_set_get_short(r, i, OUT);
    getInt(i: usize) => r.get_int(i), odbridge_result_set_get_int(r, i, OUT);
    getLong(i: usize) => r.get_long(i), odbridge_result_set_get_long(r, i, OUT);
    getFloat(i: usize) => r.get_float(i), odbridge_result_set_get_float(r, i, OUT);
    getDouble(i: usize) => r.get_double(i), odbridge_result_set_get_double(r, i, OUT);
    getString | getNString(i: usize) => r.get_string(i), odbridge_result_set_get_string(r, i, OUT, LENGTH);
    getBytes(i: usize) => r.get_bytes(i), odbridge_result_set_get_bytes(r, i, OUT, LENGTH);
    getBigDecimal(i: usize) => r.get_big_decimal(i), odbridge_result_set_get_big_decimal(r, i, OUT, LENGTH) then decimal;
    getDate(i: usize) => r.get_date(i), odbridge_result_set_get_date(r, i, OUT);
    getDate(i: usize, _calendar: OnlyNull) => r.get_date(i), odbridge_result_set_get_date(r, i, OUT);
    getTime(i: usize) => r.get_time(i), odbridge_result_set_get_time(r, i, OUT) then unless_null;
    getTime(i: usize, _calendar: OnlyNull) => r.get_time(i), odbridge_result_set_get_time(r, i, OUT) then unless_null;
    getTimestamp(i: usize) => r.get_timestamp(i), odbridge_result_set_get_timestamp(r, i, OUT);
    getTimestamp(i: usize, _calendar: OnlyNull) => r.get_timestamp(i), odbridge_result_set_get_timestamp(r, i, OUT);
    getObject(i: usize) => r.get_object(i), odbridge_result_set_get_object(r, i, OUT) then content;
    getObject(i: usize, _map: OnlyNull) => r.get_object(i), odbridge_result_set_get_object(r, i, OUT) then content;

    getBoolean(label: &str) => r.get_boolean(label), odbridge_result_set_get_boolean_by_label(r, label, OUT);
    getByte(label: &str) => r.get_byte(label), odbridge_result_set_get_byte_by_label(r, label, OUT);
    getShort(label: &str) => r.get_short(label), odbridge_result_set_get_short_by_label(r, label, OUT);
    getInt(label: &str) => r.get_int(label), odbridge_result_set_get_int_by_label(r, label, OUT);
    getLong(label: &str) => r.get_long(label), odbridge_result_set_get_long_by_label(r, label, OUT);
    getFloat(label: &str) => r.get_float(label), odbridge_result_set_get_float_by_label(r, label, OUT);
    getDouble(label: &str) => r.get_double(label), odbridge_result_set_get_double_by_label(r, label, OUT);
    getString | getNString(label: &str) => r.get_string(label), odbridge_result_set_get_string_by_label(r, label, OUT, LENGTH);
    getBytes(label: &str) => r.get_bytes(label), odbridge_result_set_get_bytes_by_label(r, label, OUT, LENGTH);
    getBigDecimal(label: &str) => r.get_big_decimal(label), odbridge_result_set_get_big_decimal_by_label(r, label, OUT, LENGTH) then decimal;
    getDate(label: &str) => r.get_date(label), odbridge_result_set_get_date_by_label(r, label, OUT);
    getDate(label: &str, _calendar: OnlyNull) => r.get_date(label), odbridge_result_set_get_date_by_label(r, label, OUT);
    getTime(label: &str) => r.get_time(label), odbridge_result_set_get_time_by_label(r, label, OUT) then unless_null;
    getTime(label: &str, _calendar: OnlyNull) => r.get_time(label), odbridge_result_set_get_time_by_label(r, label, OUT) then unless_null;
    getTimestamp(label: &str) => r.get_timestamp(label), odbridge_result_set_get_timestamp_by_label(r, label, OUT);
    getTimestamp(label: &str, _calendar: OnlyNull) => r.get_timestamp(label), odbridge_result_set_get_timestamp_by_label(r, label, OUT);
    getObject(label: &str) => r.get_object(label), odbridge_result_set_get_object_by_label(r, label, OUT) then content;
    getObject(label: &str, _map: OnlyNull) => r.get_object(label), odbridge_result_set_get_object_by_label(r, label, OUT) then content;
}
