/* Each kind of row set. Usage: row_sets URL, whose table t (a key, b) holds (1, 10) and (2, 20). */
#include "check.h"

static const char *url;
static int released;

static odbridge_row_set *filled(int32_t kind) {
    odbridge_row_set *rows;
    OK(row_set_new, kind, &rows);
    OK(row_set_set_url, rows, url);
    OK(row_set_set_command, rows, "SELECT a, b FROM t WHERE a > ? ORDER BY a");
    OK(row_set_set_long, rows, 1, 0);
    OK(row_set_execute, rows, NULL);
    return rows;
}

static int32_t cell(odbridge_result_set *rows, int32_t column) {
    int32_t value;
    OK(result_set_get_int, rows, column, &value);
    return value;
}

static void go_to(odbridge_result_set *rows, int64_t row) {
    bool found;
    OK(result_set_absolute, rows, row, &found);
    CHECK(found);
}

static void set_b(odbridge_row_set *rows, int64_t row, int32_t value) {
    go_to(rows, row);
    OK(result_set_update_int, rows, 2, value);
    OK(result_set_update_row, rows);
}

static int64_t size_of(odbridge_row_set *rows) {
    int64_t size;
    OK(row_set_size, rows, &size);
    return size;
}

static void on_event(void *context, int32_t event, odbridge_result_set *row) {
    int32_t *heard = context;
    heard[event] = event == ODBRIDGE_EVENT_ROW_SET_CHANGED ? 1 : cell(row, 2);
}

static void connected(void) {
    odbridge_row_set *rows = filled(ODBRIDGE_ROW_SET_JDBC);
    int32_t heard[4] = {0};
    int64_t size;
    OK(row_set_add_listener, rows, on_event, heard, NULL);
    OK(row_set_set_auto_commit, rows, false);
    set_b(rows, 2, 21);
    OK(row_set_commit, rows);
    OK(row_set_execute, rows, NULL);
    OK(row_set_remove_listener, rows, on_event, heard);
    go_to(rows, 1);
    CHECK(heard[ODBRIDGE_EVENT_CURSOR_MOVED] == 20 && heard[ODBRIDGE_EVENT_ROW_CHANGED] == 21);
    CHECK(heard[ODBRIDGE_EVENT_ROW_SET_CHANGED] == 1);
    FAILS("not a cached row set", row_set_size, rows, &size);
    odbridge_result_set_free(rows);
}

static void conflict(void) {
    odbridge_row_set *ours = filled(ODBRIDGE_ROW_SET_CACHED), *theirs;
    odbridge_sync_resolver *resolver;
    odbridge_result_set *original;
    odbridge_value *value;
    int32_t status;
    bool flag;
    OK(row_set_create_copy, ours, &theirs);
    set_b(theirs, 1, 11);
    OK(row_set_accept_changes, theirs, NULL);
    set_b(ours, 1, 99);
    OK(row_set_undo_update, ours);
    CHECK(cell(ours, 2) == 10);
    set_b(ours, 1, 12);
    OK(row_set_column_updated, ours, 2, &flag);
    OK(row_set_get_original_row, ours, &original);
    go_to(original, 1);
    CHECK(flag && cell(original, 2) == 10);
    FAILS("not a row set", row_set_release, original);

    CHECK(odbridge_row_set_accept_changes(ours, NULL, &error) != ODBRIDGE_OK);
    CHECK(odbridge_error_kind(error) == ODBRIDGE_KIND_SYNC_CONFLICT);
    forget_error();
    OK(row_set_get_sync_resolver, ours, &resolver);
    OK(sync_resolver_next_conflict, resolver, &flag);
    OK(sync_resolver_get_status, resolver, &status);
    OK(sync_resolver_get_conflict_value, resolver, 2, &flag, &value);
    CHECK(flag && status == ODBRIDGE_UPDATE_ROW_CONFLICT);
    OK(sync_resolver_set_resolved_value, resolver, 2, value);
    OK(row_set_accept_changes, ours, NULL);
    CHECK(cell(ours, 2) == 11);
    odbridge_value_free(value);
    odbridge_sync_resolver_free(resolver);
    odbridge_result_set_free(original);
    odbridge_result_set_free(theirs);
    odbridge_result_set_free(ours);
}

