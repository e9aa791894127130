/* One long value through the bridge's streams.
 *   bridge_large URL large MEGABYTES      prints: large seconds megabytes
 */
#include <odbridge.h>

#include "large.h"

#define CALL(function, ...) \
    (odbridge_##function(__VA_ARGS__, &error) == ODBRIDGE_OK ? (void)0 : fail(odbridge_error_message(error)))

static odbridge_error *error;
static odbridge_connection *connection;

static int64_t supply(void *context, void *buffer, size_t capacity) {
    (void)context;
    return generate(buffer, capacity);
}

static void round_trip(void) {
    odbridge_statement *statement;
    odbridge_result_set *rows;
    odbridge_stream *stream;
    int64_t inserted;
    size_t size;
    bool found;
    CALL(connection_prepare_statement, connection, "INSERT INTO bench VALUES (?)", &statement);
    CALL(statement_set_binary_stream, statement, 1, supply, NULL, total);
    CALL(statement_execute_update, statement, NULL, &inserted);
    odbridge_statement_free(statement);

    CALL(connection_create_statement, connection, &statement);
    CALL(statement_execute_query, statement, "SELECT data FROM bench", &rows);
    CALL(result_set_next, rows, &found);
    CALL(result_set_get_binary_stream, rows, 1, &stream);
    do {
        CALL(stream_read, stream, piece, PIECE, &size);
        count(&read_back, piece, size);
    } while (size);
}

int main(int argc, char **argv) {
    if (argc != 4) fail("usage: bridge_large URL large MEGABYTES");
    CALL(connect, argv[1], NULL, NULL, &connection);
    return measure(argv[2], argv[3], round_trip);
}
