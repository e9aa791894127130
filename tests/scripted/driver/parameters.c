/* Parameters: bound, in arrays, or sent in pieces. */
#include "driver.h"

Binding *binding_at(Bindings *bindings, int number) {
    if (number > bindings->count) {
        bindings->list = realloc(bindings->list, number * sizeof(Binding));
        memset(bindings->list + bindings->count, 0, (number - bindings->count) * sizeof(Binding));
        bindings->count = number;
    }
    return &bindings->list[number - 1];
}

int count_markers(const char *sql) {
    static const char *SKIPPED[][2] = {{"'", "'"}, {"\"", "\""}, {"--", "\n"}, {"/*", "*/"}};
    int count = 0;
    for (; *sql; sql++) {
        count += *sql == '?';
        for (int kind = 0; kind < 4; kind++) {
            const char *open = SKIPPED[kind][0], *close = SKIPPED[kind][1];
            if (strncmp(sql, open, strlen(open))) continue;
            if (!(sql = strstr(sql + strlen(open), close))) return count;
            sql += strlen(close) - 1;
            break;
        }
    }
    return count;
}

SQLRETURN SQLBindParameter(SQLHSTMT handle, SQLUSMALLINT place, SQLSMALLINT direction,
                           SQLSMALLINT c_type, SQLSMALLINT type, SQLULEN size, SQLSMALLINT digits,
                           SQLPOINTER buffer, SQLLEN room, SQLLEN *indicator) {
    ENTER_STATEMENT(handle);
    TRY(check_c_type(handle, c_type));
    if (type == SQL_BIGINT && lacks(connection, "bigint"))
        return breach(handle, "HYC00", "the driver has no BIGINT parameters");
    if (!size && (type == SQL_DECIMAL || type == SQL_NUMERIC || (type >= SQL_FLOAT && type <= SQL_DOUBLE)))
        return breach(handle, "HY104", "a number has no precision");
    if (place > number(connection, "max_parameters", INT16_MAX))
        return breach(handle, "07009", "too many parameters");
    Binding *binding = binding_at(&statement->parameters, place);
    free(binding->pieces.data);
    *binding = (Binding){c_type, direction, {type, size, digits}, buffer, room, indicator, {0}};
    return SQL_SUCCESS;
}

SQLRETURN SQLNumParams(SQLHSTMT handle, SQLSMALLINT *count) {
    ENTER_STATEMENT(handle);
    *count = count_markers(statement->sql);
    return SQL_SUCCESS;
}

SQLRETURN SQLDescribeParam(SQLHSTMT handle, SQLUSMALLINT place, SQLSMALLINT *type, SQLULEN *size,
                           SQLSMALLINT *digits, SQLSMALLINT *nullable) {
    ENTER_STATEMENT(handle);
    if (place > count_markers(statement->sql)) return breach(handle, "07009", "no such marker");
    *type = SQL_VARCHAR, *digits = 0, *nullable = SQL_NULLABLE;
    store_length(connection, (SQLLEN *)size, 0, 255);
    return SQL_SUCCESS;
}

static bool comes_in_pieces(SQLLEN length) {
    return length == SQL_DATA_AT_EXEC || length <= SQL_LEN_DATA_AT_EXEC_OFFSET;
}

/* The number of the next parameter that is sent in pieces, or 0. */
int next_in_pieces(Statement *statement, int after) {
    for (int at = after, count = count_markers(statement->sql); at < count; at++) {
        Binding *binding = &statement->parameters.list[at];
        if (binding->indicator && binding->direction != SQL_PARAM_OUTPUT &&
            comes_in_pieces(load_length(statement->handle.connection, binding->indicator, 0)))
            return at + 1;
    }
    return 0;
}

SQLRETURN SQLParamData(SQLHSTMT handle, SQLPOINTER *token) {
    Statement *statement = handle;
    bool expected = statement->needs_data;
    statement->needs_data = false;
    ENTER(handle);
    if (!expected) return breach(handle, "HY010", "no execution waits for data");
    if (!(statement->waiting = next_in_pieces(statement, statement->waiting))) return run(statement);
    Binding *binding = binding_at(&statement->parameters, statement->waiting);
    binding->pieces.size = 0;
    *token = binding->buffer;
    statement->needs_data = true;
    return SQL_NEED_DATA;
}

SQLRETURN SQLPutData(SQLHSTMT handle, SQLPOINTER data, SQLLEN size) {
    Statement *statement = handle;
    bool expected = statement->needs_data && statement->waiting;
    statement->needs_data = false;
    ENTER(handle);
    if (!expected || size < 0) return breach(handle, "HY010", "no parameter waits for this piece");
    append(&binding_at(&statement->parameters, statement->waiting)->pieces, data, size);
    statement->needs_data = true;
    return SQL_SUCCESS;
}

