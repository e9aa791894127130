/* Calls ODBC on the bridge's own handles. Prints the database's name and a query's column count. */
#include <odbridge.h>
#include <sql.h>
#include <sqlext.h>
#include <stdio.h>

int main(int argc, char **argv) {
    odbridge_connection *connection = NULL;
    odbridge_statement *query = NULL;
    odbridge_result_set *rows = NULL;
    void *raw_connection, *raw_statement;
    char name[64];
    SQLSMALLINT columns;
    bool failed = argc != 2 || odbridge_connect(argv[1], NULL, NULL, &connection, NULL) ||
                  odbridge_connection_get_raw_handle(connection, &raw_connection, NULL) ||
                  !SQL_SUCCEEDED(SQLGetInfo(raw_connection, SQL_DBMS_NAME, name, sizeof name, NULL)) ||
                  odbridge_connection_prepare_statement(connection, "SELECT 1, 2, 3", &query, NULL) ||
                  odbridge_statement_execute_query(query, NULL, &rows, NULL) ||
                  odbridge_statement_get_raw_handle(query, &raw_statement, NULL) ||
                  !SQL_SUCCEEDED(SQLNumResultCols(raw_statement, &columns));
    if (!failed) printf("%s %d\n", name, columns);
    odbridge_result_set_free(rows);
    odbridge_statement_free(query);
    odbridge_connection_free(connection);
    return failed;
}
