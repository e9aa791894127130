/* Branches, and the coordinator. Usage: xa NAME LOG_URL URL OTHER_URL, where both have a table t. */
#include "check.h"

#define REFUSED(code, function, ...)                                                             \
    CHECK(odbridge_##function(__VA_ARGS__, &error) && odbridge_error_xa_code(error) == (code)); \
    forget_error()

/* Frees the connection. */
static void run(odbridge_connection *connection, const char *sql) {
    odbridge_statement *statement;
    int64_t count;
    FAILS("distributed transaction", connection_commit, connection);
    OK(connection_create_statement, connection, &statement);
    OK(statement_execute_update, statement, sql, &count);
    odbridge_statement_free(statement);
    odbridge_connection_free(connection);
}

static bool is_prepared(odbridge_xa_resource *resource, const odbridge_xid *xid) {
    odbridge_xid_list *list;
    odbridge_xid listed;
    int32_t count;
    bool found = false;
    OK(xa_resource_recover, resource, ODBRIDGE_TMSTARTRSCAN | ODBRIDGE_TMENDRSCAN, &list);
    OK(xid_list_get_count, list, &count);
    for (int32_t index = 1; index <= count; index++) {
        OK(xid_list_get, list, index, &listed);
        found |= memcmp(&listed, xid, sizeof listed) == 0;
    }
    odbridge_xid_list_free(list);
    return found;
}

static void branches(const char *name, const odbridge_data_source *source) {
    odbridge_xid xid = {7, (int32_t)strlen(name), 200, {0}};
    odbridge_xa_connection *physical;
    odbridge_pooled_connection *pooled;
    odbridge_xa_resource *resource;
    odbridge_connection *connection;
    int32_t number;
    bool same;
    memcpy(xid.data, name, strlen(name));
    FAILS("", data_source_get_xa_connection_as, source, "nobody", "wrong", &physical);
    OK(data_source_get_xa_connection, source, &physical);
    OK(xa_connection_get_xa_resource, physical, &resource);
    REFUSED(ODBRIDGE_XAER_INVAL, xa_resource_start, resource, &xid, ODBRIDGE_TMNOFLAGS);
    REFUSED(ODBRIDGE_XAER_INVAL, xa_resource_start, resource, NULL, ODBRIDGE_TMNOFLAGS);
    xid.bqual_length = 2;
    xid.data[xid.gtrid_length + 1] = 0xff;
    OK(xa_resource_set_transaction_timeout, resource, 600);
    OK(xa_resource_get_transaction_timeout, resource, &number);
    OK(xa_resource_is_same_rm, resource, resource, &same);
    CHECK(number == 600 && same);

    OK(xa_resource_start, resource, &xid, ODBRIDGE_TMNOFLAGS);
    OK(xa_resource_end, resource, &xid, ODBRIDGE_TMSUSPEND);
    OK(xa_resource_start, resource, &xid, ODBRIDGE_TMRESUME);
    OK(xa_connection_get_connection, physical, &connection);
    run(connection, "INSERT INTO t VALUES (1)");
    REFUSED(ODBRIDGE_XAER_PROTO, xa_resource_prepare, resource, &xid, &number);
    OK(xa_resource_end, resource, &xid, ODBRIDGE_TMSUCCESS);
    OK(xa_resource_prepare, resource, &xid, &number);
    CHECK(number == ODBRIDGE_XA_OK && is_prepared(resource, &xid));
    OK(xa_resource_commit, resource, &xid, false);
    CHECK(!is_prepared(resource, &xid));
    REFUSED(ODBRIDGE_XAER_NOTA, xa_resource_forget, resource, &xid);

    OK(xa_resource_start, resource, &xid, ODBRIDGE_TMNOFLAGS);
    OK(xa_connection_get_pooled_connection, physical, &pooled);
    OK(pooled_connection_get_connection, pooled, &connection);
    run(connection, "INSERT INTO t VALUES (2)");
    OK(xa_resource_end, resource, &xid, ODBRIDGE_TMFAIL);
    REFUSED(ODBRIDGE_XA_RBROLLBACK, xa_resource_start, resource, &xid, ODBRIDGE_TMJOIN);
    OK(xa_resource_rollback, resource, &xid);
    OK(xa_connection_close, physical);
    REFUSED(ODBRIDGE_XAER_RMFAIL, xa_resource_start, resource, &xid, ODBRIDGE_TMNOFLAGS);
    odbridge_pooled_connection_free(pooled);
    odbridge_xa_connection_free(physical);
    odbridge_xa_resource_free(resource);
}

static odbridge_global_transaction *on_both(odbridge_coordinator *coordinator, const char *sql) {
    odbridge_global_transaction *transaction;
    odbridge_connection *connection;
    OK(coordinator_begin, coordinator, &transaction);
    OK(global_transaction_get_connection, transaction, "first", &connection);
    run(connection, sql);
    OK(global_transaction_get_connection, transaction, "second", &connection);
    run(connection, sql);
    return transaction;
}

int main(int argc, char **argv) {
    odbridge_data_source *sources[3];
    odbridge_coordinator *coordinator;
    odbridge_global_transaction *transaction;
    int32_t committed = -1, running = -1;
    const char *id;
    bool pending = true;
    CHECK(argc == 5);
    for (int i = 0; i < 3; i++) OK(data_source_new, argv[2 + i], &sources[i]);
    branches(argv[1], sources[1]);

    OK(coordinator_new, argv[1], sources[0], &coordinator);
    OK(coordinator_add_resource, coordinator, "first", sources[1]);
    OK(coordinator_add_resource, coordinator, "second", sources[2]);
    for (int i = 0; i < 3; i++) odbridge_data_source_free(sources[i]);
    odbridge_global_transaction_free(on_both(coordinator, "INSERT INTO t VALUES (3)"));
    transaction = on_both(coordinator, "INSERT INTO t VALUES (4)");
    OK(global_transaction_rollback, transaction);
    FAILS("has ended", global_transaction_commit, transaction, NULL);
    odbridge_global_transaction_free(transaction);
    transaction = on_both(coordinator, "INSERT INTO t VALUES (5)");
    OK(global_transaction_commit, transaction, &pending);
    OK(global_transaction_get_id, transaction, &id);
    CHECK(!pending && strstr(id, argv[1]) == id);
    odbridge_global_transaction_free(transaction);
    OK(coordinator_recover, coordinator, &committed, NULL, &running);
    CHECK(committed == 0 && running == 0);
    odbridge_coordinator_free(coordinator);
    return 0;
}
