/* For the files that are compiled twice: as the narrow calls, and with WIDE as the wide ones. */
#include "driver.h"

#ifdef WIDE
#define CALL(name) name##W
typedef SQLWCHAR Character;
#else
#define CALL(name) name
typedef SQLCHAR Character;
#endif

enum { UNIT = sizeof(Character), IS_WIDE = UNIT == 2 };

/* The argument as UTF-8, to be freed. NULL if it is missing or damaged. */
static inline char *take_text(Connection *connection, const Character *text, long length) {
    if (!text) return NULL;
    size_t size = length == SQL_NTS ? terminated_size(IS_WIDE, text) : (size_t)length * UNIT;
    return decode(connection, IS_WIDE, text, size).data;
}
