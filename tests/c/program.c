/* What only a C caller can do or get wrong. Usage: program TEST URL */
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <unistd.h>

#include "check.h"

static const char *url;
static odbridge_connection *connection;
static odbridge_statement *statement;

static odbridge_result_set *first_row(odbridge_statement *source, const char *sql) {
    odbridge_result_set *rows;
    bool has_row;
    OK(statement_execute_query, source, sql, &rows);
    OK(result_set_next, rows, &has_row);
    CHECK(has_row);
    return rows;
}

static int32_t number(const char *sql) {
    odbridge_result_set *rows = first_row(statement, sql);
    int32_t value;
    OK(result_set_get_int, rows, 1, &value);
    odbridge_result_set_free(rows);
    return value;
}

static void bad_handles(void) {
    odbridge_statement *freed, *successor;
    FAILS("odbridge_connection handle is NULL", connection_commit, NULL);
    FAILS("odbridge_statement handle is NULL", statement_cancel, NULL);
    CHECK(odbridge_connection_commit(NULL, NULL) != ODBRIDGE_OK);
    odbridge_connection_free(NULL);

    OK(connection_create_statement, connection, &freed);
    odbridge_statement_free(freed);
    OK(connection_create_statement, connection, &successor);
    FAILS("has been freed", statement_clear_batch, freed);
    FAILS("has been freed", statement_cancel, freed);
    odbridge_statement_free(freed);
    OK(statement_clear_batch, successor);
    odbridge_statement_free(successor);

    FAILS("another type, odbridge_statement", connection_close, (odbridge_connection *)statement);
    FAILS("another type, odbridge_connection", statement_cancel, (odbridge_statement *)connection);
    FAILS("odbridge_connection handle", connection_close, (odbridge_connection *)&freed);
    odbridge_connection_free((odbridge_connection *)statement);

    CHECK(odbridge_statement_execute(statement, "SELEC", NULL, &error) != ODBRIDGE_OK);
    odbridge_error *stale = error;
    CHECK(odbridge_error_kind(stale) == ODBRIDGE_KIND_SYNTAX);
    CHECK(odbridge_error_is_non_transient(stale) && !odbridge_error_is_transient(stale));
    CHECK(!odbridge_error_update_counts(stale, NULL));
    forget_error();
    CHECK(strstr(odbridge_error_message(stale), "freed") && !odbridge_error_next(stale));
    CHECK(strlen(odbridge_error_sql_state(NULL)) == 5);
    CHECK(number("SELECT 7") == 7);
}

static void bad_arguments(void) {
    odbridge_statement *insert;
    odbridge_connection *other;
    const odbridge_timestamp february_30 = {2024, 2, 30, 0, 0, 0, 0};
    const odbridge_time too_late = {200, 0, 0, 0};
    const odbridge_offset_time off_the_map = {{0, 0, 0, 0}, 100000};
    FAILS("`sql` is not valid UTF-8", statement_execute, statement,
          "INSERT INTO t VALUES (1, '\xff')", NULL);
    FAILS("`sql` is NULL", statement_execute_update, statement, NULL, NULL);
    FAILS("`url` is NULL", connect, NULL, NULL, NULL, &other);
    FAILS("`password` is not valid UTF-8", connect, url, "u", "\xc3", &other);
    FAILS("TLS", connect, "sqlite::memory:?sslmode=require", NULL, NULL, &other);
    OK(connect, "sqlite::memory:", NULL, NULL, &other);
    odbridge_connection_free(other);
    FAILS("`size` must not be negative", statement_set_fetch_size, statement, -1);
    FAILS("not a prepared one", statement_set_int, statement, 1, 1);
    FAILS("result is NULL", statement_execute_query, statement,
          "INSERT INTO t VALUES (1, 'x') RETURNING a", NULL);
    CHECK(number("SELECT COUNT(*) FROM t") == 0);

    OK(connection_prepare_statement, connection, "INSERT INTO t VALUES (1, ?)", &insert);
    OK(statement_set_string, insert, 1, "kept, and not this", 4);
    FAILS("not valid UTF-8 at byte 1", statement_set_string, insert, 1, "a\xc3\xa9", 2);
    FAILS("length -1", statement_set_string, insert, 1, "a", (size_t)-1);
    FAILS("must not be negative", statement_set_int, insert, -1, 0);
    FAILS("2024-02-30", statement_set_timestamp, insert, 1, &february_30);
    FAILS("200:00:00", statement_set_time, insert, 1, &too_late);
    FAILS("100000 seconds", statement_set_offset_time, insert, 1, &off_the_map);
    FAILS("1,5", statement_set_big_decimal, insert, 1, "1,5", 3);
    OK(statement_execute_update, insert, NULL, NULL);
    odbridge_statement_free(insert);

    odbridge_result_set *rows = first_row(statement, "SELECT 1 FROM t WHERE b = 'kept'");
    int64_t row;
    FAILS("result is NULL", result_set_next, rows, NULL);
    OK(result_set_get_row, rows, &row);
    CHECK(row == 1);
    odbridge_result_set_free(rows);
}

