/* The SQL types of columns, and the C types that the driver takes. */
#include "driver.h"

/* By the start of the declared type; the first match counts. */
static const struct { const char *name; Type type; } DECLARED[] = {
    {"BIGINT", {SQL_BIGINT, 19, 0}},        {"INT", {SQL_INTEGER, 10, 0}},
    {"SMALLINT", {SQL_SMALLINT, 5, 0}},     {"TINYINT", {SQL_TINYINT, 3, 0}},
    {"BIT", {SQL_BIT, 1, 0}},               {"BOOL", {SQL_BIT, 1, 0}},
    {"DOUBLE", {SQL_DOUBLE, 15, 0}},        {"FLOAT", {SQL_FLOAT, 15, 0}},
    {"REAL", {SQL_REAL, 7, 0}},             {"DECIMAL", {SQL_DECIMAL, 38, 0}},
    {"NUMERIC", {SQL_NUMERIC, 38, 0}},      {"TIMESTAMP", {SQL_TYPE_TIMESTAMP, 29, 9}},
    {"DATETIME", {SQL_TYPE_TIMESTAMP, 29, 9}}, {"DATE", {SQL_TYPE_DATE, 10, 0}},
    {"TIME", {SQL_TYPE_TIME, 8, 0}},        {"CHAR", {SQL_CHAR, 1, 0}},
    {"NVARCHAR", {SQL_WVARCHAR, 255, 0}},   {"TEXT", {SQL_LONGVARCHAR, INT32_MAX, 0}},
    {"CLOB", {SQL_LONGVARCHAR, INT32_MAX, 0}}, {"VARBINARY", {SQL_VARBINARY, 255, 0}},
    {"BLOB", {SQL_LONGVARBINARY, INT32_MAX, 0}}, {"", {SQL_VARCHAR, 255, 0}},
};

Type declared_type(const char *declared) {
    int at = 0;
    while (strncasecmp(declared, DECLARED[at].name, strlen(DECLARED[at].name))) at++;
    Type type = DECLARED[at].type;
    const char *numbers = declared + strcspn(declared, "(");
    if (!strncasecmp(declared, "ODBC", 4))
        sscanf(numbers, "(%d ,%ld", &type.type, &type.size);
    else
        sscanf(numbers, "(%ld ,%d", &type.size, &type.digits);
    return type;
}

/* An expression has the type of its first value. */
Type column_type(Connection *connection, const Result *result, int column) {
    static const char *BY_CLASS[] = {
        [SQLITE_INTEGER] = "BIGINT", [SQLITE_FLOAT] = "DOUBLE", [SQLITE_TEXT] = "VARCHAR",
        [SQLITE_BLOB] = "VARBINARY", [SQLITE_NULL] = ""};
    const char *declared = result->columns[column].declared;
    for (long row = 0; !*declared && row < result->rows; row++)
        declared = BY_CLASS[sqlite3_value_type(result->cells[row * result->width + column])];
    Type type = declared_type(declared);
    if (is_text(type.type) || is_binary(type.type)) type.size = number(connection, "size", type.size);
    return type;
}

bool is_text(int type) {
    return type == SQL_CHAR || type == SQL_VARCHAR || type == SQL_LONGVARCHAR ||
           type == SQL_WCHAR || type == SQL_WVARCHAR || type == SQL_WLONGVARCHAR;
}

bool is_binary(int type) {
    return type == SQL_BINARY || type == SQL_VARBINARY || type == SQL_LONGVARBINARY;
}

/* 0 for text and bytes. */
size_t fixed_size(int c_type) {
    switch (c_type) {
    case SQL_C_SLONG: case SQL_C_FLOAT: return 4;
    case SQL_C_SBIGINT: case SQL_C_UBIGINT: case SQL_C_DOUBLE: return 8;
    case SQL_C_TYPE_TIMESTAMP: return sizeof(SQL_TIMESTAMP_STRUCT);
    default: return 0;
    }
}

SQLRETURN check_c_type(Handle *handle, int c_type) {
    if ((c_type == SQL_C_SBIGINT || c_type == SQL_C_UBIGINT) && lacks(handle->connection, "bigint"))
        return breach(handle, "HY003", "the driver has no 64-bit C type");
    if (c_type == SQL_C_WCHAR && lacks(handle->connection, "wchar"))
        return breach(handle, "HY003", "the driver has no wide C type");
    if (fixed_size(c_type) || c_type == SQL_C_CHAR || c_type == SQL_C_WCHAR || c_type == SQL_C_BINARY)
        return SQL_SUCCESS;
    return breach(handle, "HY003", "the driver does not know this C type");
}
