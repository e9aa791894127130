/* Scrolling and updating, as only a C caller can do them. Usage: editing URL */
#include "check.h"

static odbridge_connection *connection;

static odbridge_result_set *open_updatable(const char *sql) {
    odbridge_statement_options *options;
    odbridge_statement *statement;
    odbridge_result_set *rows;
    OK(statement_options_new, &options);
    OK(statement_options_set_result_set_type, options, ODBRIDGE_TYPE_SCROLL_SENSITIVE);
    OK(statement_options_set_concurrency, options, ODBRIDGE_CONCUR_UPDATABLE);
    OK(connection_create_statement_with, connection, options, &statement);
    OK(statement_set_cursor_name, statement, "here");
    OK(statement_execute_query, statement, sql, &rows);
    odbridge_statement_options_free(options);
    odbridge_statement_free(statement);
    return rows;
}

static bool shows(odbridge_result_set *rows, int32_t column, const char *expected) {
    const char *text;
    OK(result_set_get_string, rows, column, &text, NULL);
    return expected ? text && !strcmp(text, expected) : !text;
}

static void text_outlives_updates(odbridge_result_set *rows) {
    const char *left, *right;
    size_t left_length, right_length;
    static char long_text[100000];
    memset(long_text, 'x', sizeof long_text);
    OK(result_set_get_string, rows, 2, &left, &left_length);
    OK(result_set_get_string, rows, 3, &right, &right_length);
    OK(result_set_update_string, rows, 2, long_text, sizeof long_text);
    OK(result_set_update_string, rows, 2, right, right_length);
    OK(result_set_update_string_by_label, rows, "E", left, left_length);
    OK(result_set_update_row, rows);
    CHECK(!strcmp(left, "left") && !strcmp(right, "right"));
    CHECK(shows(rows, 2, "right") && shows(rows, 3, "left"));
}

static void bad_arguments_change_nothing(odbridge_result_set *rows) {
    const odbridge_date february_30 = {2024, 2, 30};
    FAILS("not valid UTF-8", result_set_update_string, rows, 2, "\xff", 1);
    FAILS("negative or too large", result_set_update_bytes, rows, 2, "x", (size_t)-1);
    FAILS("`label` is NULL", result_set_update_null_by_label, rows, NULL);
    FAILS("nowhere", result_set_update_int_by_label, rows, "nowhere", 1);
    FAILS("-1", result_set_update_int, rows, -1, 1);
    FAILS("4", result_set_update_int, rows, 4, 1);
    FAILS("1.2.3", result_set_update_big_decimal, rows, 2, "1.2.3", 5);
    FAILS("", result_set_update_date, rows, 2, &february_30);
    FAILS("12345", result_set_update_object_with_type, rows, 2, NULL, 12345);
    FAILS("is NULL", result_set_last, rows, NULL);
    OK(result_set_update_row, rows);
    CHECK(shows(rows, 1, "1") && shows(rows, 2, "right"));
}

static void typed_and_zoned_values(odbridge_result_set *rows) {
    const odbridge_offset_time noon = {{12, 0, 0, 0}, 3600};
    const odbridge_offset_timestamp instant = {{2024, 2, 29, 12, 0, 0, 0}, 3600};
    odbridge_offset_time time;
    odbridge_offset_timestamp timestamp;
    odbridge_value *value;
    OK(result_set_update_offset_time, rows, 2, &noon);
    OK(result_set_update_offset_timestamp_by_label, rows, "e", &instant);
    OK(result_set_get_offset_time, rows, 2, &time);
    OK(result_set_get_offset_timestamp, rows, 3, &timestamp);
    CHECK(time.local.hour == 12 && timestamp.local.day == 29);

    OK(value_new_string, "007", 3, &value);
    OK(result_set_update_object_with_type_by_label, rows, "b", value, ODBRIDGE_TYPES_INTEGER);
    odbridge_value_free(value);
    OK(result_set_update_offset_timestamp, rows, 3, NULL);
    OK(result_set_update_row, rows);
    CHECK(shows(rows, 2, "7") && shows(rows, 3, NULL));
}

int main(int argc, char **argv) {
    odbridge_statement *statement;
    const char *name;
    bool has_row;
    CHECK(argc == 2);
    OK(connect, argv[1], NULL, NULL, &connection);
    OK(connection_create_statement, connection, &statement);
    OK(statement_execute_update, statement,
       "CREATE TABLE t (a INTEGER PRIMARY KEY, b TEXT, e TEXT)", NULL);
    OK(statement_execute_update, statement, "INSERT INTO t VALUES (1, 'left', 'right')", NULL);

    odbridge_result_set *rows = open_updatable("SELECT a, b, e FROM t");
    OK(result_set_get_cursor_name, rows, &name);
    OK(result_set_absolute, rows, INT64_MAX, &has_row);
    CHECK(!has_row);
    OK(result_set_relative, rows, INT64_MIN, &has_row);
    CHECK(!has_row);
    OK(result_set_first, rows, &has_row);
    CHECK(has_row && !strcmp(name, "here"));

    text_outlives_updates(rows);
    bad_arguments_change_nothing(rows);
    typed_and_zoned_values(rows);

    odbridge_result_set_free(rows);
    FAILS("has been freed", result_set_delete_row, rows);
    odbridge_statement_free(statement);
    odbridge_connection_free(connection);
    return 0;
}
