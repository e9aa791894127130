/* The shortest C program. */
#include <odbridge.h>
#include <stdio.h>

int main(void) {
    odbridge_connection *connection = NULL;
    odbridge_statement *query = NULL;
    odbridge_result_set *rows = NULL;
    odbridge_error *error = NULL;
    bool has_row;
    int32_t answer;
    bool failed = /* Every call returns 0, or sets error. */
        odbridge_connect("jdbc:odbc:Driver=SQLite3;Database=:memory:", NULL, NULL, &connection, &error) ||
        odbridge_connection_create_statement(connection, &query, &error) ||
        odbridge_statement_execute_query(query, "SELECT 6 * 7", &rows, &error) ||
        odbridge_result_set_next(rows, &has_row, &error) ||
        odbridge_result_set_get_int(rows, 1, &answer, &error);
    if (failed) fprintf(stderr, "%s\n", odbridge_error_message(error));
    else printf("%d\n", answer);
    odbridge_error_free(error);
    odbridge_result_set_free(rows);
    odbridge_statement_free(query);
    odbridge_connection_free(connection);
    return failed;
}
