/* The catalog calls, in both widths. There are no catalogs or schemas. */
#include "width.h"

#define NAMES Character *catalog, SQLSMALLINT a, Character *schema, SQLSMALLINT b, Character *table, SQLSMALLINT c
#define TABLE "SELECT NULL TABLE_CAT, NULL TABLE_SCHEM, t.name TABLE_NAME, "

/* `query` has one `%Q`, for the table. */
static SQLRETURN browse_table(Statement *statement, const char *query, Character *table, int length) {
    char *name = take_text(statement->handle.connection, table, length);
    char *sql = sqlite3_mprintf(query, name ? name : "%");
    free(name);
    return browse(statement, sql);
}

SQLRETURN CALL(SQLTables)(SQLHSTMT handle, NAMES, Character *types, SQLSMALLINT d) {
    ENTER_STATEMENT(handle);
    return browse_table(statement,
        TABLE "upper(type) TABLE_TYPE, NULL REMARKS FROM sqlite_master t"
        " WHERE type IN ('table', 'view') AND name LIKE %Q ESCAPE '\\' ORDER BY 4, 3", table, c);
}

SQLRETURN CALL(SQLColumns)(SQLHSTMT handle, NAMES, Character *column, SQLSMALLINT d) {
    ENTER_STATEMENT(handle);
    return browse_table(statement,
        TABLE "c.name COLUMN_NAME, odbc_type(c.type, 0) DATA_TYPE, c.type TYPE_NAME,"
        " odbc_type(c.type, 1) COLUMN_SIZE, NULL BUFFER_LENGTH, odbc_type(c.type, 2) DECIMAL_DIGITS,"
        " 10 NUM_PREC_RADIX, NOT \"notnull\" NULLABLE, NULL REMARKS, dflt_value COLUMN_DEF,"
        " odbc_type(c.type, 0) SQL_DATA_TYPE, NULL SQL_DATETIME_SUB, NULL CHAR_OCTET_LENGTH,"
        " cid + 1 ORDINAL_POSITION, iif(\"notnull\", 'NO', 'YES') IS_NULLABLE"
        " FROM sqlite_master t, pragma_table_info(t.name) c WHERE t.name LIKE %Q ESCAPE '\\' ORDER BY 3, cid",
        table, c);
}

SQLRETURN CALL(SQLPrimaryKeys)(SQLHSTMT handle, NAMES) {
    ENTER_STATEMENT(handle);
    return browse_table(statement,
        TABLE "c.name COLUMN_NAME, pk KEY_SEQ, NULL PK_NAME FROM sqlite_master t, pragma_table_info(t.name) c"
        " WHERE pk AND t.name = %Q COLLATE NOCASE ORDER BY pk", table, c);
}
