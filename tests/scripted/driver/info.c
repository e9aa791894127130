/* The answers of SQLGetInfo. The script changes each by its key here, or as `info.NUMBER`. */
#include "driver.h"

enum { TEXT = 0, SHORT = 2, LONG = 4 };

static const struct Answer { int code, size; const char *key, *value; } ANSWERS[] = {
    {SQL_DBMS_NAME, TEXT, "dbms_name", "Scripted"},
    {SQL_DBMS_VER, TEXT, "dbms_version", "01.00.0000"},
    {SQL_DRIVER_NAME, TEXT, "driver_name", "libscripted.so"},
    {SQL_DRIVER_VER, TEXT, "", "01.00.0000"},
    {SQL_DRIVER_ODBC_VER, TEXT, "", "03.52"},
    {SQL_USER_NAME, TEXT, "UID", ""},
    {SQL_IDENTIFIER_QUOTE_CHAR, TEXT, "", "\""},
    {SQL_SEARCH_PATTERN_ESCAPE, TEXT, "", "\\"},
    {SQL_IDENTIFIER_CASE, SHORT, "", "4"},
    {SQL_MAX_CONCURRENT_ACTIVITIES, SHORT, "active", "0"},
    {SQL_CURSOR_COMMIT_BEHAVIOR, SHORT, "cursors", "2"},
    {SQL_CURSOR_ROLLBACK_BEHAVIOR, SHORT, "cursors", "2"},
    {SQL_TXN_CAPABLE, SHORT, "", "2"},
    {SQL_DEFAULT_TXN_ISOLATION, LONG, "", "8"},
    {SQL_TXN_ISOLATION_OPTION, LONG, "", "15"},
    {SQL_GETDATA_EXTENSIONS, LONG, "getdata", "0"},
    {0, TEXT, "", NULL},
};

static struct Answer find(Connection *connection, int code) {
    const struct Answer *known = ANSWERS;
    while (known->value && known->code != code) known++;
    struct Answer answer = *known;
    char key[16];
    snprintf(key, sizeof key, "info.%d", code);
    answer.value = setting(connection, key, setting(connection, answer.key, answer.value));
    if (code == SQL_TXN_CAPABLE && lacks(connection, "transactions")) answer.value = "0";
    return answer;
}

long info_number(Connection *connection, int key) { return strtol(find(connection, key).value, NULL, 0); }

/* Writes a number to `out`, and leaves text to the caller. */
SQLRETURN get_info(Connection *connection, int key, void *out, const char **text) {
    struct Answer answer = find(connection, key);
    if (!answer.value) return report(&connection->handle, "HYC00", "the driver lacks information %d", key);
    if (answer.size == SHORT) *(SQLUSMALLINT *)out = info_number(connection, key);
    if (answer.size == LONG) *(SQLUINTEGER *)out = info_number(connection, key);
    *text = answer.size == TEXT ? answer.value : NULL;
    return SQL_SUCCESS;
}
