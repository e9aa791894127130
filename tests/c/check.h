/* Assertions for program.c. Each ends the program, and names the line. */
#include <odbridge.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static odbridge_error *error;

#define CHECK(condition) check(condition, #condition, __LINE__)
#define OK(function, ...) \
    check(odbridge_##function(__VA_ARGS__, &error) == ODBRIDGE_OK && !error, #function, __LINE__)
/* The call fails, and its message has `words` in it. */
#define FAILS(words, function, ...) \
    check(failed(odbridge_##function(__VA_ARGS__, &error), words), #function, __LINE__)

static void check(bool holds, const char *what, int line) {
    if (holds) return;
    fprintf(stderr, "line %d: %s: %s\n", line, what, error ? odbridge_error_message(error) : "");
    exit(1);
}

static void forget_error(void) {
    odbridge_error_free(error);
    error = NULL;
}

static bool failed(odbridge_status status, const char *words) {
    if (status == ODBRIDGE_OK || !error || !strstr(odbridge_error_message(error), words))
        return false;
    forget_error();
    return true;
}
