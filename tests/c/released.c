/* What programs are already written against. A declaration that the header changes conflicts. */
#include <odbridge.h>

_Static_assert(ODBRIDGE_OK == 0 && _Generic((odbridge_status)0, int32_t: 1), "status");
_Static_assert(sizeof(odbridge_timestamp) == 16 && offsetof(odbridge_timestamp, month) == 4 &&
               offsetof(odbridge_timestamp, second) == 8 &&
               offsetof(odbridge_timestamp, nanosecond) == 12, "timestamp");

odbridge_status odbridge_connect(const char *url, const char *user, const char *password,
    odbridge_connection **out, odbridge_error **error);
odbridge_status odbridge_connection_create_statement(odbridge_connection *self,
    odbridge_statement **out, odbridge_error **error);
odbridge_status odbridge_connection_prepare_statement(odbridge_connection *self, const char
    *sql, odbridge_statement **out, odbridge_error **error);
odbridge_status odbridge_connection_set_auto_commit(odbridge_connection *self, bool on,
    odbridge_error **error);
odbridge_status odbridge_connection_commit(odbridge_connection *self, odbridge_error **error);
odbridge_status odbridge_connection_rollback(odbridge_connection *self, odbridge_error **error);
odbridge_status odbridge_connection_close(odbridge_connection *self, odbridge_error **error);
void odbridge_connection_free(odbridge_connection *self);
odbridge_status odbridge_statement_execute_query(odbridge_statement *self, const char *sql,
    odbridge_result_set **out, odbridge_error **error);
odbridge_status odbridge_statement_execute_update(odbridge_statement *self, const char *sql,
    int64_t *count, odbridge_error **error);
odbridge_status odbridge_statement_set_fetch_size(odbridge_statement *self, int32_t rows,
    odbridge_error **error);
odbridge_status odbridge_statement_set_int(odbridge_statement *self, int32_t index, int32_t
    value, odbridge_error **error);
odbridge_status odbridge_statement_set_long(odbridge_statement *self, int32_t index, int64_t
    value, odbridge_error **error);
odbridge_status odbridge_statement_set_double(odbridge_statement *self, int32_t index, double
    value, odbridge_error **error);
odbridge_status odbridge_statement_set_string(odbridge_statement *self, int32_t index, const
    char *text, size_t length, odbridge_error **error);
odbridge_status odbridge_statement_set_timestamp(odbridge_statement *self, int32_t index, const
    odbridge_timestamp *value, odbridge_error **error);
odbridge_status odbridge_statement_add_batch(odbridge_statement *self, const char *sql,
    odbridge_error **error);
odbridge_status odbridge_statement_execute_batch(odbridge_statement *self, const int64_t
    **counts, size_t *length, odbridge_error **error);
odbridge_status odbridge_statement_cancel(odbridge_statement *self, odbridge_error **error);
void odbridge_statement_free(odbridge_statement *self);
odbridge_status odbridge_result_set_next(odbridge_result_set *self, bool *has_row,
    odbridge_error **error);
odbridge_status odbridge_result_set_get_int(odbridge_result_set *self, int32_t column, int32_t
    *out, odbridge_error **error);
odbridge_status odbridge_result_set_get_long(odbridge_result_set *self, int32_t column, int64_t
    *out, odbridge_error **error);
odbridge_status odbridge_result_set_get_double(odbridge_result_set *self, int32_t column, double
    *out, odbridge_error **error);
odbridge_status odbridge_result_set_get_string(odbridge_result_set *self, int32_t column, const
    char **text, size_t *length, odbridge_error **error);
odbridge_status odbridge_result_set_get_timestamp(odbridge_result_set *self, int32_t column,
    odbridge_timestamp *out, odbridge_error **error);
odbridge_status odbridge_result_set_was_null(odbridge_result_set *self, bool *out,
    odbridge_error **error);
void odbridge_result_set_free(odbridge_result_set *self);
const char *odbridge_error_message(const odbridge_error *self);
const char *odbridge_error_sql_state(const odbridge_error *self);
void odbridge_error_free(odbridge_error *self);
