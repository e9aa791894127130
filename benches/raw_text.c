/* Hand-written ODBC for a table whose names have no bound: SQLGetData for every cell, into a buffer
 * that grows until the value is whole.  cc -O2 raw_text.c -lodbc
 *   raw_text CONNECTION_STRING MODE      prints: MODE seconds checksum
 * Mode read-small offers a small piece first, for a driver that pads whatever it is offered.
 * Mode read-wide offers the whole buffer, for a driver that copies a cut value once more.
 */
#include <sql.h>
#include <sqlext.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { SMALL = 256 };
static int starts_small;
static SQLHDBC connection;
static SQLHSTMT query;
static char *name;
static SQLLEN capacity;

static _Noreturn void fail(const char *why) {
    fprintf(stderr, "%s\n", why);
    exit(1);
}

/* False at SQL_NO_DATA. */
static int succeeded(SQLRETURN code) {
    if (SQL_SUCCEEDED(code) || code == SQL_NO_DATA) return code != SQL_NO_DATA;
    SQLCHAR state[6], message[512] = "ODBC failed without a message";
    if (query) SQLGetDiagRec(SQL_HANDLE_STMT, query, 1, state, NULL, message, sizeof message, NULL);
    else SQLGetDiagRec(SQL_HANDLE_DBC, connection, 1, state, NULL, message, sizeof message, NULL);
    fail((char *)message);
}

static void reserve(SQLLEN bytes) {
    if (bytes <= capacity) return;
    capacity = bytes;
    if (!(name = realloc(name, bytes))) fail("out of memory");
}

/* Reads the whole name, and returns its length. */
static long read_name(void) {
    for (SQLLEN held = 0, end = starts_small ? SMALL : capacity, left;;) {
        if (!succeeded(SQLGetData(query, 4, SQL_C_CHAR, name + held, end - held, &left))) return held;
        if (left == SQL_NULL_DATA) return 0;
        if (left != SQL_NO_TOTAL && held + left < end) return held + left;
        SQLLEN wanted = left == SQL_NO_TOTAL ? 2 * end : held + left + 1;
        held = end - 1;
        reserve(end = wanted);
    }
}

static long read_rows(void) {
    long sum = 0;
    succeeded(SQLExecDirect(query, (SQLCHAR *)"SELECT id, qty, price, name, created FROM bench", SQL_NTS));
    while (succeeded(SQLFetch(query))) {
        SQLBIGINT id;
        SQLINTEGER qty;
        double price;
        SQL_TIMESTAMP_STRUCT created;
        SQLLEN indicator;
        succeeded(SQLGetData(query, 1, SQL_C_SBIGINT, &id, sizeof id, &indicator));
        succeeded(SQLGetData(query, 2, SQL_C_SLONG, &qty, sizeof qty, &indicator));
        succeeded(SQLGetData(query, 3, SQL_C_DOUBLE, &price, sizeof price, &indicator));
        long length = read_name();
        succeeded(SQLGetData(query, 5, SQL_C_TYPE_TIMESTAMP, &created, sizeof created, &indicator));
        sum += id + qty + (long)price + length + created.day;
    }
    succeeded(SQLFreeStmt(query, SQL_CLOSE));
    return sum;
}

int main(int argc, char **argv) {
    starts_small = argc > 2 && !strcmp(argv[2], "read-small");
    if (argc < 3 || !(starts_small || !strcmp(argv[2], "read-wide")))
        fail("usage: raw_text CONNECTION_STRING read-small|read-wide");
    SQLHENV environment;
    SQLAllocHandle(SQL_HANDLE_ENV, SQL_NULL_HANDLE, &environment);
    SQLSetEnvAttr(environment, SQL_ATTR_ODBC_VERSION, (SQLPOINTER)SQL_OV_ODBC3, 0);
    SQLAllocHandle(SQL_HANDLE_DBC, environment, &connection);
    succeeded(SQLDriverConnect(connection, NULL, (SQLCHAR *)argv[1], SQL_NTS, NULL, 0, NULL, SQL_DRIVER_NOPROMPT));
    succeeded(SQLAllocHandle(SQL_HANDLE_STMT, connection, &query));
    reserve(SMALL);

    struct timespec start, end;
    clock_gettime(CLOCK_MONOTONIC, &start);
    long sum = read_rows();
    clock_gettime(CLOCK_MONOTONIC, &end);
    printf("%s %.4f %ld\n", argv[2], end.tv_sec - start.tv_sec + (end.tv_nsec - start.tv_nsec) / 1e9, sum);
    return 0;
}
