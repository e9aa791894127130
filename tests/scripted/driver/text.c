/* Encodings, and lengths of either width. */
#include "driver.h"
#include <iconv.h>

/* Keeps a wide terminator behind the bytes. */
void append(Bytes *bytes, const void *data, size_t size) {
    bytes->data = realloc(bytes->data, bytes->size + size + 2);
    if (size) memcpy(bytes->data + bytes->size, data, size);
    bytes->size += size;
    memset(bytes->data + bytes->size, 0, 2);
}

/* The data is NULL if the text cannot be converted. */
static Bytes recode(const char *to, const char *from, const void *text, size_t size) {
    Bytes out = {0};
    if (!strcmp(to, from)) {
        append(&out, text, size);
        return out;
    }
    size_t room = size * 3;
    char *in = (char *)text, *end = out.data = calloc(room + 2, 1);
    iconv_t converter = iconv_open(to, from);
    bool failed = size && iconv(converter, &in, &size, &end, &room);
    iconv_close(converter);
    out.size = end - out.data;
    if (failed) free(out.data);
    return failed ? (Bytes){0} : out;
}

static const char *charset(Connection *connection, bool wide) {
    const char *utf16 = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? "UTF-16LE" : "UTF-16BE";
    return wide ? utf16 : setting(connection, "codepage", "UTF-8");
}

Bytes encode(Connection *connection, bool wide, const void *text, size_t size) {
    return recode(charset(connection, wide), "UTF-8", text, size);
}

Bytes decode(Connection *connection, bool wide, const void *text, size_t size) {
    return recode("UTF-8", charset(connection, wide), text, size);
}

size_t terminated_size(bool wide, const void *text) {
    if (!wide) return strlen(text);
    size_t units = 0;
    while (((const SQLWCHAR *)text)[units]) units++;
    return units * 2;
}

SQLLEN load_length(Connection *connection, const SQLLEN *array, long row) {
    return number(connection, "len32", 0) ? ((const int32_t *)array)[row] : array[row];
}

void store_length(Connection *connection, SQLLEN *array, long row, SQLLEN length) {
    if (!array) return;
    if (number(connection, "len32", 0))
        ((int32_t *)array)[row] = (int32_t)length;
    else
        array[row] = length;
}
