/* The order service of driver/shop.py in hand-written ODBC: one connection, and each statement
 * prepared and bound once.
 *   raw_orders CONNECTION_STRING orders ORDERS WARM_UPS FLAG      prints: orders seconds checksum
 */
#include <sql.h>
#include <sqlext.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { CUSTOMERS = 1000, CATEGORIES = 200, LISTED = 5, NAME = 161, AMOUNT = 24 };
static SQLHDBC connection;
static SQLHSTMT find_customer, list_products, insert_order, insert_lines, take_stock, find_order;

static SQLINTEGER customer, category, last_product, order[LISTED], product[LISTED], units[LISTED];
static char name[LISTED][NAME], price[LISTED][AMOUNT], total[AMOUNT], stored_total[AMOUNT];
static SQL_TIMESTAMP_STRUCT placed, stored_placed;
static SQLLEN name_length[LISTED], price_length[LISTED], total_length;
static SQLULEN listed;

static _Noreturn void fail(const char *why) {
    fprintf(stderr, "%s\n", why);
    exit(1);
}

/* A null statement stands for the connection. */
static void check(SQLHSTMT statement, SQLRETURN code) {
    if (SQL_SUCCEEDED(code)) return;
    SQLCHAR state[6], message[512] = "ODBC failed without a message";
    if (statement) SQLGetDiagRec(SQL_HANDLE_STMT, statement, 1, state, NULL, message, sizeof message, NULL);
    else SQLGetDiagRec(SQL_HANDLE_DBC, connection, 1, state, NULL, message, sizeof message, NULL);
    fail((char *)message);
}

#define CALL(function, statement, ...) check(statement, function(statement, __VA_ARGS__))

static SQLHSTMT prepare(const char *sql) {
    SQLHSTMT statement;
    check(NULL, SQLAllocHandle(SQL_HANDLE_STMT, connection, &statement));
    CALL(SQLPrepare, statement, (SQLCHAR *)sql, SQL_NTS);
    return statement;
}

static void bind_integer(SQLHSTMT statement, int number, SQLINTEGER *value) {
    CALL(SQLBindParameter, statement, number, SQL_PARAM_INPUT, SQL_C_SLONG, SQL_INTEGER, 0, 0, value, 0, NULL);
}

static void bind_amount(SQLHSTMT statement, int number, char *text, SQLLEN *length) {
    CALL(SQLBindParameter, statement, number, SQL_PARAM_INPUT, SQL_C_CHAR, SQL_DECIMAL, 12, 2, text, AMOUNT, length);
}

static void prepare_queries(void) {
    find_customer = prepare("SELECT name FROM customers WHERE id = ?");
    bind_integer(find_customer, 1, &customer);
    CALL(SQLBindCol, find_customer, 1, SQL_C_CHAR, name, NAME, name_length);

    list_products = prepare("SELECT id, name, price FROM products WHERE category = ? ORDER BY id");
    bind_integer(list_products, 1, &category);
    CALL(SQLSetStmtAttr, list_products, SQL_ATTR_ROW_ARRAY_SIZE, (SQLPOINTER)LISTED, 0);
    CALL(SQLSetStmtAttr, list_products, SQL_ATTR_ROWS_FETCHED_PTR, &listed, 0);
    CALL(SQLBindCol, list_products, 1, SQL_C_SLONG, product, sizeof *product, NULL);
    CALL(SQLBindCol, list_products, 2, SQL_C_CHAR, name, NAME, name_length);
    CALL(SQLBindCol, list_products, 3, SQL_C_CHAR, price, AMOUNT, price_length);

    find_order = prepare("SELECT placed, total FROM orders WHERE id = ?");
    bind_integer(find_order, 1, order);
    CALL(SQLBindCol, find_order, 1, SQL_C_TYPE_TIMESTAMP, &stored_placed, sizeof stored_placed, NULL);
    CALL(SQLBindCol, find_order, 2, SQL_C_CHAR, stored_total, AMOUNT, NULL);
}