static odbridge_status to_file(void *file, const void *bytes, size_t length) {
    return fwrite(bytes, 1, length, file) != length;
}

static int64_t from_file(void *file, void *buffer, size_t capacity) {
    return (int64_t)fread(buffer, 1, capacity, file);
}

static void web(void) {
    odbridge_row_set *sent = filled(ODBRIDGE_ROW_SET_WEB), *received;
    FILE *file = tmpfile();
    const char *table;
    set_b(sent, 2, 22);
    FAILS("Nowhere", row_set_set_time_zone, sent, "Nowhere");
    OK(row_set_write_xml, sent, to_file, file);
    OK(row_set_new, ODBRIDGE_ROW_SET_WEB, &received);
    OK(row_set_set_url, received, url);
    FAILS("line 1", row_set_read_xml, received, from_file, file);
    rewind(file);
    OK(row_set_read_xml, received, from_file, file);
    OK(row_set_get_table_name, received, &table);
    CHECK(strcmp(table, "t") == 0);
    OK(row_set_accept_changes, received, NULL);
    fclose(file);
    odbridge_result_set_free(sent);
    odbridge_result_set_free(received);
}

static int32_t below(void *limit, odbridge_result_set *row) {
    return limit ? cell(row, 2) < *(int32_t *)limit : -7;
}

static void release(void *context) { released += context != NULL; }

static void filtered_and_joined(void) {
    odbridge_row_set *few = filled(ODBRIDGE_ROW_SET_FILTERED), *made, *both;
    odbridge_row_set_meta_data *columns;
    int32_t limit = 20, first = 1;
    const char *clause;
    FAILS("returned -7", row_set_set_filter, few, below, NULL, NULL);
    OK(row_set_set_filter, few, below, &limit, release);
    CHECK(size_of(few) == 1);
    go_to(few, 1);
    OK(result_set_update_int, few, 2, 20);
    FAILS("filter", result_set_update_row, few);

    OK(row_set_meta_data_new, &columns);
    OK(row_set_meta_data_add_column, columns, "n", ODBRIDGE_TYPES_DOUBLE);
    OK(row_set_new, ODBRIDGE_ROW_SET_CACHED, &made);
    OK(row_set_set_meta_data, made, columns);
    OK(result_set_move_to_insert_row, made);
    for (int n = 1; n <= 3; n++) {
        OK(result_set_update_double, made, 1, n);
        OK(result_set_insert_row, made);
    }
    OK(row_set_set_match_columns, made, &first, 1);
    OK(row_set_new, ODBRIDGE_ROW_SET_JOIN, &both);
    OK(row_set_add_row_set, both, few, &first, 1);
    OK(row_set_add_row_set, both, made, NULL, 0);
    FAILS("in use", row_set_add_row_set, both, both, NULL, 0);
    OK(row_set_get_where_clause, both, &clause);
    CHECK(size_of(both) == 1 && strcmp(clause, "WHERE t.a = row_set_2.n") == 0);
    OK(row_set_set_join_type, both, ODBRIDGE_RIGHT_OUTER_JOIN);
    CHECK(size_of(both) == 3 && released == 0);
    odbridge_result_set_free(few);
    CHECK(released == 1);
    odbridge_row_set_meta_data_free(columns);
    odbridge_result_set_free(made);
    odbridge_result_set_free(both);
}

int main(int argc, char **argv) {
    CHECK(argc == 2);
    url = argv[1];
    connected();
    conflict();
    web();
    filtered_and_joined();
    return 0;
}
