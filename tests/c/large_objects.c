/* Streams and large objects, as only a C caller can use them. Usage: large_objects URL */
#define _POSIX_C_SOURCE 200809L
#include "check.h"

#include <signal.h>
#include <sys/resource.h>

enum { CHARACTERS = 2500000 };

/* Gives `left` bytes of "é" repeated, in odd pieces, and then `last` in place of a count. */
struct source {
    size_t left;
    int64_t last;
};

static int64_t supply(void *context, void *buffer, size_t capacity) {
    struct source *source = context;
    size_t count = 0;
    for (; count < capacity && count < 999 && source->left; count++)
        ((char *)buffer)[count] = "é"[source->left-- % 2];
    return count ? (int64_t)count : source->last;
}

static void bad_sources(odbridge_statement *insert) {
    int64_t count;
    FAILS("returned -7", statement_set_binary_stream, insert, 1, supply, &(struct source){4, -7}, -1);
    FAILS("overran", statement_set_binary_stream, insert, 1, supply, &(struct source){4, 1 << 30}, -1);
    FAILS("2 of its stated 3", statement_set_character_stream, insert, 1, supply, &(struct source){4, 0}, 3);
    FAILS("not valid UTF-8", statement_set_character_stream, insert, 1, supply, &(struct source){3, 0}, -1);
    FAILS("negative", statement_set_binary_stream, insert, 1, supply, &(struct source){4, 0}, -2);
    FAILS("not set", statement_execute_update, insert, NULL, &count);
}

/* The source fits in memory, and so does the object with the first pieces of it. */
static void full_folder(odbridge_connection *connection) {
    enum { SIZE = 800000 };
    odbridge_blob *blob;
    odbridge_clob *clob;
    struct rlimit limit;
    int64_t length;

    OK(connection_create_blob, connection, &blob);
    OK(connection_create_clob, connection, &clob);
    OK(blob_set_binary_stream, blob, 1, supply, &(struct source){SIZE, 0});
    OK(clob_set_character_stream, clob, 1, supply, &(struct source){SIZE, 0});
    signal(SIGXFSZ, SIG_IGN);
    CHECK(!getrlimit(RLIMIT_FSIZE, &limit));
    CHECK(!setrlimit(RLIMIT_FSIZE, &(struct rlimit){4096, limit.rlim_max}));
    FAILS("temporary file", blob_set_binary_stream, blob, SIZE, supply, &(struct source){SIZE, 0});
    FAILS("temporary file", clob_set_character_stream, clob, SIZE / 2, supply, &(struct source){SIZE, 0});
    CHECK(!setrlimit(RLIMIT_FSIZE, &limit));
    OK(blob_length, blob, &length);
    CHECK(length == SIZE);
    OK(clob_length, clob, &length);
    CHECK(length == SIZE / 2);
    odbridge_blob_free(blob);
    odbridge_clob_free(clob);
}

int main(int argc, char **argv) {
    odbridge_connection *connection;
    odbridge_statement *statement, *insert;
    odbridge_result_set *rows;
    odbridge_stream *stream;
    odbridge_clob *clob;
    struct source source = {2 * CHARACTERS, 0};
    int64_t count;
    size_t size, total = 0;
    const char *text;
    char piece[7001];
    bool found;

    CHECK(argc == 2);
    OK(connect, argv[1], NULL, NULL, &connection);
    full_folder(connection);
    OK(connection_create_statement, connection, &statement);
    OK(statement_execute_update, statement, "CREATE TABLE t (words TEXT)", &count);
    OK(connection_prepare_statement, connection, "INSERT INTO t VALUES (?)", &insert);
    OK(statement_set_character_stream, insert, 1, supply, &source, ODBRIDGE_UNKNOWN_LENGTH);
    OK(statement_execute_update, insert, NULL, &count);
    bad_sources(insert);

    OK(statement_execute_query, statement, "SELECT words FROM t", &rows);
    OK(result_set_next, rows, &found);
    OK(result_set_get_string, rows, 1, &text, &size);
    CHECK(size == 2 * CHARACTERS && strlen(text) == size);
    OK(result_set_get_character_stream, rows, 1, &stream);
    OK(result_set_get_clob_by_label, rows, "words", &clob);
    odbridge_result_set_free(rows);
    odbridge_statement_free(insert);
    odbridge_statement_free(statement);
    odbridge_connection_free(connection);

    FAILS("`buffer` is NULL", stream_read, stream, NULL, 1, &size);
    FAILS("positive", stream_read, stream, piece, 0, &size);
    do {
        OK(stream_read, stream, piece, sizeof piece, &size);
        for (size_t at = 0; at < size; at++) CHECK(piece[at] == "é"[total++ % 2]);
    } while (size);
    CHECK(total == 2 * CHARACTERS);
    odbridge_stream_free(stream);

    FAILS("returned -1", clob_set_character_stream, clob, CHARACTERS + 1, supply, &(struct source){4, -1});
    OK(clob_get_sub_string, clob, CHARACTERS - 1, 9, &text, NULL);
    CHECK(!strcmp(text, "éé"));
    odbridge_clob_free(clob);
    FAILS("has been freed", clob_length, clob, &count);
    return 0;
}