static void free_in_any_order(void) {
    const char *orders[] = {"csr", "crs", "scr", "src", "rcs", "rsc"};
    for (size_t i = 0; i < sizeof orders / sizeof *orders; i++) {
        odbridge_connection *c;
        odbridge_statement *s;
        OK(connect, url, NULL, NULL, &c);
        OK(connection_set_auto_commit, c, false);
        OK(connection_create_statement, c, &s);
        OK(statement_execute_update, s, "INSERT INTO t VALUES (1, 'x')", NULL);
        odbridge_result_set *r = first_row(s, "SELECT 42");
        for (const char *next = orders[i]; *next; next++) {
            int32_t value = 42;
            if (strchr(next, 'r')) OK(result_set_get_int, r, 1, &value);
            CHECK(value == 42);
            if (*next == 'c') odbridge_connection_free(c);
            if (*next == 's') odbridge_statement_free(s);
            if (*next == 'r') odbridge_result_set_free(r);
        }
        /* The write lock has gone with the last handle, and nothing was committed. */
        OK(statement_execute_update, statement, "DELETE FROM t WHERE a = 2", NULL);
        CHECK(number("SELECT COUNT(*) FROM t") == 0);
    }
}

static atomic_bool finished;

static bool is_busy(const odbridge_error *failure) {
    return failure && strstr(odbridge_error_message(failure), "in use by another call");
}

/* Gives the error that ended a long query. */
static void *run_long_query(void *target) {
    const char *sql = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n"
                      " WHERE i < 20000000) SELECT MAX(i) FROM n";
    odbridge_error *failure = NULL;
    do {
        odbridge_error_free(failure);
        failure = NULL;
        odbridge_statement_execute(target, sql, NULL, &failure);
    } while (is_busy(failure));
    finished = true;
    return failure;
}

static pthread_t make_busy(odbridge_statement *target) {
    pthread_t thread;
    bool closed;
    CHECK(!pthread_create(&thread, NULL, run_long_query, target));
    while (odbridge_statement_is_closed(target, &closed, &error) == ODBRIDGE_OK) {
        CHECK(!finished);
        sched_yield();
    }
    CHECK(is_busy(error) && !strcmp(odbridge_error_sql_state(error), "HY010"));
    forget_error();
    return thread;
}

/* A cancel that comes before the query has started does nothing, so it is repeated. */
static void cancel_and_join(odbridge_statement *target, pthread_t thread) {
    void *failure;
    OK(statement_cancel, target);
    for (; !finished; sched_yield()) odbridge_statement_cancel(target, NULL);
    CHECK(!pthread_join(thread, &failure));
    CHECK(odbridge_error_kind(failure) == ODBRIDGE_KIND_CANCELLED);
    odbridge_error_free(failure);
}

static void cancel_passes_a_busy_handle(void) {
    cancel_and_join(statement, make_busy(statement));
    CHECK(number("SELECT 7") == 7);
}

static void free_waits_for_the_running_call(void) {
    odbridge_statement *doomed;
    OK(connection_create_statement, connection, &doomed);
    pthread_t thread = make_busy(doomed);
    odbridge_statement_free(doomed);
    cancel_and_join(doomed, thread);
    FAILS("has been freed", statement_clear_batch, doomed);
    CHECK(number("SELECT 7") == 7);
}

