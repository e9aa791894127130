/* Turns SQLite's values into C types, and writes them to the application's buffers. */
#include "driver.h"

static SQLRETURN to_text(Handle *handle, sqlite3_value *value, bool wide, Bytes *out) {
    Bytes text = {0};
    char digits[32];
    if (sqlite3_value_type(value) == SQLITE_FLOAT) {
        double real = sqlite3_value_double(value);
        for (int precision = 15; precision <= 17; precision++) {
            snprintf(digits, sizeof digits, "%.*g", precision, real);
            if (strtod(digits, NULL) == real) break;
        }
        append(&text, digits, strlen(digits));
    } else if (sqlite3_value_type(value) == SQLITE_BLOB) {
        const unsigned char *bytes = sqlite3_value_blob(value);
        for (int at = 0; at < sqlite3_value_bytes(value); at++)
            append(&text, digits, sprintf(digits, "%02X", bytes[at]));
    } else {
        const void *characters = sqlite3_value_text(value);
        append(&text, characters, sqlite3_value_bytes(value));
    }
    *out = encode(handle->connection, wide, text.data, text.size);
    free(text.data);
    return out->data ? SQL_SUCCESS : report(handle, "22018", "the code page lacks a character");
}

static SQLRETURN to_timestamp(Handle *handle, sqlite3_value *value, Bytes *out) {
    SQL_TIMESTAMP_STRUCT at = {0};
    char fraction[10] = "";
    if (sscanf((const char *)sqlite3_value_text(value), "%hd-%hu-%hu %hu:%hu:%hu.%9[0-9]", &at.year,
               &at.month, &at.day, &at.hour, &at.minute, &at.second, fraction) < 3)
        return report(handle, "22018", "the value is not a timestamp");
    for (int digit = 0; digit < 9; digit++)
        at.fraction = at.fraction * 10 + (fraction[digit] ? fraction[digit] - '0' : 0);
    append(out, &at, sizeof at);
    return SQL_SUCCESS;
}

/* Leaves the data NULL for NULL. */
SQLRETURN convert(Handle *handle, sqlite3_value *value, int c_type, Bytes *out) {
    *out = (Bytes){0};
    if (sqlite3_value_type(value) == SQLITE_NULL) return SQL_SUCCESS;
    if (c_type == SQL_C_CHAR || c_type == SQL_C_WCHAR)
        return to_text(handle, value, c_type == SQL_C_WCHAR, out);
    if (c_type == SQL_C_TYPE_TIMESTAMP) return to_timestamp(handle, value, out);
    if (c_type == SQL_C_BINARY) {
        const void *bytes = sqlite3_value_blob(value);
        append(out, bytes, sqlite3_value_bytes(value));
        return SQL_SUCCESS;
    }
    if (sqlite3_value_numeric_type(value) > SQLITE_FLOAT)
        return report(handle, "22018", "the value is not a number");
    int64_t whole = sqlite3_value_int64(value);
    double real = sqlite3_value_double(value);
    if (c_type == SQL_C_SLONG && whole != (int32_t)whole)
        return report(handle, "22003", "the number is out of range");
    const void *bytes = c_type == SQL_C_SLONG    ? (void *)&(int32_t){whole}
                        : c_type == SQL_C_FLOAT  ? (void *)&(float){real}
                        : c_type == SQL_C_DOUBLE ? (void *)&real
                                                 : (void *)&whole;
    append(out, bytes, fixed_size(c_type));
    return SQL_SUCCESS;
}

/* The longest start of `text`, up to `size` bytes, that ends between characters. */
static size_t whole_characters(Connection *connection, bool wide, const char *text, size_t size) {
    for (;; size -= wide ? 2 : 1) {
        Bytes back = decode(connection, wide, text, size);
        bool whole = back.data && (back.size < size || wide || (text[size] & 0xc0) != 0x80 ||
                                   setting(connection, "codepage", NULL));
        free(back.data);
        if (whole || !size) return size;
    }
}

/* The length that is reported for `left` bytes, of which not all fitted. */
static SQLLEN cut_length(Connection *connection, bool text, size_t left, size_t written) {
    const char *how = setting(connection, "lengths", "");
    if (!strcmp(how, "no_total")) return SQL_NO_TOTAL;
    if (text && !strcmp(how, "doubled")) return left * 2;
    if (text && !strcmp(how, "halved")) return left / 4 * 2;
    if (!strcmp(how, "written")) return written;
    return left;
}

/* Writes what fits of `value` from `given` on, and adds that to `given`. */
SQLRETURN deliver(Handle *handle, Bytes value, size_t *given, Binding to, long row) {
    Connection *connection = handle->connection;
    if (!value.data) {
        store_length(connection, to.indicator, row, SQL_NULL_DATA);
        return to.indicator ? SQL_SUCCESS : breach(handle, "22002", "NULL needs an indicator");
    }
    size_t unit = to.c_type == SQL_C_WCHAR ? 2 : to.c_type == SQL_C_CHAR;
    size_t room = fixed_size(to.c_type) ? fixed_size(to.c_type) : (size_t)to.room;
    if (room < unit || (unit == 2 && room % 2)) return breach(handle, "HY090", "a bad buffer length");
    size_t left = value.size - *given, size = left < room - unit ? left : room - unit;
    if (unit && size < left && number(connection, "whole_characters", 0))
        size = whole_characters(connection, unit == 2, value.data + *given, size);
    char *target = to.buffer + row * room;
    if (number(connection, "clears_buffers", 0)) memset(target, 0, room);
    memcpy(target, value.data + *given, size);
    memset(target + size, 0, unit);
    if (!lacks(connection, "pieces")) *given += size;
    store_length(connection, to.indicator, row,
                 size < left ? cut_length(connection, unit, left, size) : (SQLLEN)left);
    return size < left ? report(handle, "01004", "string data, right truncated") : SQL_SUCCESS;
}

SQLRETURN put_value(Handle *handle, sqlite3_value *value, Binding to, long row) {
    Bytes bytes;
    TRY(convert(handle, value, to.c_type, &bytes));
    SQLRETURN code = deliver(handle, bytes, &(size_t){0}, to, row);
    free(bytes.data);
    return code;
}