static SQLRETURN send_bytes(Handle *handle, Binding *binding, Bytes bytes, sqlite3_stmt *to, int place) {
    bool wide = binding->c_type == SQL_C_WCHAR;
    Type type = binding->type;
    if ((is_text(type.type) || is_binary(type.type)) && type.size && bytes.size >> wide > (size_t)type.size)
        return breach(handle, "22001", "a value is longer than its parameter's size");
    if (binding->c_type == SQL_C_BINARY) {
        sqlite3_bind_blob(to, place, bytes.size ? bytes.data : "", bytes.size, SQLITE_TRANSIENT);
        return SQL_SUCCESS;
    }
    Bytes text = decode(handle->connection, wide, bytes.data, bytes.size);
    if (!text.data) return breach(handle, "22018", "a parameter is not in the driver's encoding");
    char *end, canonical[24];
    long long whole = strtoll(text.data, &end, 10);
    snprintf(canonical, sizeof canonical, "%lld", whole);
    bool numeric = type.type == SQL_BIGINT || (type.type >= SQL_NUMERIC && type.type <= SQL_DOUBLE);
    if (numeric && !strcmp(canonical, text.data))
        sqlite3_bind_int64(to, place, whole);
    else
        sqlite3_bind_text(to, place, text.data, text.size, SQLITE_TRANSIENT);
    free(text.data);
    return SQL_SUCCESS;
}

static SQLRETURN send_value(Handle *handle, Binding *binding, long set, sqlite3_stmt *to, int place) {
    SQLLEN length = binding->indicator ? load_length(handle->connection, binding->indicator, set) : SQL_NTS;
    size_t fixed = fixed_size(binding->c_type);
    void *value = binding->buffer + set * (fixed ? fixed : (size_t)binding->room);
    if (length == SQL_NULL_DATA || binding->direction == SQL_PARAM_OUTPUT)
        sqlite3_bind_null(to, place);
    else if (comes_in_pieces(length)) {
        if (length != SQL_DATA_AT_EXEC && (size_t)(SQL_LEN_DATA_AT_EXEC_OFFSET - length) != binding->pieces.size)
            return breach(handle, "22026", "the pieces are not of the announced length");
        return send_bytes(handle, binding, binding->pieces, to, place);
    } else if (!fixed) {
        if (length == SQL_NTS) length = terminated_size(binding->c_type == SQL_C_WCHAR, value);
        if (length < 0) return breach(handle, "HY090", "a parameter has a negative length");
        return send_bytes(handle, binding, (Bytes){value, length}, to, place);
    } else if (binding->c_type == SQL_C_SLONG)
        sqlite3_bind_int(to, place, *(int32_t *)value);
    else if (binding->c_type == SQL_C_SBIGINT)
        sqlite3_bind_int64(to, place, *(int64_t *)value);
    else if (binding->c_type == SQL_C_DOUBLE)
        sqlite3_bind_double(to, place, *(double *)value);
    else
        return breach(handle, "HYC00", "the driver takes no parameter of this C type");
    return SQL_SUCCESS;
}

/* Binds a parameter's value in the given set to a marker of SQLite's, and logs it. */
SQLRETURN send_parameter(Statement *statement, int number, long set, sqlite3_stmt *to, int place) {
    Connection *connection = statement->handle.connection;
    Binding *binding = binding_at(&statement->parameters, number);
    sqlite3_stmt *echo;
    sqlite3_prepare_v2(connection->database, "SELECT ?1, quote(substr(?1, 1, 100))", -1, &echo, NULL);
    SQLRETURN code = send_value(&statement->handle, binding, set, echo, 1);
    if (number == 1 && *setting(connection, "sticky_nulls", "") && statement->null_type &&
        statement->null_type != binding->c_type)
        sqlite3_bind_null(echo, 1);
    if (code == SQL_SUCCESS && sqlite3_step(echo) == SQLITE_ROW) {
        if (number == 1 && !statement->null_type && sqlite3_column_type(echo, 0) == SQLITE_NULL)
            statement->null_type = binding->c_type;
        sqlite3_bind_value(to, place, sqlite3_column_value(echo, 0));
        int kind = sqlite3_column_type(echo, 0);
        note(connection, "parameter %d c=%d sql=%d size=%lld digits=%d value=%s", number,
             binding->c_type, binding->type.type, (long long)binding->type.size, binding->type.digits,
             sqlite3_column_text(echo, kind > SQLITE_FLOAT));
    }
    sqlite3_finalize(echo);
    return code;
}
