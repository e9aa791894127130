/* UUID, JSON and row ids as values. Usage: scalars URL */
#include "check.h"

int main(int count, char **arguments) {
    odbridge_connection *connection;
    odbridge_statement *statement;
    odbridge_result_set *rows;
    odbridge_value *sent[3], *found[3];
    const odbridge_uuid id = {{0xa0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 0xff}};
    odbridge_uuid read;
    const char *text;
    int64_t changed;
    bool yes;

    CHECK(count == 2);
    FAILS("not JSON", value_new_json, "[1,]", 4, &sent[1]);
    FAILS("ROWID", value_new_row_id, "x", 1, &sent[2]);
    OK(value_new_uuid, &id, &sent[0]);
    OK(value_new_json, "[1, 2]", 6, &sent[1]);
    OK(value_new_row_id, "1", 1, &sent[2]);

    OK(connect, arguments[1], NULL, NULL, &connection);
    OK(connection_create_statement, connection, &statement);
    OK(statement_execute_update, statement, "CREATE TABLE t (a UUID, b JSON)", &changed);
    odbridge_statement_free(statement);
    OK(connection_prepare_statement, connection, "INSERT INTO t VALUES (?, ?)", &statement);
    OK(statement_set_object, statement, 1, sent[0]);
    OK(statement_set_object, statement, 2, sent[1]);
    OK(statement_execute_update, statement, NULL, &changed);
    odbridge_statement_free(statement);

    OK(connection_create_statement, connection, &statement);
    OK(statement_execute_query, statement, "SELECT a, b, rowid FROM t", &rows);
    OK(result_set_next, rows, &yes);
    OK(result_set_get_object, rows, 1, &found[0]);
    OK(result_set_get_object, rows, 2, &found[1]);
    OK(result_set_get_row_id, rows, 3, &found[2]);
    OK(value_get_uuid, found[0], &read);
    CHECK(!memcmp(read.bytes, id.bytes, sizeof id.bytes));
    FAILS("UUID", value_get_uuid, found[1], &read);
    OK(value_get_string, found[0], &text, NULL);
    CHECK(!strcmp(text, "a0010203-0405-0607-0809-0a0b0c0d0eff"));
    for (int at = 0; at < 3; at++) {
        OK(value_equals, sent[at], found[at], &yes);
        CHECK(yes);
        OK(value_is_uuid, found[at], &yes);
        CHECK(yes == (at == 0));
        OK(value_is_json, found[at], &yes);
        CHECK(yes == (at == 1));
        odbridge_value_free(sent[at]);
        odbridge_value_free(found[at]);
    }
    odbridge_result_set_free(rows);
    odbridge_statement_free(statement);
    odbridge_connection_free(connection);
    return 0;
}
