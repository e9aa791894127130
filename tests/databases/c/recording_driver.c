/* An ODBC driver that appends its own attributes to the file REPORT, and then refuses to connect.
 * 1256 is Microsoft's access token, 2001 a number and 2002 text. With WIDE it has the wide calls. */
#include <sql.h>
#include <sqlext.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#pragma GCC diagnostic ignored "-Wunused-parameter"

#ifdef WIDE
#define CALL(name) name##W
typedef SQLWCHAR character;
#else
#define CALL(name) name
typedef SQLCHAR character;
#endif

/* Like Microsoft's driver, this one reads the token only when it connects. */
static const unsigned char *token;

SQLRETURN SQLAllocHandle(SQLSMALLINT type, SQLHANDLE parent, SQLHANDLE *handle) {
    *handle = &token;
    return SQL_SUCCESS;
}

SQLRETURN SQLFreeHandle(SQLSMALLINT type, SQLHANDLE handle) { return SQL_SUCCESS; }

SQLRETURN SQLSetEnvAttr(SQLHENV environment, SQLINTEGER key, SQLPOINTER value, SQLINTEGER length) {
    return SQL_SUCCESS;
}

SQLRETURN CALL(SQLSetConnectAttr)(SQLHDBC dbc, SQLINTEGER key, SQLPOINTER value, SQLINTEGER length) {
    FILE *report = fopen(REPORT, "a");
    if (key == 1256) token = value;
    if (key == 2001) fprintf(report, "%ld ", (long)(intptr_t)value);
    if (key == 2002) {
        for (const character *at = value; *at; at++) fprintf(report, "%x.", *at);
        fputc(' ', report);
    }
    fclose(report);
    return SQL_SUCCESS;
}

SQLRETURN CALL(SQLDriverConnect)(SQLHDBC dbc, SQLHWND window, character *in, SQLSMALLINT length,
                                 character *out, SQLSMALLINT capacity, SQLSMALLINT *written,
                                 SQLUSMALLINT completion) {
    FILE *report = fopen(REPORT, "a");
    uint32_t size = 0;
    if (token) memcpy(&size, token, sizeof size);
    for (uint32_t at = 0; at < size; at += 2) fputc(token[sizeof size + at], report);
    fputc('\n', report);
    fclose(report);
    token = NULL;
    return SQL_ERROR;
}