static void prepare_writes(void) {
    insert_order = prepare("INSERT INTO orders VALUES (?, ?, ?, ?)");
    bind_integer(insert_order, 1, order);
    bind_integer(insert_order, 2, &customer);
    CALL(SQLBindParameter, insert_order, 3, SQL_PARAM_INPUT, SQL_C_TYPE_TIMESTAMP, SQL_TYPE_TIMESTAMP, 19, 0, &placed, 0, NULL);
    bind_amount(insert_order, 4, total, &total_length);

    insert_lines = prepare("INSERT INTO order_lines VALUES (?, ?, ?, ?)");
    bind_integer(insert_lines, 1, order);
    bind_integer(insert_lines, 2, product);
    bind_integer(insert_lines, 3, units);
    bind_amount(insert_lines, 4, price[0], price_length);

    take_stock = prepare("UPDATE products SET stock = stock - ? WHERE id BETWEEN ? AND ?");
    bind_integer(take_stock, 1, units);
    bind_integer(take_stock, 2, product);
    bind_integer(take_stock, 3, &last_product);
}

static void execute(SQLHSTMT statement) { check(statement, SQLExecute(statement)); }

/* One fetch brings all the rows of each query. */
static void query(SQLHSTMT statement) {
    execute(statement);
    check(statement, SQLFetch(statement));
    CALL(SQLFreeStmt, statement, SQL_CLOSE);
}

static long cents(const char *amount) { return (long)(atof(amount) * 100 + 0.5); }

static long browse(int n) {
    customer = n % CUSTOMERS;
    category = n % CATEGORIES;
    query(find_customer);
    long sum = name_length[0];
    query(list_products);
    for (SQLULEN i = 0; i < listed; i++) sum += product[i] + name_length[i] + cents(price[i]);
    return sum;
}

/* Gives the number of products whose stock changed. */
static long place(int n) {
    long lines = 3 + n % 3, due = 0;
    for (int i = 0; i < lines; i++) {
        order[i] = n;
        units[i] = 1 + n % 4;
        due += units[i] * cents(price[i]);
    }
    last_product = product[lines - 1];
    total_length = sprintf(total, "%ld.%02ld", due / 100, due % 100);
    placed = (SQL_TIMESTAMP_STRUCT){2024, 1 + n % 12, 1 + n % 28, 12, 30, 0, 0};

    SQLLEN updated;
    check(NULL, SQLSetConnectAttr(connection, SQL_ATTR_AUTOCOMMIT, (SQLPOINTER)SQL_AUTOCOMMIT_OFF, 0));
    execute(insert_order);
    CALL(SQLSetStmtAttr, insert_lines, SQL_ATTR_PARAMSET_SIZE, (SQLPOINTER)lines, 0);
    execute(insert_lines);
    execute(take_stock);
    CALL(SQLRowCount, take_stock, &updated);
    check(NULL, SQLEndTran(SQL_HANDLE_DBC, connection, SQL_COMMIT));
    check(NULL, SQLSetConnectAttr(connection, SQL_ATTR_AUTOCOMMIT, (SQLPOINTER)SQL_AUTOCOMMIT_ON, 0));
    return updated;
}

static long serve(int first, int count) {
    long sum = 0;
    for (int n = first; n < first + count; n++) {
        sum += browse(n);
        sum += place(n);
        query(find_order);
        sum += stored_placed.day + cents(stored_total);
    }
    return sum;
}

int main(int argc, char **argv) {
    if (argc != 6) fail("usage: raw_orders CONNECTION_STRING orders ORDERS WARM_UPS FLAG");
    int orders = atoi(argv[3]);
    SQLHENV environment;
    SQLAllocHandle(SQL_HANDLE_ENV, SQL_NULL_HANDLE, &environment);
    SQLSetEnvAttr(environment, SQL_ATTR_ODBC_VERSION, (SQLPOINTER)SQL_OV_ODBC3, 0);
    SQLAllocHandle(SQL_HANDLE_DBC, environment, &connection);
    check(NULL, SQLDriverConnect(connection, NULL, (SQLCHAR *)argv[1], SQL_NTS, NULL, 0, NULL, SQL_DRIVER_NOPROMPT));
    prepare_queries();
    prepare_writes();
    serve(orders, atoi(argv[4]));

    FILE *flag = fopen(argv[5], "w");
    if (!flag || fclose(flag)) fail("the flag could not be created");
    struct timespec start, end;
    clock_gettime(CLOCK_MONOTONIC, &start);
    long sum = serve(0, orders);
    clock_gettime(CLOCK_MONOTONIC, &end);
    if (remove(argv[5])) fail("the flag could not be removed");
    printf("%s %.6f %ld\n", argv[2], end.tv_sec - start.tv_sec + (end.tv_nsec - start.tv_nsec) / 1e9, sum);
    return 0;
}
