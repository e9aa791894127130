/* A child of fork cannot use an inherited connection, and does it no harm by freeing it. */
#include <sys/wait.h>
#include <unistd.h>

#include "../../c/check.h"

static odbridge_connection *connection;
static odbridge_statement *statement;

static void open_statement(const char *url) {
    OK(connect, url, NULL, NULL, &connection);
    OK(connection_create_statement, connection, &statement);
    OK(statement_set_query_timeout, statement, 60);
}

static void free_statement(void) {
    odbridge_statement_free(statement);
    odbridge_connection_free(connection);
}

static void child(odbridge_result_set *rows, bool tries, char **arguments) {
    if (tries) FAILS("before a fork", statement_execute, statement, "DELETE FROM t", NULL);
    odbridge_result_set_free(rows);
    free_statement();
    if (tries) exit(0);
    open_statement(arguments[2]);
    OK(statement_set_query_timeout, statement, 1);
    FAILS("timeout", statement_execute, statement, arguments[3], NULL);
    free_statement();
    exit(0);
}

/* The arguments: the parent's URL, the child's own, and a query that does not end. */
int main(int count, char **arguments) {
    CHECK(count == 4);
    open_statement(arguments[1]);
    OK(connection_set_auto_commit, connection, false);
    OK(statement_execute, statement, "INSERT INTO t VALUES (0)", NULL);
    for (int round = 0; round < 4; round++) {
        odbridge_result_set *rows;
        int status, seen = 0;
        bool more;
        OK(connection_set_network_timeout, connection, round < 2 ? 0 : 60000);
        OK(statement_set_fetch_size, statement, 10);
        OK(statement_execute_query, statement, "SELECT a FROM t", &rows);
        pid_t process = fork();
        if (process == 0) child(rows, round % 2, arguments);
        CHECK(process > 0 && waitpid(process, &status, 0) == process && status == 0);
        for (OK(result_set_next, rows, &more); more; OK(result_set_next, rows, &more)) seen++;
        CHECK(seen == 101);
        odbridge_result_set_free(rows);
    }
    OK(connection_commit, connection);
    free_statement();
    return 0;
}
