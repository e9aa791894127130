/* Properties, callbacks, sharding and the registry.
 * Usage: sources URL OTHER_URL USER PASSWORD, where t holds 1 at URL and 2 at OTHER_URL. */
#include "check.h"

static const char *user, *password;
static _Atomic int asked, released;

static void release(void *context) {
    CHECK(context != NULL);
    released++;
}

static odbridge_status credentials(void *context, odbridge_reply *reply) {
    CHECK(context == &asked);
    switch (++asked) {
        case 1: return odbridge_reply_fail(reply, "the vault is sealed");
        case 2: return ODBRIDGE_OK;
        default: return odbridge_reply_set_credentials(reply, user, password, NULL);
    }
}

static odbridge_status attribute(void *value, odbridge_reply *reply) {
    return odbridge_reply_set_value(reply, value, NULL);
}

static odbridge_status resolve(void *context, const odbridge_sharding_key *key,
                               const odbridge_sharding_key *super_key, odbridge_reply *reply) {
    odbridge_data_source **shards = context;
    odbridge_value *subkey;
    int64_t number;
    if (super_key) return odbridge_reply_fail(reply, "there are no groups");
    OK(sharding_key_get_subkey, key, 1, &subkey);
    OK(value_get_long, subkey, &number);
    odbridge_value_free(subkey);
    return number > 2 ? ODBRIDGE_OK : odbridge_reply_set_shard(reply, shards[number - 1], NULL);
}

static int64_t number_at(odbridge_connection *connection) {
    odbridge_statement *statement;
    odbridge_result_set *rows;
    int64_t number;
    bool found;
    OK(connection_create_statement, connection, &statement);
    OK(statement_execute_query, statement, "SELECT a FROM t", &rows);
    OK(result_set_next, rows, &found);
    OK(result_set_get_long, rows, 1, &number);
    odbridge_result_set_free(rows);
    odbridge_statement_free(statement);
    return number;
}

static int64_t number_of(const odbridge_data_source *source) {
    odbridge_connection *connection;
    OK(data_source_get_connection, source, &connection);
    int64_t number = number_at(connection);
    odbridge_connection_free(connection);
    return number;
}

static odbridge_sharding_key *key_of(int64_t number) {
    odbridge_sharding_key_builder *builder;
    odbridge_sharding_key *key;
    odbridge_value *value;
    OK(sharding_key_builder_new, &builder);
    FAILS("at least one", sharding_key_builder_build, builder, &key);
    FAILS("NULL", sharding_key_builder_subkey, builder, NULL, ODBRIDGE_TYPES_BIGINT);
    OK(value_new_long, number, &value);
    OK(sharding_key_builder_subkey, builder, value, ODBRIDGE_TYPES_BIGINT);
    OK(sharding_key_builder_build, builder, &key);
    odbridge_value_free(value);
    odbridge_sharding_key_builder_free(builder);
    return key;
}

