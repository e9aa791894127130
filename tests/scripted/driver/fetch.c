/* Fetching rows into bound columns, and SQLGetData. */
#include "driver.h"
#include <unistd.h>

static bool allows(Connection *connection, int extension) {
    return info_number(connection, SQL_GETDATA_EXTENSIONS) & extension;
}

SQLRETURN SQLBindCol(SQLHSTMT handle, SQLUSMALLINT column, SQLSMALLINT c_type, SQLPOINTER buffer,
                     SQLLEN room, SQLLEN *indicator) {
    ENTER_STATEMENT(handle);
    TRY(check_c_type(handle, c_type));
    *binding_at(&statement->columns, column) =
        (Binding){.c_type = c_type, .buffer = buffer, .room = room, .indicator = indicator};
    return SQL_SUCCESS;
}

static SQLRETURN fill_row(Statement *statement, long row) {
    Result *result = statement->result;
    Handle *handle = &statement->handle;
    if (statement->first + row + 1 == number(handle->connection, "bad_row", 0))
        return report(handle, "22012", "scripted failure of a row");
    SQLRETURN worst = SQL_SUCCESS;
    for (int at = 0; at < statement->columns.count && worst != SQL_ERROR; at++) {
        Binding binding = statement->columns.list[at];
        if (!binding.buffer) continue;
        if (at >= result->width) return breach(handle, "07009", "a bound column is not in the result");
        SQLRETURN code = put_value(handle, result->cells[(statement->first + row) * result->width + at], binding, row);
        if (code) worst = code;
    }
    return worst;
}

static SQLRETURN fetch_from(Statement *statement, long first) {
    Handle *handle = &statement->handle, failure = {0};
    Result *result = statement->result;
    if (!statement->executed || !result->width) return breach(handle, "24000", "no result is open");
    if (number(handle->connection, "slow_fetch", 0)) usleep(100);
    long asked = statement->array_size, left = result->rows > first ? result->rows - first : 0;
    statement->first = first;
    statement->fetched = left < asked ? left : asked;
    statement->current = statement->column = 0;
    if (!lacks(handle->connection, "fetched_count"))
        store_length(handle->connection, (SQLLEN *)statement->rows_fetched, 0, statement->fetched);
    if (!left) return result->failure ? report(handle, result->state, "%s", result->failure) : SQL_NO_DATA;
    SQLRETURN outcome = SQL_SUCCESS;
    for (long row = 0; row < asked; row++) {
        SQLRETURN code = row < left ? fill_row(statement, row) : SQL_NO_DATA;
        if (code == SQL_ERROR) memcpy(&failure, handle, sizeof failure);
        if (code == SQL_ERROR || code == SQL_SUCCESS_WITH_INFO) outcome = SQL_SUCCESS_WITH_INFO;
        if (statement->row_status)
            statement->row_status[row] = code == SQL_ERROR     ? SQL_ROW_ERROR
                                         : code == SQL_NO_DATA ? SQL_ROW_NOROW
                                         : code                ? SQL_ROW_SUCCESS_WITH_INFO
                                                               : SQL_ROW_SUCCESS;
    }
    if (!*failure.state) return outcome;
    /* The failure of one row in a block is a mere warning of the call. */
    report(handle, failure.state, "%s", failure.message);
    return asked == 1 ? SQL_ERROR : SQL_SUCCESS_WITH_INFO;
}

SQLRETURN SQLFetch(SQLHSTMT handle) {
    ENTER_STATEMENT(handle);
    return fetch_from(statement, statement->first + statement->fetched);
}

SQLRETURN SQLFetchScroll(SQLHSTMT handle, SQLSMALLINT orientation, SQLLEN offset) {
    ENTER_STATEMENT(handle);
    if (orientation == SQL_FETCH_NEXT) return fetch_from(statement, statement->first + statement->fetched);
    if (orientation != SQL_FETCH_ABSOLUTE || !statement->is_static)
        return report(handle, "HY106", "the cursor cannot scroll there");
    return fetch_from(statement, offset - 1);
}

SQLRETURN SQLSetPos(SQLHSTMT handle, SQLSETPOSIROW row, SQLUSMALLINT operation, SQLUSMALLINT lock) {
    ENTER_STATEMENT(handle);
    if (!allows(connection, SQL_GD_BLOCK)) return report(handle, "HY109", "the cursor has no position in a block");
    if (operation != SQL_POSITION || row < 1 || (long)row > statement->fetched)
        return breach(handle, "HY107", "the row is not in the block");
    statement->current = lacks(connection, "position") ? 0 : row - 1;
    statement->column = 0;
    return SQL_SUCCESS;
}

static SQLRETURN check_get_data(Statement *statement, int column) {
    Handle *handle = &statement->handle;
    Connection *connection = handle->connection;
    if (!statement->executed || !statement->fetched) return breach(handle, "24000", "the cursor is on no row");
    if (column < 1 || column > statement->result->width) return breach(handle, "07009", "no such column");
    if (statement->array_size > 1 && !allows(connection, SQL_GD_BLOCK))
        return breach(handle, "HYC00", "SQLGetData in a block");
    if (column < statement->column && !allows(connection, SQL_GD_ANY_ORDER))
        return breach(handle, "07009", "SQLGetData out of order");
    for (int at = column; at <= statement->columns.count; at++)
        if (statement->columns.list[at - 1].buffer && !allows(connection, at == column ? SQL_GD_BOUND : SQL_GD_ANY_COLUMN))
            return breach(handle, "07009", "SQLGetData on or before a bound column");
    return SQL_SUCCESS;
}

SQLRETURN SQLGetData(SQLHSTMT handle, SQLUSMALLINT column, SQLSMALLINT c_type, SQLPOINTER buffer,
                     SQLLEN room, SQLLEN *indicator) {
    ENTER_STATEMENT(handle);
    TRY(check_get_data(statement, column));
    TRY(check_c_type(handle, c_type));
    if (column != statement->column) {
        Result *result = statement->result;
        free(statement->value.data);
        long row = statement->first + statement->current;
        TRY(convert(handle, result->cells[row * result->width + column - 1], c_type, &statement->value));
        statement->column = column;
        statement->given = statement->drained = 0;
    }
    if (statement->drained) return SQL_NO_DATA;
    Binding to = {.c_type = c_type, .buffer = buffer, .room = room, .indicator = indicator};
    SQLRETURN code = deliver(handle, statement->value, &statement->given, to, 0);
    statement->drained = code == SQL_SUCCESS;
    return code;
}
