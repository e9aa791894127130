/* Usage: pooled_connection URL, whose table t has one number and is empty. */
#include <sched.h>

#include "check.h"

static const char *const INSERT = "INSERT INTO t VALUES (?)";

typedef struct {
    odbridge_pooled_connection *source;
    _Atomic int closed, failed, statements;
} Heard;

static void on_connection(void *context, odbridge_pooled_connection *source,
                          const odbridge_error *cause) {
    Heard *heard = context;
    CHECK(source == heard->source);
    if (!cause) {
        heard->closed++;
        return;
    }
    CHECK(strcmp(odbridge_error_sql_state(cause), "08003") == 0);
    OK(pooled_connection_close, source);
    heard->failed++;
}

static void on_statement(void *context, odbridge_pooled_connection *source, const char *sql,
                         const odbridge_error *cause) {
    Heard *heard = context;
    CHECK(source == heard->source && strcmp(sql, INSERT) == 0 && !cause);
    heard->statements++;
}

static void insert(odbridge_connection *connection, int32_t number) {
    odbridge_statement *statement;
    int64_t count;
    OK(connection_prepare_statement, connection, INSERT, &statement);
    OK(statement_set_int, statement, 1, number);
    OK(statement_execute_update, statement, NULL, &count);
    odbridge_statement_free(statement);
}

static void listeners_hear_until_they_are_removed(const odbridge_data_source *source) {
    odbridge_pooled_connection *pooled;
    odbridge_connection *connection;
    bool flag;
    OK(data_source_get_pooled_connection, source, &pooled);
    Heard first = {.source = pooled}, second = first;
    FAILS("negative", pooled_connection_set_max_statements, pooled, -1);
    OK(pooled_connection_set_max_statements, pooled, 4);
    FAILS("`listener` is NULL", pooled_connection_add_connection_event_listener, pooled, NULL, NULL);
    OK(pooled_connection_add_connection_event_listener, pooled, on_connection, &first);
    OK(pooled_connection_add_connection_event_listener, pooled, on_connection, &second);
    OK(pooled_connection_add_statement_event_listener, pooled, on_statement, &first);
    OK(pooled_connection_add_statement_event_listener, pooled, on_statement, &second);

    OK(pooled_connection_get_connection, pooled, &connection);
    OK(connection_set_auto_commit, connection, false);
    insert(connection, 1);
    odbridge_connection_free(connection);
    CHECK(first.closed == 1 && first.statements == 1 && second.closed == 1);

    OK(pooled_connection_remove_connection_event_listener, pooled, on_connection, &second);
    OK(pooled_connection_remove_statement_event_listener, pooled, on_statement, &second);
    OK(pooled_connection_get_connection, pooled, &connection);
    OK(connection_get_auto_commit, connection, &flag);
    CHECK(flag);
    OK(connection_set_auto_commit, connection, false);
    OK(connection_begin_request, connection);
    insert(connection, 2);
    OK(connection_end_request, connection);
    OK(connection_commit, connection);
    OK(connection_close, connection);
    odbridge_connection_free(connection);
    CHECK(first.closed == 2 && first.statements == 2);
    CHECK(second.closed == 1 && second.statements == 1);

    OK(pooled_connection_get_connection, pooled, &connection);
    odbridge_pooled_connection_free(pooled);
    insert(connection, 3);
    odbridge_connection_free(connection);
    CHECK(first.closed == 2 && first.statements == 2 && first.failed == 0);
}

static void an_abort_is_heard_as_an_error(const odbridge_data_source *source) {
    static Heard heard;
    odbridge_connection *connection;
    OK(data_source_get_connection, source, &connection);
    OK(pooled_connection_new, connection, &heard.source);
    FAILS("closed", connection_begin_request, connection);
    odbridge_connection_free(connection);
    OK(pooled_connection_add_connection_event_listener, heard.source, on_connection, &heard);
    OK(pooled_connection_get_connection, heard.source, &connection);
    OK(connection_abort, connection);
    while (!heard.failed) sched_yield();
    odbridge_connection_free(connection);
    FAILS("closed", pooled_connection_get_connection, heard.source, &connection);
    CHECK(heard.closed == 0);
    odbridge_pooled_connection_free(heard.source);
}

int main(int argc, char **argv) {
    odbridge_data_source *source;
    odbridge_pooled_connection *pooled;
    CHECK(argc == 2);
    OK(data_source_new, argv[1], &source);
    FAILS("`user` is NULL", data_source_get_pooled_connection_as, source, NULL, "", &pooled);
    listeners_hear_until_they_are_removed(source);
    an_abort_is_heard_as_an_error(source);
    odbridge_data_source_free(source);
    return 0;
}