#define ROUND_TRIP(property, value)                     \
    OK(data_source_set_##property, source, value);      \
    OK(data_source_get_##property, source, &text);      \
    CHECK(strcmp(text, value) == 0);                    \
    OK(data_source_set_##property, source, NULL);       \
    OK(data_source_get_##property, source, &text);      \
    CHECK(text == NULL)

static void properties(odbridge_data_source *source) {
    odbridge_connection *connection;
    odbridge_value *token, *seconds;
    const char *text;
    int32_t port;
    ROUND_TRIP(data_source_name, "shop");
    ROUND_TRIP(description, "Café");
    ROUND_TRIP(database_name, "a;b");
    ROUND_TRIP(server_name, "127.0.0.1");
    ROUND_TRIP(role_name, "clerk");
    ROUND_TRIP(user, "ada");
    ROUND_TRIP(network_protocol, "unix");
    FAILS("tcp or unix", data_source_set_network_protocol, source, "ipx");
    FAILS("not a port", data_source_set_port_number, source, 65536);
    OK(data_source_set_port_number, source, 65535);
    OK(data_source_get_port_number, source, &port);
    CHECK(port == 65535);
    OK(data_source_set_port_number, source, 0);
    OK(data_source_set_password, source, "outdated");
    OK(data_source_set_property, source, "odbridge.memory_budget", "much");
    FAILS("memory_budget", data_source_get_connection, source, &connection);
    OK(data_source_set_property, source, "odbridge.memory_budget", "4096");

    FAILS("`callback` is NULL", data_source_set_credentials_callback, source, NULL, &asked, release);
    CHECK(released == 1);
    OK(data_source_set_credentials_callback, source, credentials, &asked, release);
    FAILS("the vault is sealed", data_source_get_connection, source, &connection);
    FAILS("no credentials", data_source_get_connection, source, &connection);
    CHECK(number_of(source) == 1 && asked == 3);

    const int32_t connection_timeout = 113;
    OK(value_new_access_token, "secret", &token);
    OK(value_new_long, 60, &seconds);
    FAILS("takes an integer", data_source_set_attribute, source, connection_timeout, token);
    FAILS("integer, text or bytes", data_source_set_attribute, source, connection_timeout, NULL);
    OK(data_source_set_attribute_callback, source, connection_timeout, attribute, token, release);
    FAILS("takes an integer", data_source_get_connection, source, &connection);
    OK(data_source_set_attribute, source, connection_timeout, seconds);
    FAILS("access token", data_source_set_attribute, source, 1256, seconds);
    FAILS("takes text", data_source_set_attribute_unchecked, source, 109, seconds);
    OK(data_source_set_attribute_unchecked, source, 1256, seconds);
    CHECK(released == 2);
    odbridge_value_free(token);
    odbridge_value_free(seconds);
}

static void sharding(odbridge_data_source **shards) {
    odbridge_sharding_key *keys[] = {key_of(1), key_of(2), key_of(3), key_of(1)};
    odbridge_connection_builder *builder;
    odbridge_data_source *sharded;
    odbridge_connection *connection;
    int32_t count, type;
    bool flag;
    OK(sharding_key_equals, keys[0], keys[3], &flag);
    OK(sharding_key_get_subkey_count, keys[0], &count);
    OK(sharding_key_get_subkey_type, keys[0], 1, &type);
    CHECK(flag && count == 1 && type == ODBRIDGE_TYPES_BIGINT);

    OK(sharded_data_source_new, resolve, shards, release, shards[0], &sharded);
    FAILS("not one that has properties", data_source_set_user, sharded, "ada");
    CHECK(number_of(sharded) == 1);
    OK(data_source_create_connection_builder, sharded, &builder);
    odbridge_data_source_free(sharded);
    OK(connection_builder_sharding_key, builder, keys[1]);
    OK(connection_builder_super_sharding_key, builder, keys[0]);
    FAILS("there are no groups", connection_builder_build, builder, &connection);
    OK(connection_builder_super_sharding_key, builder, NULL);
    OK(connection_builder_password, builder, password);
    FAILS("without a user", connection_builder_build, builder, &connection);
    OK(connection_builder_user, builder, user);
    OK(connection_builder_build, builder, &connection);
    odbridge_connection_builder_free(builder);
    CHECK(number_at(connection) == 2);

    FAILS("key", connection_set_sharding_key, connection, keys[2], NULL);
    OK(connection_set_sharding_key_if_valid, connection, keys[2], NULL, 0, &flag);
    CHECK(!flag && number_at(connection) == 2);
    OK(connection_set_sharding_key, connection, keys[0], NULL);
    CHECK(number_at(connection) == 1 && released == 2);
    odbridge_connection_free(connection);
    CHECK(released == 3);
    for (int i = 0; i < 4; i++) odbridge_sharding_key_free(keys[i]);
}

static void registry(odbridge_data_source **shards) {
    odbridge_data_source *found;
    odbridge_name_list *names;
    const char *name;
    int32_t count;
    OK(registry_bind, "shop", shards[0]);
    FAILS("shop", registry_bind, "shop", shards[1]);
    OK(registry_rebind, "shop", shards[1]);
    OK(registry_lookup, "shop", &found);
    CHECK(number_of(found) == 2);
    odbridge_data_source_free(found);
    FAILS("line 2", registry_load_text, "version = 1\ncolour = 2", NULL);
    FAILS("missing.toml", registry_load_file, "missing.toml", NULL);
    OK(registry_load_text, "version = 1\n[data_sources.more]\ndata_source_name = 'a'", &names);
    OK(name_list_get, names, 1, &name);
    CHECK(strcmp(name, "more") == 0);
    odbridge_name_list_free(names);
    OK(registry_unbind, "shop");
    FAILS("more", registry_lookup, "shop", &found);
    OK(registry_list, &names);
    OK(name_list_get_count, names, &count);
    CHECK(count == 1);
    odbridge_name_list_free(names);
}

int main(int argc, char **argv) {
    odbridge_data_source *shards[2];
    CHECK(argc == 5);
    user = argv[3];
    password = argv[4];
    OK(data_source_new, argv[1], &shards[0]);
    OK(data_source_new, argv[2], &shards[1]);
    properties(shards[0]);
    sharding(shards);
    registry(shards);
    odbridge_data_source_free(shards[0]);
    odbridge_data_source_free(shards[1]);
    CHECK(released == 4);
    return 0;
}
