/* SQLite's driver, which it is linked to, made as fragile at exit as a driver that uses OpenSSL.
 *
 * It has a destructor, which its first connect also registers as an exit handler. The process fails
 * if a call is running then, or starts afterwards. From the time that the file ARMED exists, each
 * call of the function that SLOW names creates the file ENTERED and takes a while; one that SILENT
 * names never returns. The name "thread" stands for cleaning up after a thread that ends. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <fcntl.h>
#include <pthread.h>
#include <sql.h>
#include <sqlext.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static atomic_int running, torn_down;
static pthread_key_t key;
static pthread_once_t first_call = PTHREAD_ONCE_INIT;

static void crash(const char *reason) {
    fputs(reason, stderr);
    _exit(70);
}

static int names(const char *variable, const char *call) {
    const char *name = getenv(variable);
    return name && !strcmp(name, call) && !access(getenv("ARMED"), F_OK);
}

static void enter(const char *call) {
    int silent = names("SILENT", call);
    if (!silent) running++;
    if (torn_down) crash("a call began after the exit handler");
    if (silent || names("SLOW", call)) {
        close(open(getenv("ENTERED"), O_CREAT | O_WRONLY, 0600));
        do usleep(200000);
        while (silent);
    }
}

__attribute__((destructor)) static void tear_down(void) {
    torn_down = 1;
    if (running) crash("the exit handler ran during a call");
    /* Time for a call that should not come. */
    usleep(50000);
}

static void after_thread(void *unused) {
    (void)unused;
    enter("thread");
    running--;
}

/* A child of fork has none of the calls. */
static void in_child(void) { running = 0; }

static void set_up(void) {
    pthread_key_create(&key, after_thread);
    pthread_atfork(NULL, NULL, in_child);
    if (!getenv("ONLY_DESTRUCTOR")) atexit(tear_down);
}

#define WRAP(name, parameters, arguments)                                        \
    SQLRETURN name parameters {                                                  \
        pthread_once(&first_call, set_up);                                       \
        pthread_setspecific(key, &key);                                          \
        enter(#name);                                                            \
        SQLRETURN code = ((__typeof__(name) *)dlsym(RTLD_NEXT, #name))arguments; \
        running--;                                                               \
        return code;                                                             \
    }

WRAP(SQLDriverConnect,
     (SQLHDBC dbc, SQLHWND window, SQLCHAR *in, SQLSMALLINT length, SQLCHAR *out,
      SQLSMALLINT capacity, SQLSMALLINT *written, SQLUSMALLINT completion),
     (dbc, window, in, length, out, capacity, written, completion))
WRAP(SQLExecDirect, (SQLHSTMT statement, SQLCHAR *sql, SQLINTEGER length), (statement, sql, length))
WRAP(SQLCancel, (SQLHSTMT statement), (statement))
WRAP(SQLDisconnect, (SQLHDBC dbc), (dbc))
