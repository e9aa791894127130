/* A coffee shop's week: a batch, a transaction that commits, one that rolls back, and a report.
 *
 * `coffee_shop [URL]` prints the same on every database.
 * It creates the table coffees, and drops it at the end.
 */
#include <inttypes.h>
#include <odbridge.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

struct coffee {
    const char *name;
    double price;
    int32_t stock;
};

struct order_line {
    const char *name;
    int32_t bags;
};

static const struct coffee menu[] = {
    {"Colombian", 7.99, 200},
    {"Espresso", 9.99, 80},
    {"French Roast", 8.99, 150},
    {"Café de Olla ☕", 10.49, 40},
};

static odbridge_error *error;

static void check(odbridge_status status) {
    if (status == ODBRIDGE_OK) return;
    fprintf(stderr, "%s (SQLSTATE %s)\n", odbridge_error_message(error), odbridge_error_sql_state(error));
    odbridge_error_free(error);
    exit(EXIT_FAILURE);
}

static void execute(odbridge_connection *connection, const char *sql) {
    odbridge_statement *statement;
    check(odbridge_connection_create_statement(connection, &statement, &error));
    check(odbridge_statement_execute_update(statement, sql, NULL, &error));
    odbridge_statement_free(statement);
}

static odbridge_result_set *query(odbridge_connection *connection, const char *sql) {
    odbridge_statement *statement;
    odbridge_result_set *rows;
    check(odbridge_connection_create_statement(connection, &statement, &error));
    check(odbridge_statement_execute_query(statement, sql, &rows, &error));
    odbridge_statement_free(statement); /* Handles are freed in any order: rows stays usable. */
    return rows;
}

static bool next(odbridge_result_set *rows) {
    bool has_row;
    check(odbridge_result_set_next(rows, &has_row, &error));
    return has_row;
}

static void stock_the_shelves(odbridge_connection *connection) {
    execute(connection, "CREATE TABLE coffees (name VARCHAR(32) PRIMARY KEY, price DECIMAL(10, 2) NOT NULL,"
                        " stock INTEGER NOT NULL CHECK (stock >= 0), sold INTEGER NOT NULL,"
                        " last_sale TIMESTAMP NULL)");
    odbridge_statement *insert;
    check(odbridge_connection_prepare_statement(connection, "INSERT INTO coffees VALUES (?, ?, ?, 0, NULL)",
                                                &insert, &error));
    for (size_t i = 0; i < COUNT(menu); i++) {
        check(odbridge_statement_set_string(insert, 1, menu[i].name, strlen(menu[i].name), &error));
        check(odbridge_statement_set_double(insert, 2, menu[i].price, &error));
        check(odbridge_statement_set_int(insert, 3, menu[i].stock, &error));
        check(odbridge_statement_add_batch(insert, NULL, &error));
    }
    const int64_t *counts;
    size_t length;
    int64_t stocked = 0;
    check(odbridge_statement_execute_batch(insert, &counts, &length, &error));
    for (size_t i = 0; i < length; i++) stocked += counts[i];
    printf("Stocked %" PRId64 " coffees.\n", stocked);
    odbridge_statement_free(insert);
}

/* Returns false if the stock is too low. */
static bool take_from_stock(odbridge_statement *update, struct order_line line) {
    check(odbridge_statement_set_int(update, 1, line.bags, &error));
    check(odbridge_statement_set_int(update, 2, line.bags, &error));
    check(odbridge_statement_set_string(update, 4, line.name, strlen(line.name), &error));
    odbridge_status status = odbridge_statement_execute_update(update, NULL, NULL, &error);
    /* Class 23 is a broken constraint, on every database. */
    if (status != ODBRIDGE_OK && strncmp(odbridge_error_sql_state(error), "23", 2) == 0) {
        odbridge_error_free(error);
        return false;
    }
    check(status);
    return true;
}

/* Fills the whole order or none of it. */
static void sell(odbridge_connection *connection, odbridge_timestamp when, const struct order_line *order,
                 size_t lines) {
    odbridge_statement *update;
    check(odbridge_connection_set_auto_commit(connection, false, &error));
    check(odbridge_connection_prepare_statement(
        connection, "UPDATE coffees SET stock = stock - ?, sold = sold + ?, last_sale = ? WHERE name = ?",
        &update, &error));
    check(odbridge_statement_set_timestamp(update, 3, &when, &error));

    size_t filled = 0;
    int32_t bags = 0;
    while (filled < lines && take_from_stock(update, order[filled])) bags += order[filled++].bags;
    if (filled == lines) {
        check(odbridge_connection_commit(connection, &error));
        printf("Sold %" PRId32 " bags.\n", bags);
    } else {
        check(odbridge_connection_rollback(connection, &error));
        printf("Not enough %s for %" PRId32 " bags: the order is rolled back.\n", order[filled].name,
               order[filled].bags);
    }
    odbridge_statement_free(update);
    check(odbridge_connection_set_auto_commit(connection, true, &error));
}

static void print_coffee(odbridge_result_set *rows) {
    const char *name;
    size_t length;
    double price;
    int32_t stock, sold;
    odbridge_timestamp when;
    bool never_sold;
    check(odbridge_result_set_get_string(rows, 1, &name, &length, &error));
    check(odbridge_result_set_get_double(rows, 2, &price, &error));
    check(odbridge_result_set_get_int(rows, 3, &stock, &error));
    check(odbridge_result_set_get_int(rows, 4, &sold, &error));
    check(odbridge_result_set_get_timestamp(rows, 5, &when, &error));
    check(odbridge_result_set_was_null(rows, &never_sold, &error));

    char last_sale[32] = "never";
    if (!never_sold) {
        snprintf(last_sale, sizeof last_sale, "%04" PRId32 "-%02d-%02d %02d:%02d", when.year, when.month,
                 when.day, when.hour, when.minute);
    }
    printf("%5.2f  %5" PRId32 "  %4" PRId32 "  %-16s  %s\n", price, stock, sold, last_sale, name);
}

static void report(odbridge_connection *connection) {
    puts("\nPrice  Stock  Sold  Last sale         Coffee");
    odbridge_result_set *rows = query(connection, "SELECT * FROM coffees ORDER BY price");
    while (next(rows)) print_coffee(rows);
    odbridge_result_set_free(rows);

    double takings = 0;
    rows = query(connection, "SELECT SUM(price * sold) FROM coffees");
    if (next(rows)) check(odbridge_result_set_get_double(rows, 1, &takings, &error));
    printf("\nTakings: %.2f\n", takings);
    odbridge_result_set_free(rows);
}

int main(int argc, char **argv) {
    const char *url = argc > 1 ? argv[1] : "jdbc:odbc:Driver=SQLite3;Database=:memory:";
    odbridge_connection *connection;
    check(odbridge_connect(url, NULL, NULL, &connection, &error));

    stock_the_shelves(connection);
    const odbridge_timestamp monday = {2031, 3, 3, 9, 30, 0, 0}, friday = {2031, 3, 7, 16, 5, 0, 0};
    sell(connection, monday, (struct order_line[]){{"Colombian", 175}, {"Café de Olla ☕", 12}}, 2);
    sell(connection, friday, (struct order_line[]){{"French Roast", 20}, {"Espresso", 500}}, 2);
    sell(connection, friday, (struct order_line[]){{"Espresso", 60}}, 1);
    report(connection);

    execute(connection, "DROP TABLE coffees");
    check(odbridge_connection_close(connection, &error));
    odbridge_connection_free(connection);
    return EXIT_SUCCESS;
}
