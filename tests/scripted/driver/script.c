/* The script, the log, and the faults that the script asks for. */
#include "driver.h"
#include <stdarg.h>
#include <unistd.h>

void read_script(Connection *connection, const char *text) {
    while (strchr(text, '=') && connection->keys < MOST_KEYS) {
        size_t size = strcspn(text, "=");
        char *value = calloc(strlen(text) + 1, 1), *end = value;
        connection->script[connection->keys].key = strndup(text, size);
        connection->script[connection->keys++].value = value;
        text += size + 1;
        if (*text == '{')
            for (text++; *text && (*text != '}' || *++text == '}');) *end++ = *text++;
        while (*text && *text != ';') *end++ = *text++;
        text += strspn(text, "; ");
    }
}

const char *setting(Connection *connection, const char *key, const char *otherwise) {
    for (int at = 0; connection && at < connection->keys; at++)
        if (!strcasecmp(connection->script[at].key, key)) return connection->script[at].value;
    return otherwise;
}

long number(Connection *connection, const char *key, long otherwise) {
    const char *text = setting(connection, key, NULL);
    return text ? strtol(text, NULL, 0) : otherwise;
}

/* What follows `name` in `text`, if it starts so. A function's name also stands for its wide form. */
static const char *after(const char *text, const char *name) {
    size_t size = strlen(name) - (name[strlen(name) - 1] == 'W');
    return strncmp(text, name, size) ? NULL : text + size;
}

bool lacks(Connection *connection, const char *feature) {
    for (const char *list = setting(connection, "lacks", ""); *list; list += strspn(list, ",")) {
        const char *rest = after(list, feature);
        if (rest && (!*rest || *rest == ',')) return true;
        list += strcspn(list, ",");
    }
    return false;
}

char *rewritten(Connection *connection, const char *sql) {
    char *text = strdup(sql);
    for (int at = 0; at < connection->keys; at++) {
        const char *rule = connection->script[at].value, *arrow = strstr(rule, "=>");
        if (strncasecmp(connection->script[at].key, "rewrite", 7) || !arrow) continue;
        Bytes out = {0};
        const char *rest = text, *found;
        for (; (found = memmem(rest, strlen(rest), rule, arrow - rule)); rest = found + (arrow - rule)) {
            append(&out, rest, found - rest);
            append(&out, arrow + 2, strlen(arrow + 2));
        }
        append(&out, rest, strlen(rest));
        free(text);
        text = out.data;
    }
    return text;
}

void note(Connection *connection, const char *format, ...) {
    if (!connection || !connection->log) return;
    va_list arguments;
    va_start(arguments, format);
    char *line = sqlite3_vmprintf(format, arguments);
    va_end(arguments);
    for (char *at = line; (at = strchr(at, '\n'));) *at = ' ';
    fprintf(connection->log, "%s\n", line);
    fflush(connection->log);
    sqlite3_free(line);
}

SQLRETURN report(Handle *handle, const char *state, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(handle->message, sizeof handle->message, format, arguments);
    va_end(arguments);
    memcpy(handle->state, state, sizeof handle->state);
    bool warning = !strncmp(state, "01", 2);
    handle->records = warning ? 1 : number(handle->connection, "diagnostics", 1);
    return warning ? SQL_SUCCESS_WITH_INFO : SQL_ERROR;
}

/* The application did what ODBC forbids, or what this driver has said that it cannot do. */
SQLRETURN breach(Handle *handle, const char *state, const char *what) {
    note(handle->connection, "breach %s", what);
    return report(handle, state, "%s", what);
}

/* Whether this is the call that the key's `FUNCTION:N` or `FUNCTION:N+` names. */
static bool is_chosen(Connection *connection, const char *key, const char *function, long *calls) {
    const char *rule = setting(connection, key, "");
    const char *rest = after(rule, *rule == '*' ? "*" : function);
    if (!rest || *rest != ':') return false;
    char *end;
    long chosen = strtol(rest + 1, &end, 10);
    return ++*calls == chosen || (*end == '+' && *calls > chosen);
}

SQLRETURN enter(Handle *handle, const char *function) {
    Connection *connection = handle->connection;
    handle->records = 0;
    handle->cancelled = false;
    if (!connection) return SQL_SUCCESS;
    if (lacks(connection, function)) return report(handle, "IM001", "the driver lacks %s", function);
    if (is_chosen(connection, "crash", function, &connection->calls_to_crash)) {
        /* As a driver might, it prints all that it knows. */
        printf("%s", setting(connection, "PWD", ""));
        fprintf(stderr, "%s", setting(connection, "PWD", ""));
        fflush(stdout);
        abort();
    }
    if (is_chosen(connection, "hang", function, &connection->calls_to_hang)) {
        note(connection, "hang %s", function);
        for (int waited = 0; !handle->cancelled; waited++) {
            if (waited == 60000) return breach(handle, "HYT00", "a call was never cancelled");
            usleep(1000);
        }
        return report(handle, "HY008", "%s was cancelled", function);
    }
    if (!strcmp(function, "SQLExecute")) sleep(number(connection, "slow_execute", 0));
    if (is_chosen(connection, "garble", function, &connection->calls_to_garble)) {
        note(connection, "garble %s", function);
        return 77;
    }
    bool releases = !strncmp(function, "SQLFree", 7) || !strcmp(function, "SQLDisconnect");
    if (connection->dead && !releases) return report(handle, "08S01", "scripted failure: no link");
    if (!is_chosen(connection, "fail", function, &connection->calls_to_fail)) return SQL_SUCCESS;
    const char *state = setting(connection, "state", "HY000");
    connection->dead |= !strncmp(state, "08", 2);
    note(connection, "fail %s", function);
    report(handle, state, "scripted failure of %s", function);
    return SQL_ERROR;
}