static void text_lasts_until_the_cursor_moves(void) {
    const char *text[5], *label;
    size_t length[5];
    odbridge_result_set_meta_data *meta;
    odbridge_result_set *rows = first_row(statement, "SELECT 'né' AS x, 12, 2.5, '', NULL");
    for (int32_t i = 0; i < 5; i++) OK(result_set_get_string, rows, i + 1, &text[i], &length[i]);
    OK(result_set_get_meta_data, rows, &meta);
    OK(result_set_meta_data_get_column_label, meta, 1, &label);
    CHECK(number("SELECT 123456789") == 123456789);
    CHECK(!strcmp(text[0], "né") && length[0] == 3 && !strcmp(text[1], "12"));
    CHECK(!strcmp(text[2], "2.5") && !strcmp(text[3], "") && !text[4] && length[4] == 0);
    odbridge_result_set_free(rows);
    OK(result_set_meta_data_get_column_label, meta, 2, &text[0]);
    CHECK(!strcmp(label, "x"));
    odbridge_result_set_meta_data_free(meta);
}

static void batch_counts(void) {
    const int64_t *counts;
    size_t length;
    OK(statement_add_batch, statement, "INSERT INTO t VALUES (1, 'x'), (2, 'y')");
    OK(statement_add_batch, statement, "INSERT INTO t VALUES (1, 'z')");
    CHECK(odbridge_statement_execute_batch(statement, &counts, &length, &error) != ODBRIDGE_OK);
    CHECK(odbridge_error_kind(error) == ODBRIDGE_KIND_INTEGRITY_CONSTRAINT_VIOLATION);
    forget_error();
    CHECK(length == 1 && counts[0] == 2);
    FAILS("is NULL", statement_execute_batch, NULL, &counts, &length);
    CHECK(length == 0);
}

static void values(void) {
    const odbridge_offset_timestamp noon = {{2031, 6, 1, 12, 0, 0, 5}, 7200};
    odbridge_offset_timestamp zoned;
    odbridge_timestamp utc;
    odbridge_value *value;
    const char *text;
    int32_t type;
    OK(value_new_offset_timestamp, &noon, &value);
    OK(value_get_type, value, &type);
    OK(value_get_offset_timestamp, value, &zoned);
    OK(value_get_timestamp, value, &utc);
    CHECK(type == ODBRIDGE_TYPES_TIMESTAMP_WITH_TIMEZONE && zoned.offset_seconds == 7200);
    CHECK(zoned.local.hour == 12 && utc.hour == 10 && utc.nanosecond == 5);
    odbridge_value_free(value);

    OK(value_new_big_decimal, "-12.50", 6, &value);
    OK(value_get_big_decimal, value, &text, NULL);
    CHECK(!strcmp(text, "-12.50"));
    odbridge_value_free(value);
    FAILS("has been freed", value_get_type, value, &type);

    OK(value_new_string, NULL, 0, &value);
    OK(value_get_type, value, &type);
    CHECK(!value && type == ODBRIDGE_TYPES_NULL);
}

static void named_parameters(void) {
    odbridge_statement *insert;
    OK(connection_prepare_statement, connection, "INSERT INTO t VALUES (:n + :n, :b)", &insert);
    OK(statement_set_int_by_name, insert, "n", 4);
    OK(statement_set_string_by_name, insert, "b", "x", 1);
    FAILS("nope", statement_set_int_by_name, insert, "nope", 4);
    OK(statement_execute_update, insert, NULL, NULL);
    odbridge_statement_free(insert);
    CHECK(number("SELECT a FROM t WHERE b = 'x'") == 8);
}

static void properties_and_drivers(void) {
    odbridge_properties *list;
    odbridge_property_info *info;
    odbridge_connection *other;
    const char *text;
    int32_t count;
    OK(get_odbc_drivers, &list);
    OK(properties_get, list, "SQLite3", &text);
    CHECK(text);
    odbridge_properties_free(list);

    OK(properties_new, &list);
    OK(properties_set, list, "odbridge.dialect", "nonesuch");
    FAILS("dialect", connect_with, url, list, &other);
    OK(properties_set, list, "odbridge.dialect", "generic");
    OK(properties_get_count, list, &count);
    CHECK(count == 1);
    FAILS("out of range", properties_get_name, list, 2, &text);
    OK(connect_with, url, list, &other);
    odbridge_connection_free(other);

    OK(driver_get_property_info, url, list, &info);
    OK(property_info_get_name, info, 1, &text);
    CHECK(*text);
    odbridge_property_info_free(info);
    odbridge_properties_free(list);
}

