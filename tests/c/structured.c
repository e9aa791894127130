/* Arrays and structs, by element and attribute. Usage: structured POSTGRESQL_URL */
#include "check.h"

static odbridge_connection *connection;

static void run(const char *sql) {
    odbridge_statement *statement;
    bool has_rows;
    OK(connection_create_statement, connection, &statement);
    OK(statement_execute, statement, sql, &has_rows);
    odbridge_statement_free(statement);
}

/* Frees the value. */
static bool shows(odbridge_value *value, const char *expected) {
    const char *text;
    OK(value_get_string, value, &text, NULL);
    bool same = !strcmp(text, expected);
    odbridge_value_free(value);
    return same;
}

static odbridge_array *new_tags(void) {
    odbridge_value *first;
    odbridge_array *tags;
    OK(value_new_string, "a", 1, &first);
    const odbridge_value *elements[] = {first, NULL};
    OK(connection_create_array_of, connection, "text", elements, 2, &tags);
    odbridge_value_free(first);
    FAILS("entry 1 of `elements`", connection_create_array_of, connection, "text", elements, 2, &tags);
    FAILS("`elements` is NULL", array_new, NULL, 1, &tags);
    FAILS("no_such_type", connection_create_array_of, connection, "no_such_type", NULL, 0, &tags);
    return tags;
}

static odbridge_value *new_item(int64_t number, const odbridge_array *tags) {
    odbridge_value *count, *list, *value;
    odbridge_struct *item;
    OK(value_new_long, number, &count);
    OK(value_new_array, tags, &list);
    const odbridge_value *attributes[] = {count, list};
    FAILS("item", connection_create_struct, connection, "item", attributes, 1, &item);
    OK(connection_create_struct, connection, "item", attributes, 2, &item);
    OK(value_new_struct, item, &value);
    odbridge_value_free(count);
    odbridge_value_free(list);
    odbridge_struct_free(item);
    return value;
}

static void insert(const odbridge_array *tags) {
    odbridge_statement *statement;
    odbridge_value *item = new_item(2, tags);
    bool has_rows;
    OK(connection_prepare_statement, connection, "INSERT INTO t VALUES (1, ?, ?)", &statement);
    OK(statement_set_object, statement, 1, item);
    FAILS("another type", statement_set_array, statement, 2, (odbridge_array *)item);
    OK(statement_set_array, statement, 2, tags);
    odbridge_value_free(item);
    OK(statement_execute, statement, NULL, &has_rows);
    odbridge_statement_free(statement);
}

static odbridge_array *call(const odbridge_array *tags) {
    odbridge_statement *statement;
    odbridge_array *doubled;
    bool has_rows;
    OK(connection_prepare_call, connection, "{call twice(?)}", &statement);
    OK(statement_set_array_by_name, statement, "list", tags);
    OK(statement_register_out_parameter, statement, 1, ODBRIDGE_TYPES_ARRAY);
    OK(statement_execute, statement, NULL, &has_rows);
    OK(statement_get_array_by_name, statement, "list", &doubled);
    odbridge_statement_free(statement);
    return doubled;
}

/* Gives the item that the row had. */
static odbridge_struct *update(const odbridge_array *tags) {
    odbridge_statement_options *options;
    odbridge_statement *statement;
    odbridge_result_set *rows;
    odbridge_value *before, *after = new_item(3, tags);
    odbridge_struct *item;
    odbridge_array *list;
    bool has_row;
    OK(statement_options_new, &options);
    OK(statement_options_set_concurrency, options, ODBRIDGE_CONCUR_UPDATABLE);
    OK(connection_create_statement_with, connection, options, &statement);
    OK(statement_execute_query, statement, "SELECT id, item, tags FROM t", &rows);
    OK(result_set_next, rows, &has_row);
    OK(result_set_get_object, rows, 2, &before);
    FAILS("ARRAY", value_get_array, before, &list);
    OK(value_get_struct, before, &item);
    OK(result_set_update_object, rows, 2, after);
    OK(result_set_update_array_by_label, rows, "tags", NULL);
    OK(result_set_update_row, rows);
    OK(result_set_get_array, rows, 3, &list);
    CHECK(!list);
    odbridge_value_free(before);
    odbridge_value_free(after);
    odbridge_result_set_free(rows);
    odbridge_statement_free(statement);
    odbridge_statement_options_free(options);
    return item;
}

static void read_struct(odbridge_struct *item) {
    const char *type, *name;
    int32_t count;
    odbridge_value *value;
    OK(struct_get_sql_type_name, item, &type);
    OK(struct_get_attribute_name, item, 2, &name);
    OK(struct_get_attribute_count, item, &count);
    CHECK(!strcmp(type, "public.item") && !strcmp(name, "tags") && count == 2);
    OK(struct_get_attribute, item, 1, &value);
    CHECK(shows(value, "2"));
    FAILS("index 0", struct_get_attribute, item, 0, &value);
    FAILS("index 3", struct_get_attribute_name, item, 3, &name);
    odbridge_struct_free(item);
    FAILS("has been freed", struct_get_attribute_count, item, &count);
}

static void read_array(odbridge_array *doubled) {
    int64_t length;
    int32_t first;
    odbridge_value *value;
    odbridge_array *slice;
    OK(array_get_length, doubled, &length);
    OK(array_get_lower_bound, doubled, &first);
    CHECK(length == 4 && first == 1);
    FAILS("no element 0", array_get_element, doubled, 0, &value);
    FAILS("no element 5", array_get_element, doubled, 5, &value);
    OK(array_get_slice, doubled, 2, 2, &slice);
    OK(array_close, doubled);
    FAILS("freed", array_get_length, doubled, &length);
    odbridge_array_free(doubled);
    OK(array_get_element, slice, 1, &value);
    CHECK(!value);
    OK(array_get_element, slice, 2, &value);
    odbridge_array_free(slice);
    CHECK(shows(value, "a"));
}

int main(int argc, char **argv) {
    OK(connect, argc > 1 ? argv[1] : NULL, NULL, NULL, &connection);
    run("CREATE TYPE item AS (count INTEGER, tags TEXT[])");
    run("CREATE TABLE t (id INTEGER PRIMARY KEY, item item, tags TEXT[])");
    run("CREATE PROCEDURE twice(INOUT list TEXT[]) LANGUAGE sql AS 'SELECT list || list'");
    odbridge_array *tags = new_tags();
    insert(tags);
    odbridge_array *doubled = call(tags);
    odbridge_struct *item = update(tags);
    odbridge_array_free(tags);
    /* Both outlive the connection. */
    OK(connection_close, connection);
    odbridge_connection_free(connection);
    read_struct(item);
    read_array(doubled);
    return 0;
}
