/* Hand-written ODBC for one long value: in with SQLPutData, out with SQLGetData.
 *   raw_large CONNECTION_STRING large MEGABYTES      prints: large seconds megabytes
 */
#include <sql.h>
#include <sqlext.h>

#include "large.h"

static SQLHDBC connection;
static SQLHSTMT statement;

/* False at SQL_NO_DATA. */
static int succeeded(SQLRETURN code) {
    if (SQL_SUCCEEDED(code) || code == SQL_NO_DATA) return code != SQL_NO_DATA;
    SQLCHAR state[6], message[512] = "ODBC failed without a message";
    if (statement) SQLGetDiagRec(SQL_HANDLE_STMT, statement, 1, state, NULL, message, sizeof message, NULL);
    else SQLGetDiagRec(SQL_HANDLE_DBC, connection, 1, state, NULL, message, sizeof message, NULL);
    fail((char *)message);
}

static void expect_need(SQLRETURN code) {
    if (code == SQL_NEED_DATA) return;
    succeeded(code);
    fail("the driver did not ask for the value");
}

static void round_trip(void) {
    SQLLEN length = SQL_LEN_DATA_AT_EXEC((SQLLEN)total), left;
    SQLPOINTER token;
    succeeded(SQLPrepare(statement, (SQLCHAR *)"INSERT INTO bench VALUES (?)", SQL_NTS));
    succeeded(SQLBindParameter(statement, 1, SQL_PARAM_INPUT, SQL_C_BINARY, SQL_VARBINARY, total, 0, piece, 0, &length));
    expect_need(SQLExecute(statement));
    expect_need(SQLParamData(statement, &token));
    for (size_t size; (size = generate(piece, PIECE));) succeeded(SQLPutData(statement, piece, size));
    succeeded(SQLParamData(statement, &token));
    succeeded(SQLFreeHandle(SQL_HANDLE_STMT, statement));

    succeeded(SQLAllocHandle(SQL_HANDLE_STMT, connection, &statement));
    succeeded(SQLExecDirect(statement, (SQLCHAR *)"SELECT data FROM bench", SQL_NTS));
    succeeded(SQLFetch(statement));
    do {
        if (!succeeded(SQLGetData(statement, 1, SQL_C_BINARY, piece, PIECE, &left))) break;
        if (left == SQL_NULL_DATA) fail("the value is NULL");
        count(&read_back, piece, left == SQL_NO_TOTAL || left > PIECE ? PIECE : left);
    } while (left == SQL_NO_TOTAL || left > PIECE);
}

int main(int argc, char **argv) {
    if (argc != 4) fail("usage: raw_large CONNECTION_STRING large MEGABYTES");
    SQLHENV environment;
    SQLAllocHandle(SQL_HANDLE_ENV, SQL_NULL_HANDLE, &environment);
    SQLSetEnvAttr(environment, SQL_ATTR_ODBC_VERSION, (SQLPOINTER)SQL_OV_ODBC3, 0);
    SQLAllocHandle(SQL_HANDLE_DBC, environment, &connection);
    succeeded(SQLDriverConnect(connection, NULL, (SQLCHAR *)argv[1], SQL_NTS, NULL, 0, NULL, SQL_DRIVER_NOPROMPT));
    succeeded(SQLAllocHandle(SQL_HANDLE_STMT, connection, &statement));
    return measure(argv[2], argv[3], round_trip);
}
