/* A pool of one connection. Usage: pool URL, whose table t has one number and is empty. */
#include <poll.h>

#include "check.h"

static int64_t statistic(const odbridge_data_source *pool, int32_t key) {
    int64_t value;
    OK(pool_get_statistic, pool, key, &value);
    return value;
}

static odbridge_data_source *new_pool(const odbridge_data_source *source) {
    odbridge_pool_options *options;
    odbridge_data_source *pool;
    OK(pool_options_new, &options);
    OK(pool_options_set_name, options, "orders");
    OK(pool_options_set_initial_pool_size, options, 1);
    OK(pool_options_set_min_pool_size, options, 2);
    OK(pool_options_set_max_pool_size, options, 1);
    FAILS("min_pool_size (2)", pool_new, source, options, &pool);
    FAILS("negative", pool_options_set_min_pool_size, options, -1);
    OK(pool_options_set_min_pool_size, options, 1);
    OK(pool_options_set_property_cycle, options, 0);
    FAILS("property_cycle", pool_new, source, options, &pool);
    OK(pool_options_set_property_cycle, options, 60000);
    OK(pool_options_set_max_statements, options, 8);
    OK(pool_options_set_max_idle_time, options, 0);
    OK(pool_options_set_max_lifetime, options, 0);
    OK(pool_options_set_borrow_timeout, options, 300);
    OK(pool_options_set_connect_timeout, options, 30000);
    OK(pool_options_set_validate_after, options, 60000);
    OK(pool_options_set_validation_timeout, options, 30000);
    OK(pool_options_set_leak_threshold, options, 10);
    OK(pool_options_add_set_up_sql, options, "INSERT INTO t VALUES (1)");
    OK(pool_new, source, options, &pool);
    odbridge_pool_options_free(options);
    return pool;
}

int main(int argc, char **argv) {
    odbridge_data_source *source, *pool, *plain;
    odbridge_connection *connection, *second;
    int64_t value;
    bool flag;
    CHECK(argc == 2);
    OK(data_source_new, argv[1], &source);
    FAILS("not a pool", pool_close, source);
    OK(pool_new, source, NULL, &plain);
    CHECK(statistic(plain, ODBRIDGE_POOL_TOTAL) == 0);
    odbridge_data_source_free(plain);
    pool = new_pool(source);
    odbridge_data_source_free(source);
    CHECK(statistic(pool, ODBRIDGE_POOL_IDLE) == 1);

    OK(data_source_get_connection, pool, &connection);
    OK(connection_set_auto_commit, connection, false);
    FAILS("\"orders\" had no connection within 300ms", data_source_get_connection, pool, &second);
    /* Another thread notices the leak, and under valgrind it can be late. */
    for (int tries = 0; tries < 600 && !statistic(pool, ODBRIDGE_POOL_LEAKS); tries++) poll(NULL, 0, 100);
    CHECK(statistic(pool, ODBRIDGE_POOL_ACTIVE) == 1 && statistic(pool, ODBRIDGE_POOL_LEAKS) == 1);
    CHECK(statistic(pool, ODBRIDGE_POOL_TIMEOUTS) == 1);
    CHECK(statistic(pool, ODBRIDGE_POOL_WAIT_MICROSECONDS) >= 300000);
    odbridge_connection_free(connection);

    OK(data_source_get_connection, pool, &connection);
    CHECK(statistic(pool, ODBRIDGE_POOL_BORROWS) == 2 && statistic(pool, ODBRIDGE_POOL_OPENED) == 1);
    FAILS("not a pool statistic", pool_get_statistic, pool, 0, &value);
    OK(pool_close, pool);
    OK(pool_is_closed, pool, &flag);
    CHECK(flag);
    FAILS("is closed", data_source_get_connection, pool, &second);
    odbridge_data_source_free(pool);
    OK(connection_get_auto_commit, connection, &flag);
    CHECK(flag);
    odbridge_connection_free(connection);
    return 0;
}
