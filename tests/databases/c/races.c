/* Frees, closes and aborts handles at any moment of another thread's calls on them. */
#include <pthread.h>
#include <stdatomic.h>
#include <unistd.h>

#include "../../c/check.h"

enum { ROWS = 100 };

static odbridge_connection *connection;
static odbridge_statement *statement;
static _Atomic(odbridge_result_set *) current;

/* False if a call failed. A result that ends without an error must be whole. */
static bool read_all(void) {
    odbridge_result_set *rows;
    bool more;
    int64_t seen = 0, value;
    if (odbridge_statement_execute_query(statement, "SELECT a FROM t ORDER BY a", &rows, NULL))
        return false;
    current = rows;
    odbridge_status status;
    while (!(status = odbridge_result_set_next(rows, &more, NULL)) && more &&
           !(status = odbridge_result_set_get_long(rows, 1, &value, NULL)))
        CHECK(value == ++seen);
    CHECK(status != ODBRIDGE_OK || seen == ROWS);
    odbridge_result_set_free(rows);
    return status == ODBRIDGE_OK;
}

static void *read_until_failure(void *unused) {
    while (read_all()) continue;
    return unused;
}

int main(int count, char **arguments) {
    CHECK(count == 2);
    for (int round = 0; round < 40; round++) {
        pthread_t reader;
        OK(connect, arguments[1], NULL, NULL, &connection);
        OK(connection_create_statement, connection, &statement);
        OK(statement_set_fetch_size, statement, round % 8 < 4 ? 0 : 30);
        CHECK(read_all());
        CHECK(!pthread_create(&reader, NULL, read_until_failure, NULL));
        usleep((unsigned)(round * 7919 % 3000));
        switch (round % 4) {
        case 0: odbridge_result_set_free(current); break;
        case 1: OK(statement_cancel, statement); break;
        case 2: OK(connection_abort, connection); break;
        default: OK(connection_close, connection);
        }
        odbridge_connection_free(connection);
        odbridge_statement_free(statement);
        CHECK(!pthread_join(reader, NULL));
        FAILS("has been freed", statement_clear_batch, statement);
    }
    return 0;
}
