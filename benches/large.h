/* What raw_large.c and bridge_large.c share: the value, its hash, and the report. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { MEGABYTE = 1000000, PIECE = 1 << 20 };

struct tally {
    uint64_t bytes, hash;
};

static struct tally written, read_back;
static uint64_t total;
static unsigned char piece[PIECE];

static _Noreturn void fail(const char *why) {
    fprintf(stderr, "%s\n", why);
    exit(1);
}

/* FNV-1a. */
static void count(struct tally *tally, const unsigned char *bytes, size_t size) {
    for (size_t at = 0; at < size; at++) tally->hash = (tally->hash ^ bytes[at]) * 0x100000001b3;
    tally->bytes += size;
}

/* Makes the next bytes of the value, and returns how many; 0 at its end. */
static size_t generate(unsigned char *bytes, size_t capacity) {
    size_t size = total - written.bytes < capacity ? total - written.bytes : capacity;
    for (size_t at = 0; at < size; at++) bytes[at] = (written.bytes + at) * 0x9e3779b97f4a7c15 >> 56;
    count(&written, bytes, size);
    return size;
}

/* Times `work`, and prints the megabytes that came back as the checksum. */
static int measure(const char *mode, const char *megabytes, void (*work)(void)) {
    struct timespec start, end;
    total = strtoull(megabytes, NULL, 10) * MEGABYTE;
    clock_gettime(CLOCK_MONOTONIC, &start);
    work();
    clock_gettime(CLOCK_MONOTONIC, &end);
    if (read_back.bytes != total || read_back.hash != written.hash) fail("another value came back");
    double seconds = end.tv_sec - start.tv_sec + (end.tv_nsec - start.tv_nsec) / 1e9;
    printf("%s %.4f %llu\n", mode, seconds, (unsigned long long)(read_back.bytes / MEGABYTE));
    return 0;
}