static void client_info_errors(void) {
    int32_t reason;
    OK(connection_close, connection);
    CHECK(odbridge_connection_set_client_info(connection, "ApplicationName", "x", &error));
    CHECK(odbridge_error_kind(error) == ODBRIDGE_KIND_CLIENT_INFO);
    const char *name = odbridge_error_failed_property(error, 1, &reason);
    CHECK(name && !strcmp(name, "ApplicationName") && reason == ODBRIDGE_REASON_UNKNOWN);
    CHECK(!odbridge_error_failed_property(error, 2, NULL));
    forget_error();
}

static void meta_data_keys(void) {
    odbridge_database_meta_data *meta;
    const char *product, *other;
    int64_t major;
    bool yes;
    OK(connection_get_meta_data, connection, &meta);
    OK(database_meta_data_get_text, meta, ODBRIDGE_META_DATABASE_PRODUCT_NAME, &product);
    OK(database_meta_data_get_text, meta, ODBRIDGE_META_USER_NAME, &other);
    CHECK(!other);
    OK(database_meta_data_get_text, meta, ODBRIDGE_META_URL, &other);
    CHECK(!strcmp(product, "SQLite") && !strcmp(other, url));
    OK(database_meta_data_get_integer, meta, ODBRIDGE_META_DATABASE_MAJOR_VERSION, &major);
    CHECK(major == 3);
    OK(database_meta_data_get_boolean, meta, ODBRIDGE_META_SUPPORTS_SAVEPOINTS, &yes);
    CHECK(yes);
    OK(database_meta_data_get_boolean_for, meta, ODBRIDGE_META_OTHERS_UPDATES_ARE_VISIBLE,
       ODBRIDGE_TYPE_FORWARD_ONLY, &yes);
    CHECK(!yes);
    FAILS("is not a key of", database_meta_data_get_boolean, meta, ODBRIDGE_META_URL, &yes);
    FAILS("is not a key of", database_meta_data_get_integer, meta, -1, &major);
    odbridge_database_meta_data_free(meta);
}

static void close_reports_a_forgotten_commit(void) {
    bool is_closed;
    OK(statement_execute_update, statement, "BEGIN", NULL);
    OK(statement_execute_update, statement, "INSERT INTO t (a) VALUES (1)", NULL);
    FAILS("never committed", connection_close, connection);
    OK(connection_is_closed, connection, &is_closed);
    CHECK(is_closed);
}

#define TEST(name) {#name, name}
static const struct {
    const char *name;
    void (*run)(void);
} tests[] = {
    TEST(bad_handles),
    TEST(bad_arguments),
    TEST(free_in_any_order),
    TEST(cancel_passes_a_busy_handle),
    TEST(free_waits_for_the_running_call),
    TEST(text_lasts_until_the_cursor_moves),
    TEST(batch_counts),
    TEST(values),
    TEST(named_parameters),
    TEST(properties_and_drivers),
    TEST(client_info_errors),
    TEST(meta_data_keys),
    TEST(close_reports_a_forgotten_commit),
};

int main(int argc, char **argv) {
    CHECK(argc == 3);
    alarm(300); /* A hang fails. */
    url = argv[2];
    OK(connect, url, NULL, NULL, &connection);
    OK(connection_create_statement, connection, &statement);
    OK(statement_execute_update, statement, "CREATE TABLE t (a INTEGER PRIMARY KEY, b TEXT)", NULL);
    int found = 0;
    for (size_t i = 0; i < sizeof tests / sizeof *tests; i++)
        if (!strcmp(tests[i].name, argv[1])) tests[i].run(), found++;
    CHECK(found == 1);
    odbridge_statement_free(statement);
    odbridge_connection_free(connection);
    return 0;
}
