/*
 * odbridge: the JDBC 4.3 API over ODBC. Generated from src/capi; do not edit.
 *
 * These rules hold wherever a declaration does not say otherwise.
 *
 * Errors    A function returns ODBRIDGE_OK or fails. Its last argument may be NULL. If it is not,
 *           a failure stores an error there, which the caller frees with odbridge_error_free.
 *           Results are stored on success only.
 * Handles   The caller owns each handle that it is given, and frees it with that type's _free, in
 *           any order. A NULL, freed or mistyped handle is an error, never undefined behaviour.
 * Inputs    The library copies what it needs: no pointer is kept once the call has returned.
 * Text      SQL and names are NUL-terminated UTF-8. A value is a pointer and a length in bytes,
 *           and a NULL pointer is SQL NULL. Text that the library gives is NUL-terminated,
 *           belongs to the handle that gave it, and is never freed by the caller.
 * Indexes   Columns, parameters and list entries count from 1.
 * Threads   A handle may move between threads. A connection, its metadata, a statement or a result
 *           set serves one call at a time: a second call fails with SQLSTATE HY010, except cancel,
 *           abort and _free. Handles of the other types may be used by several threads at once.
 */

#ifndef ODBRIDGE_H
#define ODBRIDGE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define ODBRIDGE_VERSION "0.1.0"
#define ODBRIDGE_VERSION_MAJOR 0
#define ODBRIDGE_VERSION_MINOR 1
#define ODBRIDGE_VERSION_PATCH 0
/* A million times the major version, a thousand times the minor, and the patch. */
#define ODBRIDGE_VERSION_NUMBER 1000

/* The Arrow C data and stream interfaces, under the guards that Arrow prescribes. */
#ifndef ARROW_C_DATA_INTERFACE
#define ARROW_C_DATA_INTERFACE

#define ARROW_FLAG_DICTIONARY_ORDERED 1
#define ARROW_FLAG_NULLABLE 2
#define ARROW_FLAG_MAP_KEYS_SORTED 4

struct ArrowSchema {
    const char *format;
    const char *name;
    const char *metadata;
    int64_t flags;
    int64_t n_children;
    struct ArrowSchema **children;
    struct ArrowSchema *dictionary;
    void (*release)(struct ArrowSchema *);
    void *private_data;
};

struct ArrowArray {
    int64_t length;
    int64_t null_count;
    int64_t offset;
    int64_t n_buffers;
    int64_t n_children;
    const void **buffers;
    struct ArrowArray **children;
    struct ArrowArray *dictionary;
    void (*release)(struct ArrowArray *);
    void *private_data;
};

#endif

#ifndef ARROW_C_STREAM_INTERFACE
#define ARROW_C_STREAM_INTERFACE

struct ArrowArrayStream {
    int (*get_schema)(struct ArrowArrayStream *, struct ArrowSchema *out);
    int (*get_next)(struct ArrowArrayStream *, struct ArrowArray *out);
    const char *(*get_last_error)(struct ArrowArrayStream *);
    void (*release)(struct ArrowArrayStream *);
    void *private_data;
};

#endif

/// The constants of `java.sql.Types`.
#define ODBRIDGE_TYPES_BIT -7

#define ODBRIDGE_TYPES_TINYINT -6

#define ODBRIDGE_TYPES_SMALLINT 5

#define ODBRIDGE_TYPES_INTEGER 4

#define ODBRIDGE_TYPES_BIGINT -5

#define ODBRIDGE_TYPES_FLOAT 6

#define ODBRIDGE_TYPES_REAL 7

#define ODBRIDGE_TYPES_DOUBLE 8

#define ODBRIDGE_TYPES_NUMERIC 2

#define ODBRIDGE_TYPES_DECIMAL 3

#define ODBRIDGE_TYPES_CHAR 1

#define ODBRIDGE_TYPES_VARCHAR 12

#define ODBRIDGE_TYPES_LONGVARCHAR -1

#define ODBRIDGE_TYPES_DATE 91

#define ODBRIDGE_TYPES_TIME 92

#define ODBRIDGE_TYPES_TIMESTAMP 93

#define ODBRIDGE_TYPES_BINARY -2

#define ODBRIDGE_TYPES_VARBINARY -3

#define ODBRIDGE_TYPES_LONGVARBINARY -4

#define ODBRIDGE_TYPES_NULL 0

#define ODBRIDGE_TYPES_OTHER 1111

#define ODBRIDGE_TYPES_JAVA_OBJECT 2000

#define ODBRIDGE_TYPES_DISTINCT 2001

#define ODBRIDGE_TYPES_STRUCT 2002

#define ODBRIDGE_TYPES_ARRAY 2003

#define ODBRIDGE_TYPES_BLOB 2004

#define ODBRIDGE_TYPES_CLOB 2005

#define ODBRIDGE_TYPES_REF 2006

#define ODBRIDGE_TYPES_DATALINK 70

#define ODBRIDGE_TYPES_BOOLEAN 16

#define ODBRIDGE_TYPES_ROWID -8

#define ODBRIDGE_TYPES_NCHAR -15

#define ODBRIDGE_TYPES_NVARCHAR -9

#define ODBRIDGE_TYPES_LONGNVARCHAR -16

#define ODBRIDGE_TYPES_NCLOB 2011

#define ODBRIDGE_TYPES_SQLXML 2009

#define ODBRIDGE_TYPES_REF_CURSOR 2012

#define ODBRIDGE_TYPES_TIME_WITH_TIMEZONE 2013

#define ODBRIDGE_TYPES_TIMESTAMP_WITH_TIMEZONE 2014

/// The constants of `java.sql.Connection`.
#define ODBRIDGE_TRANSACTION_NONE 0

#define ODBRIDGE_TRANSACTION_READ_UNCOMMITTED 1

#define ODBRIDGE_TRANSACTION_READ_COMMITTED 2

#define ODBRIDGE_TRANSACTION_REPEATABLE_READ 4

#define ODBRIDGE_TRANSACTION_SERIALIZABLE 8

/// The constants of `java.sql.Statement`.
#define ODBRIDGE_CLOSE_CURRENT_RESULT 1

#define ODBRIDGE_KEEP_CURRENT_RESULT 2

#define ODBRIDGE_CLOSE_ALL_RESULTS 3

#define ODBRIDGE_SUCCESS_NO_INFO -2

#define ODBRIDGE_EXECUTE_FAILED -3

#define ODBRIDGE_RETURN_GENERATED_KEYS 1

#define ODBRIDGE_NO_GENERATED_KEYS 2

/// The constants of `java.sql.ResultSet`.
#define ODBRIDGE_FETCH_FORWARD 1000

#define ODBRIDGE_FETCH_REVERSE 1001

#define ODBRIDGE_FETCH_UNKNOWN 1002

#define ODBRIDGE_TYPE_FORWARD_ONLY 1003

#define ODBRIDGE_TYPE_SCROLL_INSENSITIVE 1004

#define ODBRIDGE_TYPE_SCROLL_SENSITIVE 1005

#define ODBRIDGE_CONCUR_READ_ONLY 1007

#define ODBRIDGE_CONCUR_UPDATABLE 1008

#define ODBRIDGE_HOLD_CURSORS_OVER_COMMIT 1

#define ODBRIDGE_CLOSE_CURSORS_AT_COMMIT 2

/// The constants of `java.sql.ResultSetMetaData`.
#define ODBRIDGE_COLUMN_NO_NULLS 0

#define ODBRIDGE_COLUMN_NULLABLE 1

#define ODBRIDGE_COLUMN_NULLABLE_UNKNOWN 2

/// The constants of `java.sql.ParameterMetaData`.
#define ODBRIDGE_PARAMETER_NO_NULLS 0

#define ODBRIDGE_PARAMETER_NULLABLE 1

#define ODBRIDGE_PARAMETER_NULLABLE_UNKNOWN 2

#define ODBRIDGE_PARAMETER_MODE_UNKNOWN 0

#define ODBRIDGE_PARAMETER_MODE_IN 1

#define ODBRIDGE_PARAMETER_MODE_IN_OUT 2

#define ODBRIDGE_PARAMETER_MODE_OUT 4

/// The constants of `java.sql.DatabaseMetaData`.
#define ODBRIDGE_PROCEDURE_RESULT_UNKNOWN 0

#define ODBRIDGE_PROCEDURE_NO_RESULT 1

#define ODBRIDGE_PROCEDURE_RETURNS_RESULT 2

#define ODBRIDGE_PROCEDURE_COLUMN_UNKNOWN 0

#define ODBRIDGE_PROCEDURE_COLUMN_IN 1

#define ODBRIDGE_PROCEDURE_COLUMN_IN_OUT 2

#define ODBRIDGE_PROCEDURE_COLUMN_OUT 4

#define ODBRIDGE_PROCEDURE_COLUMN_RETURN 5

#define ODBRIDGE_PROCEDURE_COLUMN_RESULT 3

#define ODBRIDGE_PROCEDURE_NO_NULLS 0

#define ODBRIDGE_PROCEDURE_NULLABLE 1

#define ODBRIDGE_PROCEDURE_NULLABLE_UNKNOWN 2

#define ODBRIDGE_BEST_ROW_TEMPORARY 0

#define ODBRIDGE_BEST_ROW_TRANSACTION 1

#define ODBRIDGE_BEST_ROW_SESSION 2

#define ODBRIDGE_BEST_ROW_UNKNOWN 0

#define ODBRIDGE_BEST_ROW_NOT_PSEUDO 1

#define ODBRIDGE_BEST_ROW_PSEUDO 2

#define ODBRIDGE_VERSION_COLUMN_UNKNOWN 0

#define ODBRIDGE_VERSION_COLUMN_NOT_PSEUDO 1

#define ODBRIDGE_VERSION_COLUMN_PSEUDO 2

#define ODBRIDGE_IMPORTED_KEY_CASCADE 0

#define ODBRIDGE_IMPORTED_KEY_RESTRICT 1

#define ODBRIDGE_IMPORTED_KEY_SET_NULL 2

#define ODBRIDGE_IMPORTED_KEY_NO_ACTION 3

#define ODBRIDGE_IMPORTED_KEY_SET_DEFAULT 4

#define ODBRIDGE_IMPORTED_KEY_INITIALLY_DEFERRED 5

#define ODBRIDGE_IMPORTED_KEY_INITIALLY_IMMEDIATE 6

#define ODBRIDGE_IMPORTED_KEY_NOT_DEFERRABLE 7

#define ODBRIDGE_TYPE_NO_NULLS 0

#define ODBRIDGE_TYPE_NULLABLE 1

#define ODBRIDGE_TYPE_NULLABLE_UNKNOWN 2

#define ODBRIDGE_TYPE_PRED_NONE 0

#define ODBRIDGE_TYPE_PRED_CHAR 1

#define ODBRIDGE_TYPE_PRED_BASIC 2

#define ODBRIDGE_TYPE_SEARCHABLE 3

#define ODBRIDGE_TABLE_INDEX_STATISTIC 0

#define ODBRIDGE_TABLE_INDEX_CLUSTERED 1

#define ODBRIDGE_TABLE_INDEX_HASHED 2

#define ODBRIDGE_TABLE_INDEX_OTHER 3

#define ODBRIDGE_ATTRIBUTE_NO_NULLS 0

#define ODBRIDGE_ATTRIBUTE_NULLABLE 1

#define ODBRIDGE_ATTRIBUTE_NULLABLE_UNKNOWN 2

#define ODBRIDGE_SQL_STATE_XOPEN 1

#define ODBRIDGE_SQL_STATE_SQL 2

#define ODBRIDGE_SQL_STATE_SQL99 2

#define ODBRIDGE_FUNCTION_COLUMN_UNKNOWN 0

#define ODBRIDGE_FUNCTION_COLUMN_IN 1

#define ODBRIDGE_FUNCTION_COLUMN_IN_OUT 2

#define ODBRIDGE_FUNCTION_COLUMN_OUT 3

#define ODBRIDGE_FUNCTION_RETURN 4

#define ODBRIDGE_FUNCTION_COLUMN_RESULT 5

#define ODBRIDGE_FUNCTION_NO_NULLS 0

#define ODBRIDGE_FUNCTION_NULLABLE 1

#define ODBRIDGE_FUNCTION_NULLABLE_UNKNOWN 2

#define ODBRIDGE_FUNCTION_RESULT_UNKNOWN 0

#define ODBRIDGE_FUNCTION_NO_TABLE 1

#define ODBRIDGE_FUNCTION_RETURNS_TABLE 2

/// The ordinals of `java.sql.RowIdLifetime`.
#define ODBRIDGE_ROWID_UNSUPPORTED 0

#define ODBRIDGE_ROWID_VALID_OTHER 1

#define ODBRIDGE_ROWID_VALID_SESSION 2

#define ODBRIDGE_ROWID_VALID_TRANSACTION 3

#define ODBRIDGE_ROWID_VALID_FOREVER 4

/// The flags of the XA standard.
#define ODBRIDGE_TMNOFLAGS 0

#define ODBRIDGE_TMJOIN 2097152

#define ODBRIDGE_TMENDRSCAN 8388608

#define ODBRIDGE_TMSTARTRSCAN 16777216

#define ODBRIDGE_TMSUSPEND 33554432

#define ODBRIDGE_TMSUCCESS 67108864

#define ODBRIDGE_TMRESUME 134217728

#define ODBRIDGE_TMFAIL 536870912

/// The votes and the error codes of the XA standard that can occur.
#define ODBRIDGE_XA_OK 0

#define ODBRIDGE_XA_RDONLY 3

#define ODBRIDGE_XA_RETRY 4

#define ODBRIDGE_XA_HEURHAZ 8

#define ODBRIDGE_XA_RBROLLBACK 100

#define ODBRIDGE_XA_RBDEADLOCK 102

#define ODBRIDGE_XA_RBINTEGRITY 103

#define ODBRIDGE_XA_RBTIMEOUT 106

#define ODBRIDGE_XAER_RMERR -3

#define ODBRIDGE_XAER_NOTA -4

#define ODBRIDGE_XAER_INVAL -5

#define ODBRIDGE_XAER_PROTO -6

#define ODBRIDGE_XAER_RMFAIL -7

#define ODBRIDGE_XAER_DUPID -8

#define ODBRIDGE_XAER_OUTSIDE -9

/// Kind of error: anything not listed here; see the SQLSTATE.
#define ODBRIDGE_KIND_OTHER 0

/// Kind of error: the database lacks the feature.
#define ODBRIDGE_KIND_FEATURE_NOT_SUPPORTED 1

/// Kind of error: a value is malformed, out of range or too long.
#define ODBRIDGE_KIND_DATA 2

/// Kind of error: a key, check or NOT NULL constraint was broken.
#define ODBRIDGE_KIND_INTEGRITY_CONSTRAINT_VIOLATION 3

/// Kind of error: the user or password was refused.
#define ODBRIDGE_KIND_INVALID_AUTHORIZATION 4

/// Kind of error: the SQL is malformed, or names something that is missing or forbidden.
#define ODBRIDGE_KIND_SYNTAX 5

/// Kind of error: the connection is closed, or cannot be made as it is configured.
#define ODBRIDGE_KIND_NON_TRANSIENT_CONNECTION 6

/// Kind of error: the server could not be reached; a later attempt may succeed.
#define ODBRIDGE_KIND_TRANSIENT_CONNECTION 7

/// Kind of error: the transaction lost a deadlock or a conflict and was rolled back.
#define ODBRIDGE_KIND_TRANSACTION_ROLLBACK 8

/// Kind of error: a time limit or a wait for a lock ran out.
#define ODBRIDGE_KIND_TIMEOUT 9

/// Kind of error: the connection was lost; the work can be done again on a new one.
#define ODBRIDGE_KIND_RECOVERABLE 10

/// Kind of error: the call was cancelled.
#define ODBRIDGE_KIND_CANCELLED 11

/// Kind of error: client info could not be set.
#define ODBRIDGE_KIND_CLIENT_INFO 12

/// Kind of error: others have changed the rows that a row set wanted to write.
#define ODBRIDGE_KIND_SYNC_CONFLICT 13

/// Why client info was not set: the database refused it for another reason.
#define ODBRIDGE_REASON_UNKNOWN 0

/// Why client info was not set: no property has that name.
#define ODBRIDGE_REASON_UNKNOWN_PROPERTY 1

/// Why client info was not set: the value is not allowed.
#define ODBRIDGE_REASON_VALUE_INVALID 2

/// Why client info was not set: the value is too long.
#define ODBRIDGE_REASON_VALUE_TRUNCATED 3

/// Level of the log: something failed.
#define ODBRIDGE_LOG_ERROR 1

/// Level of the log: something that no call could report, such as a pool's leak or eviction.
#define ODBRIDGE_LOG_WARNING 2

/// Level of the log: a notable event.
#define ODBRIDGE_LOG_INFO 3

/// Level of the log: the library's steps.
#define ODBRIDGE_LOG_DEBUG 4

/// The open connections: active, idle, or being validated.
#define ODBRIDGE_POOL_TOTAL 1

/// The connections that are borrowed.
#define ODBRIDGE_POOL_ACTIVE 2

/// The connections that wait for a borrower.
#define ODBRIDGE_POOL_IDLE 3

/// The connections that are being opened.
#define ODBRIDGE_POOL_CONNECTING 4

/// The borrowers that wait for a connection.
#define ODBRIDGE_POOL_WAITING 5

/// The borrows that got a connection.
#define ODBRIDGE_POOL_BORROWS 6

/// The borrows that had to queue, and have left the queue.
#define ODBRIDGE_POOL_WAITS 7

/// How long those waited, in all.
#define ODBRIDGE_POOL_WAIT_MICROSECONDS 8

/// The borrows that ran out of time.
#define ODBRIDGE_POOL_TIMEOUTS 9

/// The connections that were opened.
#define ODBRIDGE_POOL_OPENED 10

/// The attempts to connect that failed.
#define ODBRIDGE_POOL_CONNECT_FAILURES 11

/// The connections that were lost or aborted, or failed a validation or a reset.
#define ODBRIDGE_POOL_EVICTED 12

/// The connections that were closed for their age or idleness, or with the pool.
#define ODBRIDGE_POOL_RETIRED 13

/// The borrows that passed the leak threshold.
#define ODBRIDGE_POOL_LEAKS 14

/// Kind of row set: it keeps its connection, and writes each change at once.
#define ODBRIDGE_ROW_SET_JDBC 1

/// Kind of row set: it needs no connection, and keeps its changes until they are accepted.
#define ODBRIDGE_ROW_SET_CACHED 2

/// Kind of row set: a cached one that reads and writes XML.
#define ODBRIDGE_ROW_SET_WEB 3

/// Kind of row set: a web one that shows only the rows that a filter accepts.
#define ODBRIDGE_ROW_SET_FILTERED 4

/// Kind of row set: a web one that joins others.
#define ODBRIDGE_ROW_SET_JOIN 5

/// Event of a row set: the cursor has moved.
#define ODBRIDGE_EVENT_CURSOR_MOVED 1

/// Event of a row set: a row was inserted, updated or deleted, or that was undone.
#define ODBRIDGE_EVENT_ROW_CHANGED 2

/// Event of a row set: any of the rows may be different.
#define ODBRIDGE_EVENT_ROW_SET_CHANGED 3

/// Type of join: every pair of rows.
#define ODBRIDGE_CROSS_JOIN 0

/// Type of join: the pairs of rows that match.
#define ODBRIDGE_INNER_JOIN 1

/// Type of join: those, and the left rows that match none.
#define ODBRIDGE_LEFT_OUTER_JOIN 2

/// Type of join: those, and the right rows that match none.
#define ODBRIDGE_RIGHT_OUTER_JOIN 3

/// Type of join: those, and the rows of either side that match none.
#define ODBRIDGE_FULL_JOIN 4

/// As the length of a stream: read it to its end.
#define ODBRIDGE_UNKNOWN_LENGTH -1

/// What was to be done with a row in conflict: an update.
#define ODBRIDGE_UPDATE_ROW_CONFLICT 0

/// What was to be done with a row in conflict: a delete.
#define ODBRIDGE_DELETE_ROW_CONFLICT 1

/// What was to be done with a row in conflict: an insert.
#define ODBRIDGE_INSERT_ROW_CONFLICT 2

/// [boolean] Whether the user is sure to be allowed to call every procedure that the catalog lists.
#define ODBRIDGE_META_ALL_PROCEDURES_ARE_CALLABLE 1

/// [boolean] Whether the user is sure to be allowed to read every table that the catalog lists.
#define ODBRIDGE_META_ALL_TABLES_ARE_SELECTABLE 2

/// [boolean] Whether the connection, or the whole database, is in read-only mode.
#define ODBRIDGE_META_IS_READ_ONLY 3

/// [boolean] Whether NULL sorts above every value.
#define ODBRIDGE_META_NULLS_ARE_SORTED_HIGH 4

/// [boolean] Whether NULL sorts below every value.
#define ODBRIDGE_META_NULLS_ARE_SORTED_LOW 5

/// [boolean] Whether NULL comes first in both directions of sorting.
#define ODBRIDGE_META_NULLS_ARE_SORTED_AT_START 6

/// [boolean] Whether NULL comes last in both directions of sorting.
#define ODBRIDGE_META_NULLS_ARE_SORTED_AT_END 7

/// [boolean] Whether joining text with NULL gives NULL.
#define ODBRIDGE_META_NULL_PLUS_NON_NULL_IS_NULL 8

/// [boolean] Whether the data is in files that the driver itself opens.
#define ODBRIDGE_META_USES_LOCAL_FILES 9

/// [boolean] Whether each table is such a file.
#define ODBRIDGE_META_USES_LOCAL_FILE_PER_TABLE 10

/// [boolean] Whether case tells unquoted table names apart.
#define ODBRIDGE_META_SUPPORTS_MIXED_CASE_IDENTIFIERS 11

/// [boolean] Whether unquoted table names are turned to upper case.
#define ODBRIDGE_META_STORES_UPPER_CASE_IDENTIFIERS 12

/// [boolean] Whether unquoted table names are turned to lower case.
#define ODBRIDGE_META_STORES_LOWER_CASE_IDENTIFIERS 13

/// [boolean] Whether unquoted table names keep their case, and match in any.
#define ODBRIDGE_META_STORES_MIXED_CASE_IDENTIFIERS 14

/// [boolean] Whether case tells quoted table names apart.
#define ODBRIDGE_META_SUPPORTS_MIXED_CASE_QUOTED_IDENTIFIERS 15

/// [boolean] Whether quoted table names are turned to upper case.
#define ODBRIDGE_META_STORES_UPPER_CASE_QUOTED_IDENTIFIERS 16

/// [boolean] Whether quoted table names are turned to lower case.
#define ODBRIDGE_META_STORES_LOWER_CASE_QUOTED_IDENTIFIERS 17

/// [boolean] Whether quoted table names keep their case, and match in any.
#define ODBRIDGE_META_STORES_MIXED_CASE_QUOTED_IDENTIFIERS 18

/// [boolean] Whether the catalog comes first in a qualified name.
#define ODBRIDGE_META_IS_CATALOG_AT_START 19

/// [boolean] Whether a query or a write can name a table of another catalog.
#define ODBRIDGE_META_SUPPORTS_CATALOGS_IN_DATA_MANIPULATION 20

/// [boolean] Whether a call can name a procedure of another catalog.
#define ODBRIDGE_META_SUPPORTS_CATALOGS_IN_PROCEDURE_CALLS 21

/// [boolean] Whether a table can be defined in another catalog.
#define ODBRIDGE_META_SUPPORTS_CATALOGS_IN_TABLE_DEFINITIONS 22

/// [boolean] Whether an index can be defined in another catalog.
#define ODBRIDGE_META_SUPPORTS_CATALOGS_IN_INDEX_DEFINITIONS 23

/// [boolean] Whether `GRANT` can name a table of another catalog.
#define ODBRIDGE_META_SUPPORTS_CATALOGS_IN_PRIVILEGE_DEFINITIONS 24

/// [boolean] Whether a query or a write can name a table's schema.
#define ODBRIDGE_META_SUPPORTS_SCHEMAS_IN_DATA_MANIPULATION 25

/// [boolean] Whether a call can name a procedure's schema.
#define ODBRIDGE_META_SUPPORTS_SCHEMAS_IN_PROCEDURE_CALLS 26

/// [boolean] Whether a table's definition can name its schema.
#define ODBRIDGE_META_SUPPORTS_SCHEMAS_IN_TABLE_DEFINITIONS 27

/// [boolean] Whether an index's definition can name its table's schema.
#define ODBRIDGE_META_SUPPORTS_SCHEMAS_IN_INDEX_DEFINITIONS 28

/// [boolean] Whether `GRANT` can name a table's schema.
#define ODBRIDGE_META_SUPPORTS_SCHEMAS_IN_PRIVILEGE_DEFINITIONS 29

/// [boolean] Whether `ALTER TABLE` can add a column.
#define ODBRIDGE_META_SUPPORTS_ALTER_TABLE_WITH_ADD_COLUMN 30

/// [boolean] Whether `ALTER TABLE` can drop a column.
#define ODBRIDGE_META_SUPPORTS_ALTER_TABLE_WITH_DROP_COLUMN 31

/// [boolean] Whether a column can be `NOT NULL`.
#define ODBRIDGE_META_SUPPORTS_NON_NULLABLE_COLUMNS 32

/// [boolean] Whether defaults, checks, and unique, primary and foreign keys are enforced.
#define ODBRIDGE_META_SUPPORTS_INTEGRITY_ENHANCEMENT_FACILITY 33

/// [boolean] Whether `AS` can label a column.
#define ODBRIDGE_META_SUPPORTS_COLUMN_ALIASING 34

/// [boolean] Whether a table can have an alias.
#define ODBRIDGE_META_SUPPORTS_TABLE_CORRELATION_NAMES 35

/// [boolean] Whether a table's alias must differ from the table's name.
#define ODBRIDGE_META_SUPPORTS_DIFFERENT_TABLE_CORRELATION_NAMES 36

/// [boolean] Whether `ORDER BY` takes expressions.
#define ODBRIDGE_META_SUPPORTS_EXPRESSIONS_IN_ORDER_BY 37

/// [boolean] Whether `ORDER BY` takes a column that is not selected.
#define ODBRIDGE_META_SUPPORTS_ORDER_BY_UNRELATED 38

/// [boolean] Whether there is `GROUP BY`.
#define ODBRIDGE_META_SUPPORTS_GROUP_BY 39

/// [boolean] Whether `GROUP BY` takes a column that is not selected.
#define ODBRIDGE_META_SUPPORTS_GROUP_BY_UNRELATED 40

/// [boolean] Whether `GROUP BY` takes further columns after all the selected ones.
#define ODBRIDGE_META_SUPPORTS_GROUP_BY_BEYOND_SELECT 41

/// [boolean] Whether `LIKE` takes an escape character.
#define ODBRIDGE_META_SUPPORTS_LIKE_ESCAPE_CLAUSE 42

/// [boolean] Whether there is some form of outer join.
#define ODBRIDGE_META_SUPPORTS_OUTER_JOINS 43

/// [boolean] Whether there are at least one-sided outer joins.
#define ODBRIDGE_META_SUPPORTS_LIMITED_OUTER_JOINS 44

/// [boolean] Whether there is `FULL OUTER JOIN`.
#define ODBRIDGE_META_SUPPORTS_FULL_OUTER_JOINS 45

/// [boolean] Whether a value can be compared with a subquery.
#define ODBRIDGE_META_SUPPORTS_SUBQUERIES_IN_COMPARISONS 46

/// [boolean] Whether `EXISTS` takes a subquery.
#define ODBRIDGE_META_SUPPORTS_SUBQUERIES_IN_EXISTS 47

/// [boolean] Whether `IN` takes a subquery.
#define ODBRIDGE_META_SUPPORTS_SUBQUERIES_IN_INS 48

/// [boolean] Whether `ALL` and `ANY` take a subquery.
#define ODBRIDGE_META_SUPPORTS_SUBQUERIES_IN_QUANTIFIEDS 49

/// [boolean] Whether a subquery can use the columns of the query around it.
#define ODBRIDGE_META_SUPPORTS_CORRELATED_SUBQUERIES 50

/// [boolean] Whether there is `UNION`.
#define ODBRIDGE_META_SUPPORTS_UNION 51

/// [boolean] Whether there is `UNION ALL`.
#define ODBRIDGE_META_SUPPORTS_UNION_ALL 52

/// [boolean] Whether there is `{fn CONVERT}`.
#define ODBRIDGE_META_SUPPORTS_CONVERT 53

/// [boolean] Whether the SQL covers ODBC's minimum grammar.
#define ODBRIDGE_META_SUPPORTS_MINIMUM_SQL_GRAMMAR 54

/// [boolean] Whether the SQL covers ODBC's core grammar.
#define ODBRIDGE_META_SUPPORTS_CORE_SQL_GRAMMAR 55

/// [boolean] Whether the SQL covers ODBC's extended grammar.
#define ODBRIDGE_META_SUPPORTS_EXTENDED_SQL_GRAMMAR 56

/// [boolean] Whether the SQL covers the entry level of SQL-92.
#define ODBRIDGE_META_SUPPORTS_ANSI92_ENTRY_LEVEL_SQL 57

/// [boolean] Whether the SQL covers the intermediate level of SQL-92.
#define ODBRIDGE_META_SUPPORTS_ANSI92_INTERMEDIATE_SQL 58

/// [boolean] Whether the SQL covers all of SQL-92.
#define ODBRIDGE_META_SUPPORTS_ANSI92_FULL_SQL 59

/// [boolean] Whether auto-commit can be turned off.
#define ODBRIDGE_META_SUPPORTS_TRANSACTIONS 60

/// [boolean] Whether several connections can each have a transaction open.
#define ODBRIDGE_META_SUPPORTS_MULTIPLE_TRANSACTIONS 61

/// [boolean] Whether savepoints can be set.
#define ODBRIDGE_META_SUPPORTS_SAVEPOINTS 62

/// [boolean] Whether DDL is part of a transaction, as writes are.
#define ODBRIDGE_META_SUPPORTS_DATA_DEFINITION_AND_DATA_MANIPULATION_TRANSACTIONS 63

/// [boolean] Whether only queries and writes can be part of a transaction.
#define ODBRIDGE_META_SUPPORTS_DATA_MANIPULATION_TRANSACTIONS_ONLY 64

/// [boolean] Whether DDL commits the open transaction.
#define ODBRIDGE_META_DATA_DEFINITION_CAUSES_TRANSACTION_COMMIT 65

/// [boolean] Whether DDL in a transaction does nothing.
#define ODBRIDGE_META_DATA_DEFINITION_IGNORED_IN_TRANSACTIONS 66

/// [boolean] Whether a result set of the default holdability outlives a commit.
#define ODBRIDGE_META_SUPPORTS_OPEN_CURSORS_ACROSS_COMMIT 67

/// [boolean] Whether a result set of the default holdability outlives a rollback.
#define ODBRIDGE_META_SUPPORTS_OPEN_CURSORS_ACROSS_ROLLBACK 68

/// [boolean] Whether a statement outlives a commit.
#define ODBRIDGE_META_SUPPORTS_OPEN_STATEMENTS_ACROSS_COMMIT 69

/// [boolean] Whether a statement outlives a rollback.
#define ODBRIDGE_META_SUPPORTS_OPEN_STATEMENTS_ACROSS_ROLLBACK 70

/// [boolean] Whether an error in auto-commit closes the other statements' result sets.
#define ODBRIDGE_META_AUTO_COMMIT_FAILURE_CLOSES_ALL_RESULT_SETS 71

/// [boolean] Whether statements have batches.
#define ODBRIDGE_META_SUPPORTS_BATCH_UPDATES 72

/// [boolean] Whether one execution can give several result sets.
#define ODBRIDGE_META_SUPPORTS_MULTIPLE_RESULT_SETS 73

/// [boolean] Whether several result sets of one execution can be open at once.
#define ODBRIDGE_META_SUPPORTS_MULTIPLE_OPEN_RESULTS 74

/// [boolean] Whether a statement can give the keys that it generated.
#define ODBRIDGE_META_SUPPORTS_GET_GENERATED_KEYS 75

/// [boolean] Whether asking for valid key columns always gives their values.
#define ODBRIDGE_META_GENERATED_KEY_ALWAYS_RETURNED 76

/// [boolean] Whether there is `UPDATE ... WHERE CURRENT OF`.
#define ODBRIDGE_META_SUPPORTS_POSITIONED_UPDATE 77

/// [boolean] Whether there is `DELETE ... WHERE CURRENT OF`.
#define ODBRIDGE_META_SUPPORTS_POSITIONED_DELETE 78

/// [boolean] Whether there is `SELECT ... FOR UPDATE`.
#define ODBRIDGE_META_SUPPORTS_SELECT_FOR_UPDATE 79

/// [boolean] Whether `{call}` can run a stored procedure.
#define ODBRIDGE_META_SUPPORTS_STORED_PROCEDURES 80

/// [boolean] Whether `{? = call}` can run a stored function.
#define ODBRIDGE_META_SUPPORTS_STORED_FUNCTIONS_USING_CALL_SYNTAX 81

/// [boolean] Whether a call's parameters can be set and read by the routine's names for them.
#define ODBRIDGE_META_SUPPORTS_NAMED_PARAMETERS 82

/// [boolean] Whether a call can give a cursor as a value.
#define ODBRIDGE_META_SUPPORTS_REF_CURSORS 83

/// [boolean] Whether changing a large object changes a copy, and not the stored value.
#define ODBRIDGE_META_LOCATORS_UPDATE_COPY 84

/// [boolean] Whether closed statements are kept for reuse, as they are under a `max_statements`.
#define ODBRIDGE_META_SUPPORTS_STATEMENT_POOLING 85

/// [boolean] Whether the connection came from a sharded data source, and so takes sharding keys.
#define ODBRIDGE_META_SUPPORTS_SHARDING 86

/// [boolean] Whether the limit on a row's size counts its long values.
#define ODBRIDGE_META_DOES_MAX_ROW_SIZE_INCLUDE_BLOBS 87

/// [boolean_for] Whether this isolation level can be in force. A stricter one may stand in for another.
#define ODBRIDGE_META_SUPPORTS_TRANSACTION_ISOLATION_LEVEL 1001

/// [boolean_for] Whether result sets can have this holdability.
#define ODBRIDGE_META_SUPPORTS_RESULT_SET_HOLDABILITY 1002

/// [boolean_for] Whether result sets can have this type. A query without a table's key is downgraded.
#define ODBRIDGE_META_SUPPORTS_RESULT_SET_TYPE 1003

/// [boolean_for] Whether a result set of this type shows the updates made through it.
#define ODBRIDGE_META_OWN_UPDATES_ARE_VISIBLE 1004

/// [boolean_for] Whether a result set of this type loses the rows deleted through it.
#define ODBRIDGE_META_OWN_DELETES_ARE_VISIBLE 1005

/// [boolean_for] Whether a result set of this type gains the rows inserted through it.
#define ODBRIDGE_META_OWN_INSERTS_ARE_VISIBLE 1006

/// [boolean_for] Whether a result set of this type shows the updates of others.
#define ODBRIDGE_META_OTHERS_UPDATES_ARE_VISIBLE 1007

/// [boolean_for] Whether a result set of this type loses the rows that others delete.
#define ODBRIDGE_META_OTHERS_DELETES_ARE_VISIBLE 1008

/// [boolean_for] Whether a result set of this type gains the rows that others insert.
#define ODBRIDGE_META_OTHERS_INSERTS_ARE_VISIBLE 1009

/// [boolean_for] Whether `row_updated` tells a visible update in a result set of this type.
#define ODBRIDGE_META_UPDATES_ARE_DETECTED 1010

/// [boolean_for] Whether a deleted row leaves a hole for `row_deleted` in a result set of this type.
#define ODBRIDGE_META_DELETES_ARE_DETECTED 1011

/// [boolean_for] Whether `row_inserted` tells a visible insert in a result set of this type.
#define ODBRIDGE_META_INSERTS_ARE_DETECTED 1012

/// [integer] The first number of the database's version.
#define ODBRIDGE_META_DATABASE_MAJOR_VERSION 2001

/// [integer] The second number of the database's version.
#define ODBRIDGE_META_DATABASE_MINOR_VERSION 2002

/// [integer] The first number of this library's version.
#define ODBRIDGE_META_DRIVER_MAJOR_VERSION 2003

/// [integer] The second number of this library's version.
#define ODBRIDGE_META_DRIVER_MINOR_VERSION 2004

/// [integer] The first number of the version of JDBC that this library follows.
#define ODBRIDGE_META_JDBC_MAJOR_VERSION 2005

/// [integer] The second number of the version of JDBC that this library follows.
#define ODBRIDGE_META_JDBC_MINOR_VERSION 2006

/// [integer] The isolation level of a new connection.
#define ODBRIDGE_META_DEFAULT_TRANSACTION_ISOLATION 2007

/// [integer] The holdability of a new connection's result sets.
#define ODBRIDGE_META_RESULT_SET_HOLDABILITY 2008

/// [integer] The standard that SQLSTATEs follow.
#define ODBRIDGE_META_SQL_STATE_TYPE 2009

/// [integer] How long a row id stays valid.
#define ODBRIDGE_META_ROW_ID_LIFETIME 2010

/// [integer] The most hexadecimal digits in a binary literal; 0 for no known limit.
#define ODBRIDGE_META_MAX_BINARY_LITERAL_LENGTH 2011

/// [integer] The most characters in a text literal; 0 for no known limit.
#define ODBRIDGE_META_MAX_CHAR_LITERAL_LENGTH 2012

/// [integer] The longest name of a catalog; 0 for no known limit.
#define ODBRIDGE_META_MAX_CATALOG_NAME_LENGTH 2013

/// [integer] The longest name of a schema; 0 for no known limit.
#define ODBRIDGE_META_MAX_SCHEMA_NAME_LENGTH 2014

/// [integer] The longest name of a table; 0 for no known limit.
#define ODBRIDGE_META_MAX_TABLE_NAME_LENGTH 2015

/// [integer] The longest name of a column; 0 for no known limit.
#define ODBRIDGE_META_MAX_COLUMN_NAME_LENGTH 2016

/// [integer] The longest name of a procedure; 0 for no known limit.
#define ODBRIDGE_META_MAX_PROCEDURE_NAME_LENGTH 2017

/// [integer] The longest name of a user; 0 for no known limit.
#define ODBRIDGE_META_MAX_USER_NAME_LENGTH 2018

/// [integer] The longest name of a cursor; 0 for no known limit.
#define ODBRIDGE_META_MAX_CURSOR_NAME_LENGTH 2019

/// [integer] The most columns in a table; 0 for no known limit.
#define ODBRIDGE_META_MAX_COLUMNS_IN_TABLE 2020

/// [integer] The most columns in an index; 0 for no known limit.
#define ODBRIDGE_META_MAX_COLUMNS_IN_INDEX 2021

/// [integer] The most columns that a query selects; 0 for no known limit.
#define ODBRIDGE_META_MAX_COLUMNS_IN_SELECT 2022

/// [integer] The most columns in `GROUP BY`; 0 for no known limit.
#define ODBRIDGE_META_MAX_COLUMNS_IN_GROUP_BY 2023

/// [integer] The most columns in `ORDER BY`; 0 for no known limit.
#define ODBRIDGE_META_MAX_COLUMNS_IN_ORDER_BY 2024

/// [integer] The most tables in a join; 0 for no known limit.
#define ODBRIDGE_META_MAX_TABLES_IN_SELECT 2025

/// [integer] The most bytes in an index's key; 0 for no known limit.
#define ODBRIDGE_META_MAX_INDEX_LENGTH 2026

/// [integer] The most bytes in a row; 0 for no known limit.
#define ODBRIDGE_META_MAX_ROW_SIZE 2027

/// [integer] The most bytes in a large object; 0 for no known limit.
#define ODBRIDGE_META_MAX_LOGICAL_LOB_SIZE 2028

/// [integer] The most bytes in a statement; 0 for no known limit.
#define ODBRIDGE_META_MAX_STATEMENT_LENGTH 2029

/// [integer] The most statements that are open at once; 0 for no known limit.
#define ODBRIDGE_META_MAX_STATEMENTS 2030

/// [integer] The most connections to the database; 0 for no known limit.
#define ODBRIDGE_META_MAX_CONNECTIONS 2031

/// [text] The URL of the connection, without passwords and other secrets.
#define ODBRIDGE_META_URL 3001

/// [text] The user who logged in, if the database has users.
#define ODBRIDGE_META_USER_NAME 3002

/// [text] The database's product, such as `PostgreSQL`.
#define ODBRIDGE_META_DATABASE_PRODUCT_NAME 3003

/// [text] The database's version, in its own words.
#define ODBRIDGE_META_DATABASE_PRODUCT_VERSION 3004

/// [text] The name of this library.
#define ODBRIDGE_META_DRIVER_NAME 3005

/// [text] The version of this library.
#define ODBRIDGE_META_DRIVER_VERSION 3006

/// [text] The sign that quotes a name; a space if names cannot be quoted.
#define ODBRIDGE_META_IDENTIFIER_QUOTE_STRING 3007

/// [text] The ASCII signs that an unquoted name may hold, besides letters, digits and `_`.
#define ODBRIDGE_META_EXTRA_NAME_CHARACTERS 3008

/// [text] The sign that makes `_` or `%` plain text in a catalog pattern.
#define ODBRIDGE_META_SEARCH_STRING_ESCAPE 3009

/// [text] The sign between a catalog and the rest of a name.
#define ODBRIDGE_META_CATALOG_SEPARATOR 3010

/// [text] The database's word for a catalog; empty if it has none.
#define ODBRIDGE_META_CATALOG_TERM 3011

/// [text] The database's word for a schema; empty if it has none.
#define ODBRIDGE_META_SCHEMA_TERM 3012

/// [text] The database's word for a procedure; empty if it has none.
#define ODBRIDGE_META_PROCEDURE_TERM 3013

/// [text] The database's keywords that are not those of SQL:2003, joined by commas.
#define ODBRIDGE_META_SQL_KEYWORDS 3014

/// [text] The numeric functions of `{fn}`, joined by commas.
#define ODBRIDGE_META_NUMERIC_FUNCTIONS 3015

/// [text] The string functions of `{fn}`, joined by commas.
#define ODBRIDGE_META_STRING_FUNCTIONS 3016

/// [text] The time and date functions of `{fn}`, joined by commas.
#define ODBRIDGE_META_TIME_DATE_FUNCTIONS 3017

/// [text] The system functions of `{fn}`, joined by commas.
#define ODBRIDGE_META_SYSTEM_FUNCTIONS 3018

/// A SQL array. It holds its elements, so it outlives its result set and its connection. Each
/// further dimension is an element that is itself an array.
typedef struct odbridge_array odbridge_array;

/// Bytes of any length. Positions start at 1. It is a copy of the database's value,
/// and outlives its result set and its connection.
typedef struct odbridge_blob odbridge_blob;

/// Text of any length, which serves as an NCLOB too. Positions start at 1, and count Unicode code
/// points. It is a copy of the database's value,
/// and outlives its result set and its connection.
typedef struct odbridge_clob odbridge_clob;

/// A session with a database. It stays open until it is closed, or until it and all of its
/// statements and result sets are freed.
typedef struct odbridge_connection odbridge_connection;

/// Asks a data source for connections, with what it was told step by step.
typedef struct odbridge_connection_builder odbridge_connection_builder;

/// Commits work on several databases together or not at all, whatever crashes.
typedef struct odbridge_coordinator odbridge_coordinator;

/// A source of connections, of any kind. Several threads may use it at once.
typedef struct odbridge_data_source odbridge_data_source;

/// What a database holds, and what can be done with it through this library. It keeps its
/// connection open, and serves one call at a time.
typedef struct odbridge_database_meta_data odbridge_database_meta_data;

/// An error or a warning, with the records that follow it. It never changes. Given a NULL or freed
/// handle, its functions return 0, false or NULL, or a fixed message and SQLSTATE.
typedef struct odbridge_error odbridge_error;

/// Work on several databases. It serves one call at a time.
typedef struct odbridge_global_transaction odbridge_global_transaction;

/// A list of names. It never changes.
typedef struct odbridge_name_list odbridge_name_list;

/// A description of the parameters of a prepared statement.
typedef struct odbridge_parameter_meta_data odbridge_parameter_meta_data;

/// The settings of a pool. `odbridge_pool_new` checks them.
typedef struct odbridge_pool_options odbridge_pool_options;

/// A physical connection that gives out logical ones, for writing a pool of your own.
typedef struct odbridge_pooled_connection odbridge_pooled_connection;

/// An ordered list of names with values: connection properties, client info, drivers or DSNs.
typedef struct odbridge_properties odbridge_properties;

/// The properties that a connection can be given, for a program that asks its user for them.
typedef struct odbridge_property_info odbridge_property_info;

/// Takes a callback's answer, and copies it. It is the library's, and is valid during the call.
typedef struct odbridge_reply odbridge_reply;

/// A cursor over the rows of a query. It keeps its statement alive.
typedef struct odbridge_result_set odbridge_result_set;

/// A description of the columns of a result.
typedef struct odbridge_result_set_meta_data odbridge_result_set_meta_data;

/// Columns that you describe, for `odbridge_row_set_set_meta_data`. Each setter sets what the
/// getter of that name gives for the row set's `odbridge_result_set_meta_data`.
typedef struct odbridge_row_set_meta_data odbridge_row_set_meta_data;

/// A point in a transaction that can be rolled back to.
typedef struct odbridge_savepoint odbridge_savepoint;

/// Says which shard holds some data: one or more values, each with its SQL type. It never changes.
typedef struct odbridge_sharding_key odbridge_sharding_key;

/// Builds an `odbridge_sharding_key`.
typedef struct odbridge_sharding_key_builder odbridge_sharding_key_builder;

/// An XML value, as UTF-8 text of any length. A new one can be written once, and one that has a
/// value can be read once. Passing it as a parameter does not count as reading.
typedef struct odbridge_sql_xml odbridge_sql_xml;

/// A plain, prepared or callable statement. It keeps its connection alive.
typedef struct odbridge_statement odbridge_statement;

/// How a statement is to be made. What is not set keeps the connection's default.
typedef struct odbridge_statement_options odbridge_statement_options;

/// The bytes of a column or a large object, to be read in pieces; of text, its UTF-8. It outlives
/// the row, the object and the connection that it came from.
typedef struct odbridge_stream odbridge_stream;

/// A value of a structured type. It holds its attributes, so it outlives its connection. It comes
/// from a `_get_object` and goes to a `_set_object` or `_update_object` inside an `odbridge_value`.
typedef struct odbridge_struct odbridge_struct;

/// The rows that kept a row set's changes from being written, with a cursor that starts before the
/// first. Resolve each, and accept the changes again.
typedef struct odbridge_sync_resolver odbridge_sync_resolver;

/// A transaction that rolls back unless it is committed. It keeps its connection alive, and serves
/// one call at a time.
typedef struct odbridge_transaction odbridge_transaction;

/// A value of any SQL type. It never changes. SQL NULL is a NULL handle. Its getters convert as
/// those of a result set do.
typedef struct odbridge_value odbridge_value;

/// A physical connection that can take part in distributed transactions.
typedef struct odbridge_xa_connection odbridge_xa_connection;

/// Runs the branches of one connection, one at a time. `odbridge_error_xa_code` says what a
/// failure means for the branch.
typedef struct odbridge_xa_resource odbridge_xa_resource;

/// A list of branches. It never changes.
typedef struct odbridge_xid_list odbridge_xid_list;

/// What a function returns: `ODBRIDGE_OK`, or any other value for a failure.
typedef int32_t odbridge_status;

/// Supplies a stream. It stores up to `capacity` bytes at `buffer`, and returns how many: 0 at the
/// end, and a negative number for a failure. A piece may end inside a character.
///
/// It is called only during the function that is given it, on that thread, and must return normally.
typedef int64_t (*odbridge_read_callback)(void *context, void *buffer, size_t capacity);

/// Answers through `reply`, and returns `ODBRIDGE_OK`, or what `odbridge_reply_fail` returns. It
/// may run on any thread, and on several at once, and must return normally.
typedef odbridge_status (*odbridge_reply_callback)(void *context, struct odbridge_reply *reply);

/// Is called once, on any thread, when no callback can be given `context` any more. That is at
/// once if the function that was given it fails. It may be NULL.
typedef void (*odbridge_release_callback)(void *context);

/// A value that lost its end. A number that the driver did not give is -1.
typedef struct odbridge_data_truncation {
    /// The bytes that should have been transferred.
    int64_t data_size;
    /// The bytes that were transferred.
    int64_t transfer_size;
    /// The column or parameter.
    int32_t index;
    /// True for a parameter, false for a column.
    bool parameter;
    /// True if it happened while reading.
    bool read;
} odbridge_data_truncation;

/// Hears a message, which is valid during the call and never holds a password. It may run on any
/// thread, and on several at once. It must not call the library, and must return normally.
typedef void (*odbridge_log_callback)(void *context, int32_t level, const char *message);

/// A day of the proleptic Gregorian calendar. Months and days count from 1.
typedef struct odbridge_date {
    int32_t year;
    uint8_t month;
    uint8_t day;
} odbridge_date;

/// A time of day in no particular zone.
typedef struct odbridge_time {
    uint8_t hour;
    uint8_t minute;
    uint8_t second;
    uint32_t nanosecond;
} odbridge_time;

/// A date and a time of day in no particular zone.
typedef struct odbridge_timestamp {
    int32_t year;
    uint8_t month;
    uint8_t day;
    uint8_t hour;
    uint8_t minute;
    uint8_t second;
    uint32_t nanosecond;
} odbridge_timestamp;

/// TIME WITH TIME ZONE.
typedef struct odbridge_offset_time {
    /// What a clock shows at that offset.
    struct odbridge_time local;
    /// Seconds east of UTC.
    int32_t offset_seconds;
} odbridge_offset_time;

/// TIMESTAMP WITH TIME ZONE.
typedef struct odbridge_offset_timestamp {
    /// What a calendar and a clock show at that offset.
    struct odbridge_timestamp local;
    /// Seconds east of UTC.
    int32_t offset_seconds;
} odbridge_offset_timestamp;

/// Hears that the logical connection of `source` was closed or freed, and another may be asked
/// for; or, once and with an `error`, that `source` is of no further use.
///
/// It runs on the thread that caused the event, may call `source`, and must return normally. The
/// error is the library's, and is valid during the call.
typedef void (*odbridge_connection_listener)(void *context,
                                             struct odbridge_pooled_connection *source,
                                             const struct odbridge_error *error);

/// Hears that a statement prepared with `sql` was closed or freed; or, with an `error`, that it
/// was open when the connection was lost. It is called as an `odbridge_connection_listener` is.
typedef void (*odbridge_statement_listener)(void *context,
                                            struct odbridge_pooled_connection *source,
                                            const char *sql,
                                            const struct odbridge_error *error);

/// A result set that carries its own command. Every `odbridge_result_set_` function takes it, and
/// `odbridge_result_set_free` frees it.
typedef struct odbridge_result_set odbridge_row_set;

/// Hears an `ODBRIDGE_EVENT_`, on the thread that caused it, and must return normally. The row set
/// is busy, so `row` is a copy of its current row, if it has one. It is the library's, and is valid
/// during the call.
typedef void (*odbridge_row_set_listener)(void *context,
                                          int32_t event,
                                          struct odbridge_result_set *row);

/// Takes all `length` bytes at `bytes`, and returns `ODBRIDGE_OK`, or anything else for a failure.
/// It is called only during the function that is given it, on that thread, and must return normally.
typedef odbridge_status (*odbridge_write_callback)(void *context, const void *bytes, size_t length);

/// Returns 1 if `row` belongs, 0 if not, and a negative number for a failure. `row` is the
/// library's, and is valid during the call. It must return normally.
typedef int32_t (*odbridge_predicate)(void *context, struct odbridge_result_set *row);

/// Finds the shard of a key, and gives it to `odbridge_reply_set_shard`; with no such call the key
/// is unknown. The keys are the library's, and `super_key` may be NULL. The rest is as for an
/// `odbridge_reply_callback`.
typedef odbridge_status (*odbridge_shard_resolver)(void *context,
                                                   const struct odbridge_sharding_key *key,
                                                   const struct odbridge_sharding_key *super_key,
                                                   struct odbridge_reply *reply);

/// A UUID.
typedef struct odbridge_uuid {
    /// In the order of its text.
    uint8_t bytes[16];
} odbridge_uuid;

/// Names one branch of a distributed transaction. Its two parts may hold any bytes.
typedef struct odbridge_xid {
    /// The scheme by which the parts were made. It is not negative.
    int32_t format_id;
    /// The length of the global transaction id: 1 to 64.
    int32_t gtrid_length;
    /// The length of the branch qualifier: 0 to 64.
    int32_t bqual_length;
    /// The global transaction id, and right after it the branch qualifier.
    uint8_t data[128];
} odbridge_xid;

/// The call succeeded.
#define ODBRIDGE_OK 0

/// The call failed.
#define ODBRIDGE_ERROR 1

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/// Makes an array of the database's type `type_name`, from copies of `elements`. A NULL element is
/// SQL NULL. The caller frees `*out` with `odbridge_array_free`.
///
/// # Safety
/// `elements` has `count` readable handles.
odbridge_status odbridge_connection_create_array_of(struct odbridge_connection *connection,
                                                    const char *type_name,
                                                    const struct odbridge_value *const *elements,
                                                    size_t count,
                                                    struct odbridge_array **out,
                                                    struct odbridge_error **error);

/// As `odbridge_connection_create_array_of`, with no connection: the elements' type is its base
/// type. The caller frees `*out` with `odbridge_array_free`.
///
/// # Safety
/// `elements` has `count` readable handles.
odbridge_status odbridge_array_new(const struct odbridge_value *const *elements,
                                   size_t count,
                                   struct odbridge_array **out,
                                   struct odbridge_error **error);

/// Makes a value of an array, or NULL of NULL. The caller frees `*out` with `odbridge_value_free`.
odbridge_status odbridge_value_new_array(const struct odbridge_array *array,
                                         struct odbridge_value **out,
                                         struct odbridge_error **error);

/// The value as ARRAY, or NULL for NULL. The caller frees `*out` with `odbridge_array_free`.
odbridge_status odbridge_value_get_array(const struct odbridge_value *value,
                                         struct odbridge_array **out,
                                         struct odbridge_error **error);

/// The type of the elements of the last dimension, an `ODBRIDGE_TYPES_` constant.
odbridge_status odbridge_array_get_base_type(const struct odbridge_array *array,
                                             int32_t *out,
                                             struct odbridge_error **error);

/// The database's name for that type. Valid until the handle is freed.
odbridge_status odbridge_array_get_base_type_name(const struct odbridge_array *array,
                                                  const char **out,
                                                  struct odbridge_error **error);

/// The number of elements in the first dimension.
odbridge_status odbridge_array_get_length(const struct odbridge_array *array,
                                          int64_t *out,
                                          struct odbridge_error **error);

/// The subscript that the first element has in SQL. The functions here count from 1 all the same.
odbridge_status odbridge_array_get_lower_bound(const struct odbridge_array *array,
                                               int32_t *out,
                                               struct odbridge_error **error);

/// A copy of one element, or NULL. The caller frees `*out` with `odbridge_value_free`.
odbridge_status odbridge_array_get_element(const struct odbridge_array *array,
                                           int64_t index,
                                           struct odbridge_value **out,
                                           struct odbridge_error **error);

/// An array of up to `count` elements from `index` on. The caller frees `*out` with
/// `odbridge_array_free`.
odbridge_status odbridge_array_get_slice(const struct odbridge_array *array,
                                         int64_t index,
                                         int32_t count,
                                         struct odbridge_array **out,
                                         struct odbridge_error **error);

/// A row for each element, with its index and its value. The caller frees `*out` with
/// `odbridge_result_set_free`.
odbridge_status odbridge_array_get_result_set(const struct odbridge_array *array,
                                              struct odbridge_result_set **out,
                                              struct odbridge_error **error);

/// As `odbridge_array_get_result_set`, for up to `count` elements from `index` on. The caller frees
/// `*out` with `odbridge_result_set_free`.
odbridge_status odbridge_array_get_result_set_with(const struct odbridge_array *array,
                                                   int64_t index,
                                                   int32_t count,
                                                   struct odbridge_result_set **out,
                                                   struct odbridge_error **error);

/// JDBC's `free`: lets go of the elements, after which other calls on the handle fail.
odbridge_status odbridge_array_close(struct odbridge_array *array, struct odbridge_error **error);

/// Frees the array. Values and results that were made from it stay valid. NULL is ignored.
void odbridge_array_free(struct odbridge_array *array);

/// A column as ARRAY, or NULL. The caller frees `*out` with `odbridge_array_free`.
odbridge_status odbridge_result_set_get_array(struct odbridge_result_set *rows,
                                              int32_t column,
                                              struct odbridge_array **out,
                                              struct odbridge_error **error);

/// As `odbridge_result_set_get_array`, for the first column with that label. The caller frees
/// `*out` with `odbridge_array_free`.
odbridge_status odbridge_result_set_get_array_by_label(struct odbridge_result_set *rows,
                                                       const char *label,
                                                       struct odbridge_array **out,
                                                       struct odbridge_error **error);

/// Updates a column to `array`, or to NULL if that is NULL.
odbridge_status odbridge_result_set_update_array(struct odbridge_result_set *rows,
                                                 int32_t column,
                                                 const struct odbridge_array *array,
                                                 struct odbridge_error **error);

/// As `odbridge_result_set_update_array`, for the first column with that label.
odbridge_status odbridge_result_set_update_array_by_label(struct odbridge_result_set *rows,
                                                          const char *label,
                                                          const struct odbridge_array *array,
                                                          struct odbridge_error **error);

/// Sets a parameter to `array`, or to NULL if that is NULL.
odbridge_status odbridge_statement_set_array(struct odbridge_statement *statement,
                                             int32_t index,
                                             const struct odbridge_array *array,
                                             struct odbridge_error **error);

/// As `odbridge_statement_set_array`, for the parameter of that name.
odbridge_status odbridge_statement_set_array_by_name(struct odbridge_statement *statement,
                                                     const char *name,
                                                     const struct odbridge_array *array,
                                                     struct odbridge_error **error);

/// An OUT value as ARRAY, or NULL. The caller frees `*out` with `odbridge_array_free`.
odbridge_status odbridge_statement_get_array(struct odbridge_statement *statement,
                                             int32_t index,
                                             struct odbridge_array **out,
                                             struct odbridge_error **error);

/// As `odbridge_statement_get_array`, for the parameter of that name. The caller frees `*out` with
/// `odbridge_array_free`.
odbridge_status odbridge_statement_get_array_by_name(struct odbridge_statement *statement,
                                                     const char *name,
                                                     struct odbridge_array **out,
                                                     struct odbridge_error **error);

/// Moves the rows after the cursor into an Arrow stream, which the caller releases. On success the
/// result set is left closed, and is freed as usual, before or after the stream is read.
///
/// `schema` is NULL for the types that the columns map to, or a struct with one field for each
/// column to convert to; it stays the caller's. A limit of 0 is the default: 65,536 rows, 64 MiB.
/// Fails with SQLSTATE 0A000 if the library was built without the feature `arrow`.
///
/// # Safety
/// `schema` is NULL or a valid schema, and `out` is NULL or has room for a stream.
odbridge_status odbridge_result_set_into_arrow(struct odbridge_result_set *rows,
                                               const struct ArrowSchema *schema,
                                               int64_t rows_per_batch,
                                               int64_t bytes_per_batch,
                                               struct ArrowArrayStream *out,
                                               struct odbridge_error **error);

/// Makes an empty BLOB. The caller frees `*out` with `odbridge_blob_free`.
odbridge_status odbridge_connection_create_blob(struct odbridge_connection *connection,
                                                struct odbridge_blob **out,
                                                struct odbridge_error **error);

/// The number of bytes.
odbridge_status odbridge_blob_length(struct odbridge_blob *blob,
                                     int64_t *out,
                                     struct odbridge_error **error);

/// `length` bytes from `position` on, or fewer at the end. Valid until this is called again or the
/// object is freed. `size` is in bytes, and may be NULL.
odbridge_status odbridge_blob_get_bytes(struct odbridge_blob *blob,
                                        int64_t position,
                                        int64_t length,
                                        const void **bytes,
                                        size_t *size,
                                        struct odbridge_error **error);

/// Reads all the bytes. The caller frees `*out` with `odbridge_stream_free`.
odbridge_status odbridge_blob_get_binary_stream(struct odbridge_blob *blob,
                                                struct odbridge_stream **out,
                                                struct odbridge_error **error);

/// Reads `length` bytes from `position` on. They must all exist. The caller frees `*out` with
/// `odbridge_stream_free`.
odbridge_status odbridge_blob_get_binary_stream_with(struct odbridge_blob *blob,
                                                     int64_t position,
                                                     int64_t length,
                                                     struct odbridge_stream **out,
                                                     struct odbridge_error **error);

/// Where `pattern` first begins, at or after `start`; -1 if nowhere.
///
/// # Safety
/// `pattern` is NULL or has `size` readable bytes.
odbridge_status odbridge_blob_position(struct odbridge_blob *blob,
                                       const void *pattern,
                                       size_t size,
                                       int64_t start,
                                       int64_t *out,
                                       struct odbridge_error **error);

/// Overwrites from `position` on, which may be just after the end, and grows as needed. `*out` is
/// the number of bytes written.
///
/// # Safety
/// `bytes` is NULL or has `size` readable bytes.
odbridge_status odbridge_blob_set_bytes(struct odbridge_blob *blob,
                                        int64_t position,
                                        const void *bytes,
                                        size_t size,
                                        int64_t *out,
                                        struct odbridge_error **error);

/// As `odbridge_blob_set_bytes`, with all that `read` gives. If that fails, nothing changes.
///
/// # Safety
/// `read` is NULL, or can be called with `context` until this function returns.
odbridge_status odbridge_blob_set_binary_stream(struct odbridge_blob *blob,
                                                int64_t position,
                                                odbridge_read_callback read,
                                                void *context,
                                                struct odbridge_error **error);

/// Keeps the first `length` bytes.
odbridge_status odbridge_blob_truncate(struct odbridge_blob *blob,
                                       int64_t length,
                                       struct odbridge_error **error);

/// Frees the object. Parameters and streams that were made from it stay valid. NULL is ignored.
void odbridge_blob_free(struct odbridge_blob *blob);

/// The catalogs that the connection can use. The caller frees `*out` with
/// `odbridge_result_set_free`.
odbridge_status odbridge_database_meta_data_get_catalogs(struct odbridge_database_meta_data *meta,
                                                         struct odbridge_result_set **out,
                                                         struct odbridge_error **error);

/// All schemas. The caller frees `*out` with `odbridge_result_set_free`.
odbridge_status odbridge_database_meta_data_get_schemas(struct odbridge_database_meta_data *meta,
                                                        struct odbridge_result_set **out,
                                                        struct odbridge_error **error);

/// The schemas of a catalog whose names match a pattern. The caller frees `*out` with
/// `odbridge_result_set_free`.
odbridge_status odbridge_database_meta_data_get_schemas_with(struct odbridge_database_meta_data *meta,
                                                             const char *catalog,
                                                             const char *schema_pattern,
                                                             struct odbridge_result_set **out,
                                                             struct odbridge_error **error);

/// The values that `TABLE_TYPE` can have. The caller frees `*out` with `odbridge_result_set_free`.
odbridge_status odbridge_database_meta_data_get_table_types(struct odbridge_database_meta_data *meta,
                                                            struct odbridge_result_set **out,
                                                            struct odbridge_error **error);

/// The tables and views of the given types, or of all if `types` is NULL. Here and in the other
/// catalog calls, a NULL catalog, schema or pattern does not narrow the search, and an empty one
/// finds what has none. In a pattern `%` is any text, `_` is one character, and a backslash makes
/// either stand for itself. The caller frees `*out` with `odbridge_result_set_free`.
///
/// # Safety
/// `types` is NULL or has `count` readable strings.
odbridge_status odbridge_database_meta_data_get_tables(struct odbridge_database_meta_data *meta,
                                                       const char *catalog,
                                                       const char *schema_pattern,
                                                       const char *table_pattern,
                                                       const char *const *types,
                                                       size_t count,
                                                       struct odbridge_result_set **out,
                                                       struct odbridge_error **error);

/// The columns of tables and views. The caller frees `*out` with `odbridge_result_set_free`.
odbridge_status odbridge_database_meta_data_get_columns(struct odbridge_database_meta_data *meta,
                                                        const char *catalog,
                                                        const char *schema_pattern,
                                                        const char *table_pattern,
                                                        const char *column_pattern,
                                                        struct odbridge_result_set **out,
                                                        struct odbridge_error **error);

/// The columns that can be selected only by name. The caller frees `*out` with
/// `odbridge_result_set_free`.
odbridge_status odbridge_database_meta_data_get_pseudo_columns(struct odbridge_database_meta_data *meta,
                                                               const char *catalog,
                                                               const char *schema_pattern,
                                                               const char *table_pattern,
                                                               const char *column_pattern,
                                                               struct odbridge_result_set **out,
                                                               struct odbridge_error **error);

/// The tables that inherit from others. The caller frees `*out` with `odbridge_result_set_free`.
odbridge_status odbridge_database_meta_data_get_super_tables(struct odbridge_database_meta_data *meta,
                                                             const char *catalog,
                                                             const char *schema_pattern,
                                                             const char *table_pattern,
                                                             struct odbridge_result_set **out,
                                                             struct odbridge_error **error);

/// The privileges that were granted on tables. The caller frees `*out` with
/// `odbridge_result_set_free`.
odbridge_status odbridge_database_meta_data_get_table_privileges(struct odbridge_database_meta_data *meta,
                                                                 const char *catalog,
                                                                 const char *schema_pattern,
                                                                 const char *table_pattern,
                                                                 struct odbridge_result_set **out,
                                                                 struct odbridge_error **error);

/// The privileges on a table's columns. The caller frees `*out` with `odbridge_result_set_free`.
odbridge_status odbridge_database_meta_data_get_column_privileges(struct odbridge_database_meta_data *meta,
                                                                  const char *catalog,
                                                                  const char *schema,
                                                                  const char *table,
                                                                  const char *column_pattern,
                                                                  struct odbridge_result_set **out,
                                                                  struct odbridge_error **error);

/// The columns of a table's primary key, by name. The caller frees `*out` with
/// `odbridge_result_set_free`.
odbridge_status odbridge_database_meta_data_get_primary_keys(struct odbridge_database_meta_data *meta,
                                                             const char *catalog,
                                                             const char *schema,
                                                             const char *table,
                                                             struct odbridge_result_set **out,
                                                             struct odbridge_error **error);

/// The columns of a table's foreign keys. The caller frees `*out` with `odbridge_result_set_free`.
odbridge_status odbridge_database_meta_data_get_imported_keys(struct odbridge_database_meta_data *meta,
                                                              const char *catalog,
                                                              const char *schema,
                                                              const char *table,
                                                              struct odbridge_result_set **out,
                                                              struct odbridge_error **error);

/// The columns of the foreign keys that refer to a table. The caller frees `*out` with
/// `odbridge_result_set_free`.
odbridge_status odbridge_database_meta_data_get_exported_keys(struct odbridge_database_meta_data *meta,
                                                              const char *catalog,
                                                              const char *schema,
                                                              const char *table,
                                                              struct odbridge_result_set **out,
                                                              struct odbridge_error **error);

/// The columns of the foreign keys by which one table refers to another. The caller frees `*out`
/// with `odbridge_result_set_free`.
odbridge_status odbridge_database_meta_data_get_cross_reference(struct odbridge_database_meta_data *meta,
                                                                const char *parent_catalog,
                                                                const char *parent_schema,
                                                                const char *parent_table,
                                                                const char *foreign_catalog,
                                                                const char *foreign_schema,
                                                                const char *foreign_table,
                                                                struct odbridge_result_set **out,
                                                                struct odbridge_error **error);

/// The key columns of a table's indexes. Statistics are always the last estimates. The caller frees
/// `*out` with `odbridge_result_set_free`.
odbridge_status odbridge_database_meta_data_get_index_info(struct odbridge_database_meta_data *meta,
                                                           const char *catalog,
                                                           const char *schema,
                                                           const char *table,
                                                           bool unique,
                                                           bool approximate,
                                                           struct odbridge_result_set **out,
                                                           struct odbridge_error **error);

/// The columns that identify a row. `scope` is an `ODBRIDGE_BEST_ROW_` constant. The caller frees
/// `*out` with `odbridge_result_set_free`.
odbridge_status odbridge_database_meta_data_get_best_row_identifier(struct odbridge_database_meta_data *meta,
                                                                    const char *catalog,
                                                                    const char *schema,
                                                                    const char *table,
                                                                    int32_t scope,
                                                                    bool nullable,
                                                                    struct odbridge_result_set **out,
                                                                    struct odbridge_error **error);

/// The columns that change by themselves when a row is updated. The caller frees `*out` with
/// `odbridge_result_set_free`.
odbridge_status odbridge_database_meta_data_get_version_columns(struct odbridge_database_meta_data *meta,
                                                                const char *catalog,
                                                                const char *schema,
                                                                const char *table,
                                                                struct odbridge_result_set **out,
                                                                struct odbridge_error **error);

/// The stored procedures. The caller frees `*out` with `odbridge_result_set_free`.
odbridge_status odbridge_database_meta_data_get_procedures(struct odbridge_database_meta_data *meta,
                                                           const char *catalog,
                                                           const char *schema_pattern,
                                                           const char *procedure_pattern,
                                                           struct odbridge_result_set **out,
                                                           struct odbridge_error **error);

/// The parameters of procedures. The caller frees `*out` with `odbridge_result_set_free`.
odbridge_status odbridge_database_meta_data_get_procedure_columns(struct odbridge_database_meta_data *meta,
                                                                  const char *catalog,
                                                                  const char *schema_pattern,
                                                                  const char *procedure_pattern,
                                                                  const char *column_pattern,
                                                                  struct odbridge_result_set **out,
                                                                  struct odbridge_error **error);

/// The functions. The caller frees `*out` with `odbridge_result_set_free`.
odbridge_status odbridge_database_meta_data_get_functions(struct odbridge_database_meta_data *meta,
                                                          const char *catalog,
                                                          const char *schema_pattern,
                                                          const char *function_pattern,
                                                          struct odbridge_result_set **out,
                                                          struct odbridge_error **error);

/// The return values, parameters and result columns of functions. The caller frees `*out` with
/// `odbridge_result_set_free`.
odbridge_status odbridge_database_meta_data_get_function_columns(struct odbridge_database_meta_data *meta,
                                                                 const char *catalog,
                                                                 const char *schema_pattern,
                                                                 const char *function_pattern,
                                                                 const char *column_pattern,
                                                                 struct odbridge_result_set **out,
                                                                 struct odbridge_error **error);

/// The database's built-in types. The caller frees `*out` with `odbridge_result_set_free`.
odbridge_status odbridge_database_meta_data_get_type_info(struct odbridge_database_meta_data *meta,
                                                          struct odbridge_result_set **out,
                                                          struct odbridge_error **error);

/// The user-defined types with the given type codes, or all if `types` is NULL. The caller frees
/// `*out` with `odbridge_result_set_free`.
///
/// # Safety
/// `types` is NULL or has `count` readable numbers.
odbridge_status odbridge_database_meta_data_get_udts(struct odbridge_database_meta_data *meta,
                                                     const char *catalog,
                                                     const char *schema_pattern,
                                                     const char *type_pattern,
                                                     const int32_t *types,
                                                     size_t count,
                                                     struct odbridge_result_set **out,
                                                     struct odbridge_error **error);

/// The types that inherit from others. The caller frees `*out` with `odbridge_result_set_free`.
odbridge_status odbridge_database_meta_data_get_super_types(struct odbridge_database_meta_data *meta,
                                                            const char *catalog,
                                                            const char *schema_pattern,
                                                            const char *type_pattern,
                                                            struct odbridge_result_set **out,
                                                            struct odbridge_error **error);

/// The attributes of structured types. The caller frees `*out` with `odbridge_result_set_free`.
odbridge_status odbridge_database_meta_data_get_attributes(struct odbridge_database_meta_data *meta,
                                                           const char *catalog,
                                                           const char *schema_pattern,
                                                           const char *type_pattern,
                                                           const char *attribute_pattern,
                                                           struct odbridge_result_set **out,
                                                           struct odbridge_error **error);

/// The names of client info. The caller frees `*out` with `odbridge_result_set_free`.
odbridge_status odbridge_database_meta_data_get_client_info_properties(struct odbridge_database_meta_data *meta,
                                                                       struct odbridge_result_set **out,
                                                                       struct odbridge_error **error);

/// Makes an empty CLOB. The caller frees `*out` with `odbridge_clob_free`.
odbridge_status odbridge_connection_create_clob(struct odbridge_connection *connection,
                                                struct odbridge_clob **out,
                                                struct odbridge_error **error);

/// The number of characters.
odbridge_status odbridge_clob_length(struct odbridge_clob *clob,
                                     int64_t *out,
                                     struct odbridge_error **error);

/// `length` characters from `position` on, or fewer at the end. Valid until this is called again or
/// the object is freed. `size` is in bytes, and may be NULL.
odbridge_status odbridge_clob_get_sub_string(struct odbridge_clob *clob,
                                             int64_t position,
                                             int64_t length,
                                             const char **text,
                                             size_t *size,
                                             struct odbridge_error **error);

/// Reads all the characters. The caller frees `*out` with `odbridge_stream_free`.
odbridge_status odbridge_clob_get_character_stream(struct odbridge_clob *clob,
                                                   struct odbridge_stream **out,
                                                   struct odbridge_error **error);

/// Reads `length` characters from `position` on. They must all exist. The caller frees `*out` with
/// `odbridge_stream_free`.
odbridge_status odbridge_clob_get_character_stream_with(struct odbridge_clob *clob,
                                                        int64_t position,
                                                        int64_t length,
                                                        struct odbridge_stream **out,
                                                        struct odbridge_error **error);

/// Where `pattern` first begins, at or after `start`; -1 if nowhere.
///
/// # Safety
/// `pattern` is NULL or has `size` readable bytes.
odbridge_status odbridge_clob_position(struct odbridge_clob *clob,
                                       const char *pattern,
                                       size_t size,
                                       int64_t start,
                                       int64_t *out,
                                       struct odbridge_error **error);

/// Overwrites from `position` on, which may be just after the end, and grows as needed. `*out` is
/// the number of characters written.
///
/// # Safety
/// `text` is NULL or has `size` readable bytes.
odbridge_status odbridge_clob_set_string(struct odbridge_clob *clob,
                                         int64_t position,
                                         const char *text,
                                         size_t size,
                                         int64_t *out,
                                         struct odbridge_error **error);

/// As `odbridge_clob_set_string`, with all that `read` gives. If that fails, nothing changes.
///
/// # Safety
/// `read` is NULL, or can be called with `context` until this function returns.
odbridge_status odbridge_clob_set_character_stream(struct odbridge_clob *clob,
                                                   int64_t position,
                                                   odbridge_read_callback read,
                                                   void *context,
                                                   struct odbridge_error **error);

/// Keeps the first `length` characters.
odbridge_status odbridge_clob_truncate(struct odbridge_clob *clob,
                                       int64_t length,
                                       struct odbridge_error **error);

/// Frees the object. Parameters and streams that were made from it stay valid. NULL is ignored.
void odbridge_clob_free(struct odbridge_clob *clob);

/// Makes a statement that runs the SQL it is given. The caller frees `*out` with
/// `odbridge_statement_free`.
odbridge_status odbridge_connection_create_statement(struct odbridge_connection *connection,
                                                     struct odbridge_statement **out,
                                                     struct odbridge_error **error);

/// As `odbridge_connection_prepare_statement`, for SQL that this statement will run once,
/// which can spare the database some work. Its warnings become the connection's when it closes. The caller frees
/// `*out` with `odbridge_statement_free`.
odbridge_status odbridge_connection_prepare_once(struct odbridge_connection *connection,
                                                 const char *sql,
                                                 struct odbridge_statement **out,
                                                 struct odbridge_error **error);

/// Makes a statement with a copy of `options`. The caller frees `*out` with
/// `odbridge_statement_free`.
odbridge_status odbridge_connection_create_statement_with(struct odbridge_connection *connection,
                                                          const struct odbridge_statement_options *options,
                                                          struct odbridge_statement **out,
                                                          struct odbridge_error **error);

/// Prepares `sql`, whose parameters are `?` or `:name`. The caller frees `*out` with
/// `odbridge_statement_free`.
odbridge_status odbridge_connection_prepare_statement(struct odbridge_connection *connection,
                                                      const char *sql,
                                                      struct odbridge_statement **out,
                                                      struct odbridge_error **error);

/// Prepares `sql` with a copy of `options`. The caller frees `*out` with
/// `odbridge_statement_free`.
odbridge_status odbridge_connection_prepare_statement_with(struct odbridge_connection *connection,
                                                           const char *sql,
                                                           const struct odbridge_statement_options *options,
                                                           struct odbridge_statement **out,
                                                           struct odbridge_error **error);

/// Prepares `{call name(...)}`, `{? = call name(...)}` or `CALL name(...)`. The statement is also a
/// prepared one. The caller frees `*out` with `odbridge_statement_free`.
odbridge_status odbridge_connection_prepare_call(struct odbridge_connection *connection,
                                                 const char *sql,
                                                 struct odbridge_statement **out,
                                                 struct odbridge_error **error);

/// Prepares a call with a copy of `options`. The caller frees `*out` with
/// `odbridge_statement_free`.
odbridge_status odbridge_connection_prepare_call_with(struct odbridge_connection *connection,
                                                      const char *sql,
                                                      const struct odbridge_statement_options *options,
                                                      struct odbridge_statement **out,
                                                      struct odbridge_error **error);

/// `sql` with its escapes translated for this database. The text is valid until the connection
/// next gives text, or is freed.
odbridge_status odbridge_connection_native_sql(struct odbridge_connection *connection,
                                               const char *sql,
                                               const char **out,
                                               struct odbridge_error **error);

/// `name` in this database's quotes, so that it stands for exactly those characters. The text is
/// valid until the connection next gives text, or is freed.
odbridge_status odbridge_connection_quote_identifier(struct odbridge_connection *connection,
                                                     const char *name,
                                                     const char **out,
                                                     struct odbridge_error **error);

/// Turns auto-commit on or off. Turning it on commits the open transaction.
odbridge_status odbridge_connection_set_auto_commit(struct odbridge_connection *connection,
                                                    bool on,
                                                    struct odbridge_error **error);

/// Whether each statement commits by itself.
odbridge_status odbridge_connection_get_auto_commit(struct odbridge_connection *connection,
                                                    bool *out,
                                                    struct odbridge_error **error);

/// Commits the transaction. An error in auto-commit mode.
odbridge_status odbridge_connection_commit(struct odbridge_connection *connection,
                                           struct odbridge_error **error);

/// Undoes the transaction. An error in auto-commit mode.
odbridge_status odbridge_connection_rollback(struct odbridge_connection *connection,
                                             struct odbridge_error **error);

/// Marks a point in the transaction. The caller frees `*out` with `odbridge_savepoint_free`.
odbridge_status odbridge_connection_set_savepoint(struct odbridge_connection *connection,
                                                  struct odbridge_savepoint **out,
                                                  struct odbridge_error **error);

/// Marks a point in the transaction, under a name of any text. The caller frees `*out` with
/// `odbridge_savepoint_free`.
odbridge_status odbridge_connection_set_savepoint_named(struct odbridge_connection *connection,
                                                        const char *name,
                                                        struct odbridge_savepoint **out,
                                                        struct odbridge_error **error);

/// Undoes what followed `savepoint`, whose handle the caller still owns.
odbridge_status odbridge_connection_rollback_to(struct odbridge_connection *connection,
                                                const struct odbridge_savepoint *savepoint,
                                                struct odbridge_error **error);

/// Gives up `savepoint` and those after it. The caller still owns its handle.
odbridge_status odbridge_connection_release_savepoint(struct odbridge_connection *connection,
                                                      const struct odbridge_savepoint *savepoint,
                                                      struct odbridge_error **error);

/// Sets the isolation level to an `ODBRIDGE_TRANSACTION_` constant.
odbridge_status odbridge_connection_set_transaction_isolation(struct odbridge_connection *connection,
                                                              int32_t level,
                                                              struct odbridge_error **error);

/// The isolation level, an `ODBRIDGE_TRANSACTION_` constant.
odbridge_status odbridge_connection_get_transaction_isolation(struct odbridge_connection *connection,
                                                              int32_t *out,
                                                              struct odbridge_error **error);

/// Makes the connection refuse writes, or accept them again.
odbridge_status odbridge_connection_set_read_only(struct odbridge_connection *connection,
                                                  bool on,
                                                  struct odbridge_error **error);

/// Whether the connection refuses writes.
odbridge_status odbridge_connection_is_read_only(struct odbridge_connection *connection,
                                                 bool *out,
                                                 struct odbridge_error **error);

/// Sets the default for new statements: `ODBRIDGE_HOLD_CURSORS_OVER_COMMIT` or
/// `ODBRIDGE_CLOSE_CURSORS_AT_COMMIT`.
odbridge_status odbridge_connection_set_holdability(struct odbridge_connection *connection,
                                                    int32_t holdability,
                                                    struct odbridge_error **error);

/// The default holdability of new statements.
odbridge_status odbridge_connection_get_holdability(struct odbridge_connection *connection,
                                                    int32_t *out,
                                                    struct odbridge_error **error);

/// Selects the catalog in which names are looked up.
odbridge_status odbridge_connection_set_catalog(struct odbridge_connection *connection,
                                                const char *catalog,
                                                struct odbridge_error **error);

/// The current catalog, or NULL if there is none. The text is valid until the connection next
/// gives text, or is freed.
odbridge_status odbridge_connection_get_catalog(struct odbridge_connection *connection,
                                                const char **out,
                                                struct odbridge_error **error);

/// Selects the schema in which names are looked up.
odbridge_status odbridge_connection_set_schema(struct odbridge_connection *connection,
                                               const char *schema,
                                               struct odbridge_error **error);

/// The current schema, or NULL if there is none. The text is valid until the connection next gives
/// text, or is freed.
odbridge_status odbridge_connection_get_schema(struct odbridge_connection *connection,
                                               const char **out,
                                               struct odbridge_error **error);

/// Sets a client info property, or clears it if `value` is NULL.
odbridge_status odbridge_connection_set_client_info(struct odbridge_connection *connection,
                                                    const char *name,
                                                    const char *value,
                                                    struct odbridge_error **error);

/// Replaces all client info by a copy of `properties`.
odbridge_status odbridge_connection_set_client_info_all(struct odbridge_connection *connection,
                                                        const struct odbridge_properties *properties,
                                                        struct odbridge_error **error);

/// A client info property, or NULL if it is not set. The text is valid until the connection next
/// gives text, or is freed.
odbridge_status odbridge_connection_get_client_info(struct odbridge_connection *connection,
                                                    const char *name,
                                                    const char **out,
                                                    struct odbridge_error **error);

/// A copy of all client info. The caller frees `*out` with `odbridge_properties_free`.
odbridge_status odbridge_connection_get_client_info_all(struct odbridge_connection *connection,
                                                        struct odbridge_properties **out,
                                                        struct odbridge_error **error);

/// Limits the wait for any answer from the server; past it the connection is lost. 0 is no limit.
odbridge_status odbridge_connection_set_network_timeout(struct odbridge_connection *connection,
                                                        int32_t milliseconds,
                                                        struct odbridge_error **error);

/// The network timeout, or 0.
odbridge_status odbridge_connection_get_network_timeout(struct odbridge_connection *connection,
                                                        int32_t *milliseconds,
                                                        struct odbridge_error **error);

/// A copy of the connection's warnings as a chain, or NULL if it has none. The caller frees `*out`
/// with `odbridge_error_free`.
odbridge_status odbridge_connection_get_warnings(struct odbridge_connection *connection,
                                                 struct odbridge_error **out,
                                                 struct odbridge_error **error);

/// Forgets the connection's warnings.
odbridge_status odbridge_connection_clear_warnings(struct odbridge_connection *connection,
                                                   struct odbridge_error **error);

/// Marks the start of an independent unit of work, for code that manages connections itself.
odbridge_status odbridge_connection_begin_request(struct odbridge_connection *connection,
                                                  struct odbridge_error **error);

/// Ends the request, if one was begun: rolls back what it left open, and forgets its warnings.
odbridge_status odbridge_connection_end_request(struct odbridge_connection *connection,
                                                struct odbridge_error **error);

/// Whether the database answers in time. 0 is no limit.
odbridge_status odbridge_connection_is_valid(struct odbridge_connection *connection,
                                             int32_t timeout_seconds,
                                             bool *out,
                                             struct odbridge_error **error);

/// The driver manager's SQLHDBC. It belongs to the connection and is valid until that closes. Use
/// it only while no call runs on the connection, its statements or its result sets.
odbridge_status odbridge_connection_get_raw_handle(struct odbridge_connection *connection,
                                                   void **out,
                                                   struct odbridge_error **error);

/// Whether the connection has been closed or aborted. A lost one is not closed.
odbridge_status odbridge_connection_is_closed(struct odbridge_connection *connection,
                                              bool *out,
                                              struct odbridge_error **error);

/// Closes the connection and ends the call that runs on it. May be called from another thread at
/// any time. The handle must still be freed.
odbridge_status odbridge_connection_abort(struct odbridge_connection *connection,
                                          struct odbridge_error **error);

/// Rolls back, and closes the connection with its statements and result sets. Their handles must
/// still be freed. If that undoes writes of a transaction that SQL began in auto-commit mode, the
/// connection is closed and the error is 25000.
odbridge_status odbridge_connection_close(struct odbridge_connection *connection,
                                          struct odbridge_error **error);

/// Frees the handle, once the call that uses it has returned. Statements and result sets of the
/// connection go on working. Nothing is committed. NULL is ignored.
void odbridge_connection_free(struct odbridge_connection *connection);

/// Makes a builder. The caller frees `*out` with `odbridge_connection_builder_free`.
odbridge_status odbridge_data_source_create_connection_builder(const struct odbridge_data_source *source,
                                                               struct odbridge_connection_builder **out,
                                                               struct odbridge_error **error);

/// Logs in as another user, with an empty password unless one is given. NULL unsets it.
odbridge_status odbridge_connection_builder_user(struct odbridge_connection_builder *builder,
                                                 const char *user,
                                                 struct odbridge_error **error);

/// The password of that user. NULL unsets it.
odbridge_status odbridge_connection_builder_password(struct odbridge_connection_builder *builder,
                                                     const char *password,
                                                     struct odbridge_error **error);

/// Connects to the shard that has this key. NULL unsets it.
odbridge_status odbridge_connection_builder_sharding_key(struct odbridge_connection_builder *builder,
                                                         const struct odbridge_sharding_key *key,
                                                         struct odbridge_error **error);

/// Names the group of shards in which to look for the key. NULL unsets it.
odbridge_status odbridge_connection_builder_super_sharding_key(struct odbridge_connection_builder *builder,
                                                               const struct odbridge_sharding_key *key,
                                                               struct odbridge_error **error);

/// Gets a connection; the builder can be used again. The caller frees `*out` with
/// `odbridge_connection_free`.
odbridge_status odbridge_connection_builder_build(const struct odbridge_connection_builder *builder,
                                                  struct odbridge_connection **out,
                                                  struct odbridge_error **error);

/// Frees the builder. NULL is ignored.
void odbridge_connection_builder_free(struct odbridge_connection_builder *builder);

/// Makes a coordinator that keeps its decisions in two tables of `log`, which it creates if they
/// are missing. The name is 1 to 30 ASCII letters, digits, dots, dashes and underscores. Processes
/// with the same name and log are one coordinator. The caller frees `*out` with
/// `odbridge_coordinator_free`.
odbridge_status odbridge_coordinator_new(const char *name,
                                         const struct odbridge_data_source *log,
                                         struct odbridge_coordinator **out,
                                         struct odbridge_error **error);

/// Makes a database known, without connecting. The name has the form of a coordinator's, and must
/// mean the same database in every run. The source must not be a pool.
odbridge_status odbridge_coordinator_add_resource(struct odbridge_coordinator *coordinator,
                                                  const char *name,
                                                  const struct odbridge_data_source *source,
                                                  struct odbridge_error **error);

/// Begins a transaction. The caller frees `*out` with `odbridge_global_transaction_free`.
odbridge_status odbridge_coordinator_begin(const struct odbridge_coordinator *coordinator,
                                           struct odbridge_global_transaction **out,
                                           struct odbridge_error **error);

/// Finishes what this coordinator left prepared, in any process, and counts the transactions that
/// it committed, rolled back, and left running. Each count's pointer may be NULL.
odbridge_status odbridge_coordinator_recover(const struct odbridge_coordinator *coordinator,
                                             int32_t *committed,
                                             int32_t *rolled_back,
                                             int32_t *running,
                                             struct odbridge_error **error);

/// Frees the handle. Its transactions go on. NULL is ignored.
void odbridge_coordinator_free(struct odbridge_coordinator *coordinator);

/// The transaction's key in the log. Valid until the handle is freed.
odbridge_status odbridge_global_transaction_get_id(const struct odbridge_global_transaction *transaction,
                                                   const char **out,
                                                   struct odbridge_error **error);

/// The connection to a resource, whose branch starts at the first call. Freeing it keeps its work,
/// and the end of the transaction closes it. The caller frees `*out` with
/// `odbridge_connection_free`.
odbridge_status odbridge_global_transaction_get_connection(struct odbridge_global_transaction *transaction,
                                                           const char *resource,
                                                           struct odbridge_connection **out,
                                                           struct odbridge_error **error);

/// Commits on every database, or on none. After an error of class 40 the work is rolled back, and
/// 08007 means that the outcome is unknown. `pending`, which may be NULL, says whether a database
/// could not be told, and is left to `odbridge_coordinator_recover`.
odbridge_status odbridge_global_transaction_commit(struct odbridge_global_transaction *transaction,
                                                   bool *pending,
                                                   struct odbridge_error **error);

/// Undoes the work.
odbridge_status odbridge_global_transaction_rollback(struct odbridge_global_transaction *transaction,
                                                     struct odbridge_error **error);

/// Frees the handle, and rolls back unless it was committed. NULL is ignored.
void odbridge_global_transaction_free(struct odbridge_global_transaction *transaction);

/// Makes a source that opens a new connection to `url` each time. The URL is checked on
/// connecting. The caller frees `*out` with `odbridge_data_source_free`.
odbridge_status odbridge_data_source_new(const char *url,
                                         struct odbridge_data_source **out,
                                         struct odbridge_error **error);

/// A connection as the source's own user. The caller frees `*out` with `odbridge_connection_free`.
odbridge_status odbridge_data_source_get_connection(const struct odbridge_data_source *source,
                                                    struct odbridge_connection **out,
                                                    struct odbridge_error **error);

/// A connection as another user. The caller frees `*out` with `odbridge_connection_free`.
odbridge_status odbridge_data_source_get_connection_as(const struct odbridge_data_source *source,
                                                       const char *user,
                                                       const char *password,
                                                       struct odbridge_connection **out,
                                                       struct odbridge_error **error);

/// Limits how long getting a connection may take. 0 lifts the source's own limit.
odbridge_status odbridge_data_source_set_login_timeout(struct odbridge_data_source *source,
                                                       int32_t timeout_seconds,
                                                       struct odbridge_error **error);

/// The login timeout, or 0.
odbridge_status odbridge_data_source_get_login_timeout(const struct odbridge_data_source *source,
                                                       int32_t *timeout_seconds,
                                                       struct odbridge_error **error);

/// Frees the handle. Its connections stay open, and whatever was built on the source keeps it
/// alive. NULL is ignored.
void odbridge_data_source_free(struct odbridge_data_source *source);

/// Names the ODBC data source (DSN). The URL then needs only `jdbc:odbc:`. NULL unsets it.
odbridge_status odbridge_data_source_set_data_source_name(struct odbridge_data_source *source,
                                                          const char *value,
                                                          struct odbridge_error **error);

/// What was set, or NULL. Valid until the handle is freed.
odbridge_status odbridge_data_source_get_data_source_name(const struct odbridge_data_source *source,
                                                          const char **out,
                                                          struct odbridge_error **error);

/// Describes the source to people. The driver never sees it. NULL unsets it.
odbridge_status odbridge_data_source_set_description(struct odbridge_data_source *source,
                                                     const char *value,
                                                     struct odbridge_error **error);

/// What was set, or NULL. Valid until the handle is freed.
odbridge_status odbridge_data_source_get_description(const struct odbridge_data_source *source,
                                                     const char **out,
                                                     struct odbridge_error **error);

/// Names the database, or its file. NULL unsets it.
odbridge_status odbridge_data_source_set_database_name(struct odbridge_data_source *source,
                                                       const char *value,
                                                       struct odbridge_error **error);

/// What was set, or NULL. Valid until the handle is freed.
odbridge_status odbridge_data_source_get_database_name(const struct odbridge_data_source *source,
                                                       const char **out,
                                                       struct odbridge_error **error);

/// Names the server's host, or the path of its socket. NULL unsets it.
odbridge_status odbridge_data_source_set_server_name(struct odbridge_data_source *source,
                                                     const char *value,
                                                     struct odbridge_error **error);

/// What was set, or NULL. Valid until the handle is freed.
odbridge_status odbridge_data_source_get_server_name(const struct odbridge_data_source *source,
                                                     const char **out,
                                                     struct odbridge_error **error);

/// Names the SQL role that each connection starts in. NULL unsets it.
odbridge_status odbridge_data_source_set_role_name(struct odbridge_data_source *source,
                                                   const char *value,
                                                   struct odbridge_error **error);

/// What was set, or NULL. Valid until the handle is freed.
odbridge_status odbridge_data_source_get_role_name(const struct odbridge_data_source *source,
                                                   const char **out,
                                                   struct odbridge_error **error);

/// Names the user to log in as. NULL unsets it.
odbridge_status odbridge_data_source_set_user(struct odbridge_data_source *source,
                                              const char *value,
                                              struct odbridge_error **error);

/// What was set, or NULL. Valid until the handle is freed.
odbridge_status odbridge_data_source_get_user(const struct odbridge_data_source *source,
                                              const char **out,
                                              struct odbridge_error **error);

/// Sets the user's password, which cannot be read back. NULL unsets it.
odbridge_status odbridge_data_source_set_password(struct odbridge_data_source *source,
                                                  const char *value,
                                                  struct odbridge_error **error);

/// Sets how the server is reached: `tcp` or `unix`. NULL unsets it.
odbridge_status odbridge_data_source_set_network_protocol(struct odbridge_data_source *source,
                                                          const char *value,
                                                          struct odbridge_error **error);

/// What was set, or NULL. Valid until the handle is freed.
odbridge_status odbridge_data_source_get_network_protocol(const struct odbridge_data_source *source,
                                                          const char **out,
                                                          struct odbridge_error **error);

/// Sets the server's port. 0 unsets it.
odbridge_status odbridge_data_source_set_port_number(struct odbridge_data_source *source,
                                                     int32_t port,
                                                     struct odbridge_error **error);

/// The port that was set, or 0.
odbridge_status odbridge_data_source_get_port_number(const struct odbridge_data_source *source,
                                                     int32_t *out,
                                                     struct odbridge_error **error);

/// Sets one of the driver's own keywords, or an `odbridge.` setting. The value needs no quoting.
odbridge_status odbridge_data_source_set_property(struct odbridge_data_source *source,
                                                  const char *key,
                                                  const char *value,
                                                  struct odbridge_error **error);

/// Sets an ODBC connection attribute before each connect: an integer, text or bytes. The wrong kind
/// for a known attribute is refused. An unknown one is passed on with a warning on each connection.
odbridge_status odbridge_data_source_set_attribute(struct odbridge_data_source *source,
                                                   int32_t key,
                                                   const struct odbridge_value *value,
                                                   struct odbridge_error **error);

/// Sets a driver's own attribute, whose key is 1000 or more, with no check and no warning.
///
/// # Safety
/// The driver takes that kind of value for `key`. It may crash on another.
odbridge_status odbridge_data_source_set_attribute_unchecked(struct odbridge_data_source *source,
                                                             int32_t key,
                                                             const struct odbridge_value *value,
                                                             struct odbridge_error **error);

/// Asks `callback` for an attribute before each connect. It calls `odbridge_reply_set_value`.
///
/// # Safety
/// Any threads may call `callback` with `context` until `release` is called.
odbridge_status odbridge_data_source_set_attribute_callback(struct odbridge_data_source *source,
                                                            int32_t key,
                                                            odbridge_reply_callback callback,
                                                            void *context,
                                                            odbridge_release_callback release,
                                                            struct odbridge_error **error);

/// Asks `callback` what to log in with before each connect, except for another user. It calls
/// `odbridge_reply_set_credentials`. The login timeout covers it.
///
/// # Safety
/// Any threads may call `callback` with `context` until `release` is called.
odbridge_status odbridge_data_source_set_credentials_callback(struct odbridge_data_source *source,
                                                              odbridge_reply_callback callback,
                                                              void *context,
                                                              odbridge_release_callback release,
                                                              struct odbridge_error **error);

/// Makes the bytes that Microsoft's drivers take as attribute 1256. The caller frees `*out` with
/// `odbridge_value_free`.
odbridge_status odbridge_value_new_access_token(const char *token,
                                                struct odbridge_value **out,
                                                struct odbridge_error **error);

/// A description of the database. The caller frees `*out` with `odbridge_database_meta_data_free`.
odbridge_status odbridge_connection_get_meta_data(struct odbridge_connection *connection,
                                                  struct odbridge_database_meta_data **out,
                                                  struct odbridge_error **error);

/// A new handle to the connection. The caller frees `*out` with `odbridge_connection_free`.
odbridge_status odbridge_database_meta_data_get_connection(struct odbridge_database_meta_data *meta,
                                                           struct odbridge_connection **out,
                                                           struct odbridge_error **error);

/// Frees the handle. NULL is ignored.
void odbridge_database_meta_data_free(struct odbridge_database_meta_data *meta);

/// The answer for an `ODBRIDGE_META_` key that is marked `[boolean]`.
odbridge_status odbridge_database_meta_data_get_boolean(struct odbridge_database_meta_data *meta,
                                                        int32_t key,
                                                        bool *out,
                                                        struct odbridge_error **error);

/// The answer for an `ODBRIDGE_META_` key that is marked `[boolean_for]`. `constant` is the result
/// set type, holdability or isolation level that the key asks about.
odbridge_status odbridge_database_meta_data_get_boolean_for(struct odbridge_database_meta_data *meta,
                                                            int32_t key,
                                                            int32_t constant,
                                                            bool *out,
                                                            struct odbridge_error **error);

/// The answer for an `ODBRIDGE_META_` key that is marked `[integer]`.
odbridge_status odbridge_database_meta_data_get_integer(struct odbridge_database_meta_data *meta,
                                                        int32_t key,
                                                        int64_t *out,
                                                        struct odbridge_error **error);

/// The answer for an `ODBRIDGE_META_` key that is marked `[text]`; NULL only for the user name of
/// a database without users. Valid until the handle is freed.
odbridge_status odbridge_database_meta_data_get_text(struct odbridge_database_meta_data *meta,
                                                     int32_t key,
                                                     const char **out,
                                                     struct odbridge_error **error);

/// The pattern that matches `name` alone. It is valid until the handle is freed.
odbridge_status odbridge_database_meta_data_escape_pattern(struct odbridge_database_meta_data *meta,
                                                           const char *name,
                                                           const char **out,
                                                           struct odbridge_error **error);

/// Whether result sets can have this `ODBRIDGE_TYPE_` and `ODBRIDGE_CONCUR_` together.
odbridge_status odbridge_database_meta_data_supports_result_set_concurrency(struct odbridge_database_meta_data *meta,
                                                                            int32_t result_set_type,
                                                                            int32_t concurrency,
                                                                            bool *out,
                                                                            struct odbridge_error **error);

/// Whether `{fn CONVERT}` has a defined result between these two `ODBRIDGE_TYPES_`.
odbridge_status odbridge_database_meta_data_supports_convert_between(struct odbridge_database_meta_data *meta,
                                                                     int32_t from_type,
                                                                     int32_t to_type,
                                                                     bool *out,
                                                                     struct odbridge_error **error);

/// Connects to `url`: `jdbc:odbc:` and then a DSN or a connection string, or a database's own URL.
/// `user` and `password` may be NULL. The caller frees `*out` with `odbridge_connection_free`.
odbridge_status odbridge_connect(const char *url,
                                 const char *user,
                                 const char *password,
                                 struct odbridge_connection **out,
                                 struct odbridge_error **error);

/// Connects with a copy of `properties`: `user`, `password`, `odbridge.*`, and keys for the
/// driver. The caller frees `*out` with `odbridge_connection_free`.
odbridge_status odbridge_connect_with(const char *url,
                                      const struct odbridge_properties *properties,
                                      struct odbridge_connection **out,
                                      struct odbridge_error **error);

/// Limits how long connecting may take, for the whole process. 0 is no limit.
odbridge_status odbridge_set_login_timeout(int32_t timeout_seconds, struct odbridge_error **error);

/// The login timeout, or 0.
odbridge_status odbridge_get_login_timeout(int32_t *timeout_seconds, struct odbridge_error **error);

/// The installed ODBC drivers: each name with its description, which may be empty. The caller
/// frees `*out` with `odbridge_properties_free`.
odbridge_status odbridge_get_odbc_drivers(struct odbridge_properties **out,
                                          struct odbridge_error **error);

/// The attributes of the installed driver `name`. The caller frees `*out` with
/// `odbridge_properties_free`.
odbridge_status odbridge_get_odbc_driver_attributes(const char *name,
                                                    struct odbridge_properties **out,
                                                    struct odbridge_error **error);

/// The configured DSNs: each name with its driver. The caller frees `*out` with
/// `odbridge_properties_free`.
odbridge_status odbridge_get_odbc_data_sources(struct odbridge_properties **out,
                                               struct odbridge_error **error);

/// Whether `url` is of the form that the bridge connects to.
odbridge_status odbridge_driver_accepts_url(const char *url,
                                            bool *out,
                                            struct odbridge_error **error);

/// The bridge's major version.
odbridge_status odbridge_driver_get_major_version(int32_t *out, struct odbridge_error **error);

/// The bridge's minor version.
odbridge_status odbridge_driver_get_minor_version(int32_t *out, struct odbridge_error **error);

/// Whether the bridge claims JDBC compliance on every database.
odbridge_status odbridge_driver_jdbc_compliant(bool *out, struct odbridge_error **error);

/// Describes the properties for `url`, given those known so far. The caller frees `*out` with
/// `odbridge_property_info_free`.
odbridge_status odbridge_driver_get_property_info(const char *url,
                                                  const struct odbridge_properties *properties,
                                                  struct odbridge_property_info **out,
                                                  struct odbridge_error **error);

/// The number of properties.
odbridge_status odbridge_property_info_get_count(const struct odbridge_property_info *info,
                                                 int32_t *out,
                                                 struct odbridge_error **error);

/// A property's name. Valid until the handle is freed.
odbridge_status odbridge_property_info_get_name(const struct odbridge_property_info *info,
                                                int32_t index,
                                                const char **out,
                                                struct odbridge_error **error);

/// What a property is for. Valid until the handle is freed.
odbridge_status odbridge_property_info_get_description(const struct odbridge_property_info *info,
                                                       int32_t index,
                                                       const char **out,
                                                       struct odbridge_error **error);

/// A property's current value, or NULL. Valid until the handle is freed.
odbridge_status odbridge_property_info_get_value(const struct odbridge_property_info *info,
                                                 int32_t index,
                                                 const char **out,
                                                 struct odbridge_error **error);

/// Whether a property must be given.
odbridge_status odbridge_property_info_is_required(const struct odbridge_property_info *info,
                                                   int32_t index,
                                                   bool *out,
                                                   struct odbridge_error **error);

/// How many values a property can have, or 0 if it can have any.
odbridge_status odbridge_property_info_get_choice_count(const struct odbridge_property_info *info,
                                                        int32_t index,
                                                        int32_t *out,
                                                        struct odbridge_error **error);

/// One of the values that a property can have. Valid until the handle is freed.
odbridge_status odbridge_property_info_get_choice(const struct odbridge_property_info *info,
                                                  int32_t index,
                                                  int32_t choice,
                                                  const char **out,
                                                  struct odbridge_error **error);

/// Frees the handle and its text. NULL is ignored.
void odbridge_property_info_free(struct odbridge_property_info *info);

/// Loads an ODBC driver's library without connecting, and fails with the reason if it cannot.
/// `driver` is a name that is installed, or a path.
odbridge_status odbridge_check_odbc_driver(const char *driver, struct odbridge_error **error);

/// What went wrong. Never NULL; valid until the error is freed.
const char *odbridge_error_message(const struct odbridge_error *error);

/// The five-character SQLSTATE. Never NULL; valid until the error is freed.
const char *odbridge_error_sql_state(const struct odbridge_error *error);

/// The database's own number for the error, or 0.
int32_t odbridge_error_vendor_code(const struct odbridge_error *error);

/// For a failed XA call, an `ODBRIDGE_XA_` or `ODBRIDGE_XAER_` constant; otherwise 0.
int32_t odbridge_error_xa_code(const struct odbridge_error *error);

/// An `ODBRIDGE_KIND_` constant. The same mistake has the same kind on every database.
int32_t odbridge_error_kind(const struct odbridge_error *error);

/// Whether the same call may succeed later with nothing changed.
bool odbridge_error_is_transient(const struct odbridge_error *error);

/// Whether the call fails again until its cause is fixed.
bool odbridge_error_is_non_transient(const struct odbridge_error *error);

/// Whether the work may succeed on a new connection.
bool odbridge_error_is_recoverable(const struct odbridge_error *error);

/// The next record of the chain, or NULL. It belongs to the first record, and is freed with it.
const struct odbridge_error *odbridge_error_next(const struct odbridge_error *error);

/// For a failed batch, the counts of the entries that took effect; NULL for any other error.
/// Valid until the error is freed. `length` may be NULL.
const int64_t *odbridge_error_update_counts(const struct odbridge_error *error, size_t *length);

/// Whether the record is about a value that was too long. If so it fills `out`, which may be NULL.
bool odbridge_error_data_truncation(const struct odbridge_error *error,
                                    struct odbridge_data_truncation *out);

/// The name of a client info property that was not set, or NULL past the last one. Valid until the
/// error is freed. `reason`, which may be NULL, gets an `ODBRIDGE_REASON_` constant.
const char *odbridge_error_failed_property(const struct odbridge_error *error,
                                           int32_t index,
                                           int32_t *reason);

/// Frees the error and the records that follow it. NULL is ignored.
void odbridge_error_free(struct odbridge_error *error);

/// A column as a BLOB, or NULL. The caller frees `*out` with `odbridge_blob_free`.
odbridge_status odbridge_result_set_get_blob(struct odbridge_result_set *rows,
                                             int32_t column,
                                             struct odbridge_blob **out,
                                             struct odbridge_error **error);

/// Updates a column to what `value` holds now, or to NULL if `value` is NULL.
odbridge_status odbridge_result_set_update_blob(struct odbridge_result_set *rows,
                                                int32_t column,
                                                const struct odbridge_blob *value,
                                                struct odbridge_error **error);

/// A column as a CLOB, or NULL. The caller frees `*out` with `odbridge_clob_free`.
odbridge_status odbridge_result_set_get_clob(struct odbridge_result_set *rows,
                                             int32_t column,
                                             struct odbridge_clob **out,
                                             struct odbridge_error **error);

/// Updates a column to what `value` holds now, or to NULL if `value` is NULL.
odbridge_status odbridge_result_set_update_clob(struct odbridge_result_set *rows,
                                                int32_t column,
                                                const struct odbridge_clob *value,
                                                struct odbridge_error **error);

/// A column as XML, or NULL. The caller frees `*out` with `odbridge_sql_xml_free`.
odbridge_status odbridge_result_set_get_sql_xml(struct odbridge_result_set *rows,
                                                int32_t column,
                                                struct odbridge_sql_xml **out,
                                                struct odbridge_error **error);

/// Updates a column to what `value` holds now, or to NULL if `value` is NULL.
odbridge_status odbridge_result_set_update_sql_xml(struct odbridge_result_set *rows,
                                                   int32_t column,
                                                   const struct odbridge_sql_xml *value,
                                                   struct odbridge_error **error);

/// A column as a stream of bytes, or NULL. The caller frees `*out` with `odbridge_stream_free`.
odbridge_status odbridge_result_set_get_binary_stream(struct odbridge_result_set *rows,
                                                      int32_t column,
                                                      struct odbridge_stream **out,
                                                      struct odbridge_error **error);

/// Updates a column to the bytes that `read` gives now: exactly `length` bytes, or all for
/// `ODBRIDGE_UNKNOWN_LENGTH`. A NULL `read` is SQL NULL.
///
/// # Safety
/// `read` is NULL, or can be called with `context` until this function returns.
odbridge_status odbridge_result_set_update_binary_stream(struct odbridge_result_set *rows,
                                                         int32_t column,
                                                         odbridge_read_callback read,
                                                         void *context,
                                                         int64_t length,
                                                         struct odbridge_error **error);

/// A column as a stream of UTF-8, or NULL. The caller frees `*out` with `odbridge_stream_free`.
odbridge_status odbridge_result_set_get_character_stream(struct odbridge_result_set *rows,
                                                         int32_t column,
                                                         struct odbridge_stream **out,
                                                         struct odbridge_error **error);

/// Updates a column to the UTF-8 that `read` gives now: exactly `length` characters, or all for
/// `ODBRIDGE_UNKNOWN_LENGTH`. A NULL `read` is SQL NULL.
///
/// # Safety
/// `read` is NULL, or can be called with `context` until this function returns.
odbridge_status odbridge_result_set_update_character_stream(struct odbridge_result_set *rows,
                                                            int32_t column,
                                                            odbridge_read_callback read,
                                                            void *context,
                                                            int64_t length,
                                                            struct odbridge_error **error);

/// As `odbridge_result_set_get_blob`, by label. The caller frees `*out` with `odbridge_blob_free`.
odbridge_status odbridge_result_set_get_blob_by_label(struct odbridge_result_set *rows,
                                                      const char *label,
                                                      struct odbridge_blob **out,
                                                      struct odbridge_error **error);

/// As `odbridge_result_set_update_blob`, by label.
odbridge_status odbridge_result_set_update_blob_by_label(struct odbridge_result_set *rows,
                                                         const char *label,
                                                         const struct odbridge_blob *value,
                                                         struct odbridge_error **error);

/// As `odbridge_result_set_get_clob`, by label. The caller frees `*out` with `odbridge_clob_free`.
odbridge_status odbridge_result_set_get_clob_by_label(struct odbridge_result_set *rows,
                                                      const char *label,
                                                      struct odbridge_clob **out,
                                                      struct odbridge_error **error);

/// As `odbridge_result_set_update_clob`, by label.
odbridge_status odbridge_result_set_update_clob_by_label(struct odbridge_result_set *rows,
                                                         const char *label,
                                                         const struct odbridge_clob *value,
                                                         struct odbridge_error **error);

/// As `odbridge_result_set_get_sql_xml`, by label. The caller frees `*out` with
/// `odbridge_sql_xml_free`.
odbridge_status odbridge_result_set_get_sql_xml_by_label(struct odbridge_result_set *rows,
                                                         const char *label,
                                                         struct odbridge_sql_xml **out,
                                                         struct odbridge_error **error);

/// As `odbridge_result_set_update_sql_xml`, by label.
odbridge_status odbridge_result_set_update_sql_xml_by_label(struct odbridge_result_set *rows,
                                                            const char *label,
                                                            const struct odbridge_sql_xml *value,
                                                            struct odbridge_error **error);

/// As `odbridge_result_set_get_binary_stream`, by label. The caller frees `*out` with
/// `odbridge_stream_free`.
odbridge_status odbridge_result_set_get_binary_stream_by_label(struct odbridge_result_set *rows,
                                                               const char *label,
                                                               struct odbridge_stream **out,
                                                               struct odbridge_error **error);

/// As `odbridge_result_set_update_binary_stream`, by label.
///
/// # Safety
/// `read` is NULL, or can be called with `context` until this function returns.
odbridge_status odbridge_result_set_update_binary_stream_by_label(struct odbridge_result_set *rows,
                                                                  const char *label,
                                                                  odbridge_read_callback read,
                                                                  void *context,
                                                                  int64_t length,
                                                                  struct odbridge_error **error);

/// As `odbridge_result_set_get_character_stream`, by label. The caller frees `*out` with
/// `odbridge_stream_free`.
odbridge_status odbridge_result_set_get_character_stream_by_label(struct odbridge_result_set *rows,
                                                                  const char *label,
                                                                  struct odbridge_stream **out,
                                                                  struct odbridge_error **error);

/// As `odbridge_result_set_update_character_stream`, by label.
///
/// # Safety
/// `read` is NULL, or can be called with `context` until this function returns.
odbridge_status odbridge_result_set_update_character_stream_by_label(struct odbridge_result_set *rows,
                                                                     const char *label,
                                                                     odbridge_read_callback read,
                                                                     void *context,
                                                                     int64_t length,
                                                                     struct odbridge_error **error);

/// An out value as a BLOB, or NULL. The caller frees `*out` with `odbridge_blob_free`.
odbridge_status odbridge_statement_get_blob(struct odbridge_statement *statement,
                                            int32_t index,
                                            struct odbridge_blob **out,
                                            struct odbridge_error **error);

/// Sets a parameter to what `value` holds now, or to NULL if `value` is NULL.
odbridge_status odbridge_statement_set_blob(struct odbridge_statement *statement,
                                            int32_t index,
                                            const struct odbridge_blob *value,
                                            struct odbridge_error **error);

/// An out value as a CLOB, or NULL. The caller frees `*out` with `odbridge_clob_free`.
odbridge_status odbridge_statement_get_clob(struct odbridge_statement *statement,
                                            int32_t index,
                                            struct odbridge_clob **out,
                                            struct odbridge_error **error);

/// Sets a parameter to what `value` holds now, or to NULL if `value` is NULL.
odbridge_status odbridge_statement_set_clob(struct odbridge_statement *statement,
                                            int32_t index,
                                            const struct odbridge_clob *value,
                                            struct odbridge_error **error);

/// An out value as XML, or NULL. The caller frees `*out` with `odbridge_sql_xml_free`.
odbridge_status odbridge_statement_get_sql_xml(struct odbridge_statement *statement,
                                               int32_t index,
                                               struct odbridge_sql_xml **out,
                                               struct odbridge_error **error);

/// Sets a parameter to what `value` holds now, or to NULL if `value` is NULL.
odbridge_status odbridge_statement_set_sql_xml(struct odbridge_statement *statement,
                                               int32_t index,
                                               const struct odbridge_sql_xml *value,
                                               struct odbridge_error **error);

/// An out value as a stream of bytes, or NULL. The caller frees `*out` with `odbridge_stream_free`.
odbridge_status odbridge_statement_get_binary_stream(struct odbridge_statement *statement,
                                                     int32_t index,
                                                     struct odbridge_stream **out,
                                                     struct odbridge_error **error);

/// Sets a parameter to the bytes that `read` gives now: exactly `length` bytes, or all for
/// `ODBRIDGE_UNKNOWN_LENGTH`. A NULL `read` is SQL NULL. After a failure the parameter is unset.
///
/// # Safety
/// `read` is NULL, or can be called with `context` until this function returns.
odbridge_status odbridge_statement_set_binary_stream(struct odbridge_statement *statement,
                                                     int32_t index,
                                                     odbridge_read_callback read,
                                                     void *context,
                                                     int64_t length,
                                                     struct odbridge_error **error);

/// An out value as a stream of UTF-8, or NULL. The caller frees `*out` with `odbridge_stream_free`.
odbridge_status odbridge_statement_get_character_stream(struct odbridge_statement *statement,
                                                        int32_t index,
                                                        struct odbridge_stream **out,
                                                        struct odbridge_error **error);

/// Sets a parameter to the UTF-8 that `read` gives now: exactly `length` characters, or all for
/// `ODBRIDGE_UNKNOWN_LENGTH`. A NULL `read` is SQL NULL. After a failure the parameter is unset.
///
/// # Safety
/// `read` is NULL, or can be called with `context` until this function returns.
odbridge_status odbridge_statement_set_character_stream(struct odbridge_statement *statement,
                                                        int32_t index,
                                                        odbridge_read_callback read,
                                                        void *context,
                                                        int64_t length,
                                                        struct odbridge_error **error);

/// As `odbridge_statement_get_blob`, by name. The caller frees `*out` with `odbridge_blob_free`.
odbridge_status odbridge_statement_get_blob_by_name(struct odbridge_statement *statement,
                                                    const char *name,
                                                    struct odbridge_blob **out,
                                                    struct odbridge_error **error);

/// As `odbridge_statement_set_blob`, by name.
odbridge_status odbridge_statement_set_blob_by_name(struct odbridge_statement *statement,
                                                    const char *name,
                                                    const struct odbridge_blob *value,
                                                    struct odbridge_error **error);

/// As `odbridge_statement_get_clob`, by name. The caller frees `*out` with `odbridge_clob_free`.
odbridge_status odbridge_statement_get_clob_by_name(struct odbridge_statement *statement,
                                                    const char *name,
                                                    struct odbridge_clob **out,
                                                    struct odbridge_error **error);

/// As `odbridge_statement_set_clob`, by name.
odbridge_status odbridge_statement_set_clob_by_name(struct odbridge_statement *statement,
                                                    const char *name,
                                                    const struct odbridge_clob *value,
                                                    struct odbridge_error **error);

/// As `odbridge_statement_get_sql_xml`, by name. The caller frees `*out` with
/// `odbridge_sql_xml_free`.
odbridge_status odbridge_statement_get_sql_xml_by_name(struct odbridge_statement *statement,
                                                       const char *name,
                                                       struct odbridge_sql_xml **out,
                                                       struct odbridge_error **error);

/// As `odbridge_statement_set_sql_xml`, by name.
odbridge_status odbridge_statement_set_sql_xml_by_name(struct odbridge_statement *statement,
                                                       const char *name,
                                                       const struct odbridge_sql_xml *value,
                                                       struct odbridge_error **error);

/// As `odbridge_statement_get_binary_stream`, by name. The caller frees `*out` with
/// `odbridge_stream_free`.
odbridge_status odbridge_statement_get_binary_stream_by_name(struct odbridge_statement *statement,
                                                             const char *name,
                                                             struct odbridge_stream **out,
                                                             struct odbridge_error **error);

/// As `odbridge_statement_set_binary_stream`, by name.
///
/// # Safety
/// `read` is NULL, or can be called with `context` until this function returns.
odbridge_status odbridge_statement_set_binary_stream_by_name(struct odbridge_statement *statement,
                                                             const char *name,
                                                             odbridge_read_callback read,
                                                             void *context,
                                                             int64_t length,
                                                             struct odbridge_error **error);

/// As `odbridge_statement_get_character_stream`, by name. The caller frees `*out` with
/// `odbridge_stream_free`.
odbridge_status odbridge_statement_get_character_stream_by_name(struct odbridge_statement *statement,
                                                                const char *name,
                                                                struct odbridge_stream **out,
                                                                struct odbridge_error **error);

/// As `odbridge_statement_set_character_stream`, by name.
///
/// # Safety
/// `read` is NULL, or can be called with `context` until this function returns.
odbridge_status odbridge_statement_set_character_stream_by_name(struct odbridge_statement *statement,
                                                                const char *name,
                                                                odbridge_read_callback read,
                                                                void *context,
                                                                int64_t length,
                                                                struct odbridge_error **error);

/// Sends the process's messages up to `level`, an `ODBRIDGE_LOG_` constant, to `callback`, in place
/// of the one before. A NULL `callback` ends the logging.
///
/// # Safety
/// Any threads may call `callback` with `context` until `release` is called.
odbridge_status odbridge_set_log_callback(int32_t level,
                                          odbridge_log_callback callback,
                                          void *context,
                                          odbridge_release_callback release,
                                          struct odbridge_error **error);

/// The version of the library that is loaded, as `ODBRIDGE_VERSION` is the header's. Always valid.
const char *odbridge_version(void);

/// The same as a number, to compare with `ODBRIDGE_VERSION_NUMBER`.
int32_t odbridge_version_number(void);

/// Makes options with nothing set. The caller frees `*out` with `odbridge_statement_options_free`.
odbridge_status odbridge_statement_options_new(struct odbridge_statement_options **out,
                                               struct odbridge_error **error);

/// Sets the result set type: an `ODBRIDGE_TYPE_` constant.
odbridge_status odbridge_statement_options_set_result_set_type(struct odbridge_statement_options *options,
                                                               int32_t result_set_type,
                                                               struct odbridge_error **error);

/// Sets the concurrency: an `ODBRIDGE_CONCUR_` constant.
odbridge_status odbridge_statement_options_set_concurrency(struct odbridge_statement_options *options,
                                                           int32_t concurrency,
                                                           struct odbridge_error **error);

/// Sets the holdability: `ODBRIDGE_HOLD_CURSORS_OVER_COMMIT` or
/// `ODBRIDGE_CLOSE_CURSORS_AT_COMMIT`.
odbridge_status odbridge_statement_options_set_holdability(struct odbridge_statement_options *options,
                                                           int32_t holdability,
                                                           struct odbridge_error **error);

/// Says whether generated keys are kept: `ODBRIDGE_RETURN_GENERATED_KEYS` or
/// `ODBRIDGE_NO_GENERATED_KEYS`.
odbridge_status odbridge_statement_options_set_generated_keys(struct odbridge_statement_options *options,
                                                              int32_t flag,
                                                              struct odbridge_error **error);

/// Asks for the columns with these names as the generated keys.
///
/// # Safety
/// `names` is NULL or has `count` readable strings, which are copied.
odbridge_status odbridge_statement_options_set_generated_key_names(struct odbridge_statement_options *options,
                                                                   const char *const *names,
                                                                   size_t count,
                                                                   struct odbridge_error **error);

/// Asks for the columns at these places in the table as the generated keys.
///
/// # Safety
/// `indexes` is NULL or has `count` readable numbers, which are copied.
odbridge_status odbridge_statement_options_set_generated_key_indexes(struct odbridge_statement_options *options,
                                                                     const int32_t *indexes,
                                                                     size_t count,
                                                                     struct odbridge_error **error);

/// Frees the options. Statements made with them are not affected. NULL is ignored.
void odbridge_statement_options_free(struct odbridge_statement_options *options);

/// Makes an OUT or INOUT parameter, or a function's result, readable after each execution.
/// `sql_type` is an `ODBRIDGE_TYPES_` type.
odbridge_status odbridge_statement_register_out_parameter(struct odbridge_statement *statement,
                                                          int32_t index,
                                                          int32_t sql_type,
                                                          struct odbridge_error **error);

/// As `odbridge_statement_register_out_parameter`, with the digits after the point. Only the
/// generic dialect's drivers are told them.
odbridge_status odbridge_statement_register_out_parameter_with_scale(struct odbridge_statement *statement,
                                                                     int32_t index,
                                                                     int32_t sql_type,
                                                                     int32_t scale,
                                                                     struct odbridge_error **error);

/// Reads an OUT value as BOOLEAN. NULL reads as false; see `odbridge_statement_was_null`.
odbridge_status odbridge_statement_get_boolean(struct odbridge_statement *statement,
                                               int32_t index,
                                               bool *out,
                                               struct odbridge_error **error);

/// Reads an OUT value as TINYINT. NULL reads as 0; see `odbridge_statement_was_null`.
odbridge_status odbridge_statement_get_byte(struct odbridge_statement *statement,
                                            int32_t index,
                                            int8_t *out,
                                            struct odbridge_error **error);

/// Reads an OUT value as SMALLINT. NULL reads as 0; see `odbridge_statement_was_null`.
odbridge_status odbridge_statement_get_short(struct odbridge_statement *statement,
                                             int32_t index,
                                             int16_t *out,
                                             struct odbridge_error **error);

/// Reads an OUT value as INTEGER. NULL reads as 0; see `odbridge_statement_was_null`.
odbridge_status odbridge_statement_get_int(struct odbridge_statement *statement,
                                           int32_t index,
                                           int32_t *out,
                                           struct odbridge_error **error);

/// Reads an OUT value as BIGINT. NULL reads as 0; see `odbridge_statement_was_null`.
odbridge_status odbridge_statement_get_long(struct odbridge_statement *statement,
                                            int32_t index,
                                            int64_t *out,
                                            struct odbridge_error **error);

/// Reads an OUT value as REAL. NULL reads as 0; see `odbridge_statement_was_null`.
odbridge_status odbridge_statement_get_float(struct odbridge_statement *statement,
                                             int32_t index,
                                             float *out,
                                             struct odbridge_error **error);

/// Reads an OUT value as DOUBLE. NULL reads as 0; see `odbridge_statement_was_null`.
odbridge_status odbridge_statement_get_double(struct odbridge_statement *statement,
                                              int32_t index,
                                              double *out,
                                              struct odbridge_error **error);

/// Reads an OUT value as UTF-8 text, or NULL. The statement owns it until it runs again, or is
/// freed. `length` may be NULL.
odbridge_status odbridge_statement_get_string(struct odbridge_statement *statement,
                                              int32_t index,
                                              const char **text,
                                              size_t *length,
                                              struct odbridge_error **error);

/// Reads an OUT value as binary data, or NULL. The statement owns it until it runs again, or is
/// freed. `length` may be NULL.
odbridge_status odbridge_statement_get_bytes(struct odbridge_statement *statement,
                                             int32_t index,
                                             const void **bytes,
                                             size_t *length,
                                             struct odbridge_error **error);

/// Reads an OUT value as an exact number, written as in "-12.50", or NULL. The statement owns it
/// until it runs again, or is freed. `length` may be NULL.
odbridge_status odbridge_statement_get_big_decimal(struct odbridge_statement *statement,
                                                   int32_t index,
                                                   const char **text,
                                                   size_t *length,
                                                   struct odbridge_error **error);

/// Reads an OUT value as DATE. NULL reads as all zeros; see `odbridge_statement_was_null`.
odbridge_status odbridge_statement_get_date(struct odbridge_statement *statement,
                                            int32_t index,
                                            struct odbridge_date *out,
                                            struct odbridge_error **error);

/// Reads an OUT value as TIME. NULL reads as all zeros; see `odbridge_statement_was_null`.
odbridge_status odbridge_statement_get_time(struct odbridge_statement *statement,
                                            int32_t index,
                                            struct odbridge_time *out,
                                            struct odbridge_error **error);

/// Reads an OUT value as TIMESTAMP. NULL reads as all zeros; see `odbridge_statement_was_null`.
odbridge_status odbridge_statement_get_timestamp(struct odbridge_statement *statement,
                                                 int32_t index,
                                                 struct odbridge_timestamp *out,
                                                 struct odbridge_error **error);

/// Reads an OUT value as TIME WITH TIME ZONE. NULL reads as all zeros; see
/// `odbridge_statement_was_null`.
odbridge_status odbridge_statement_get_offset_time(struct odbridge_statement *statement,
                                                   int32_t index,
                                                   struct odbridge_offset_time *out,
                                                   struct odbridge_error **error);

/// Reads an OUT value as TIMESTAMP WITH TIME ZONE. NULL reads as all zeros; see
/// `odbridge_statement_was_null`.
odbridge_status odbridge_statement_get_offset_timestamp(struct odbridge_statement *statement,
                                                        int32_t index,
                                                        struct odbridge_offset_timestamp *out,
                                                        struct odbridge_error **error);

/// A copy of an OUT value in its registered type, or NULL. The caller frees `*out` with
/// `odbridge_value_free`.
odbridge_status odbridge_statement_get_object(struct odbridge_statement *statement,
                                              int32_t index,
                                              struct odbridge_value **out,
                                              struct odbridge_error **error);

/// The rows of a parameter that was registered as `ODBRIDGE_TYPES_REF_CURSOR`, or NULL. The caller
/// frees `*out` with `odbridge_result_set_free`.
odbridge_status odbridge_statement_get_cursor(struct odbridge_statement *statement,
                                              int32_t index,
                                              struct odbridge_result_set **out,
                                              struct odbridge_error **error);

/// Whether the OUT value read last was NULL.
odbridge_status odbridge_statement_was_null(struct odbridge_statement *statement,
                                            bool *out,
                                            struct odbridge_error **error);

/// As `odbridge_statement_register_out_parameter`, for `:name` or the routine's parameter of that
/// name.
odbridge_status odbridge_statement_register_out_parameter_by_name(struct odbridge_statement *statement,
                                                                  const char *name,
                                                                  int32_t sql_type,
                                                                  struct odbridge_error **error);

/// As `odbridge_statement_register_out_parameter_with_scale`, for `:name` or the routine's
/// parameter of that name.
odbridge_status odbridge_statement_register_out_parameter_with_scale_by_name(struct odbridge_statement *statement,
                                                                             const char *name,
                                                                             int32_t sql_type,
                                                                             int32_t scale,
                                                                             struct odbridge_error **error);

/// As `odbridge_statement_get_boolean`, for `:name` or the routine's parameter of that name.
odbridge_status odbridge_statement_get_boolean_by_name(struct odbridge_statement *statement,
                                                       const char *name,
                                                       bool *out,
                                                       struct odbridge_error **error);

/// As `odbridge_statement_get_byte`, for `:name` or the routine's parameter of that name.
odbridge_status odbridge_statement_get_byte_by_name(struct odbridge_statement *statement,
                                                    const char *name,
                                                    int8_t *out,
                                                    struct odbridge_error **error);

/// As `odbridge_statement_get_short`, for `:name` or the routine's parameter of that name.
odbridge_status odbridge_statement_get_short_by_name(struct odbridge_statement *statement,
                                                     const char *name,
                                                     int16_t *out,
                                                     struct odbridge_error **error);

/// As `odbridge_statement_get_int`, for `:name` or the routine's parameter of that name.
odbridge_status odbridge_statement_get_int_by_name(struct odbridge_statement *statement,
                                                   const char *name,
                                                   int32_t *out,
                                                   struct odbridge_error **error);

/// As `odbridge_statement_get_long`, for `:name` or the routine's parameter of that name.
odbridge_status odbridge_statement_get_long_by_name(struct odbridge_statement *statement,
                                                    const char *name,
                                                    int64_t *out,
                                                    struct odbridge_error **error);

/// As `odbridge_statement_get_float`, for `:name` or the routine's parameter of that name.
odbridge_status odbridge_statement_get_float_by_name(struct odbridge_statement *statement,
                                                     const char *name,
                                                     float *out,
                                                     struct odbridge_error **error);

/// As `odbridge_statement_get_double`, for `:name` or the routine's parameter of that name.
odbridge_status odbridge_statement_get_double_by_name(struct odbridge_statement *statement,
                                                      const char *name,
                                                      double *out,
                                                      struct odbridge_error **error);

/// As `odbridge_statement_get_string`, for `:name` or the routine's parameter of that name.
/// `length` may be NULL.
odbridge_status odbridge_statement_get_string_by_name(struct odbridge_statement *statement,
                                                      const char *name,
                                                      const char **text,
                                                      size_t *length,
                                                      struct odbridge_error **error);

/// As `odbridge_statement_get_bytes`, for `:name` or the routine's parameter of that name.
/// `length` may be NULL.
odbridge_status odbridge_statement_get_bytes_by_name(struct odbridge_statement *statement,
                                                     const char *name,
                                                     const void **bytes,
                                                     size_t *length,
                                                     struct odbridge_error **error);

/// As `odbridge_statement_get_big_decimal`, for `:name` or the routine's parameter of that name.
/// `length` may be NULL.
odbridge_status odbridge_statement_get_big_decimal_by_name(struct odbridge_statement *statement,
                                                           const char *name,
                                                           const char **text,
                                                           size_t *length,
                                                           struct odbridge_error **error);

/// As `odbridge_statement_get_date`, for `:name` or the routine's parameter of that name.
odbridge_status odbridge_statement_get_date_by_name(struct odbridge_statement *statement,
                                                    const char *name,
                                                    struct odbridge_date *out,
                                                    struct odbridge_error **error);

/// As `odbridge_statement_get_time`, for `:name` or the routine's parameter of that name.
odbridge_status odbridge_statement_get_time_by_name(struct odbridge_statement *statement,
                                                    const char *name,
                                                    struct odbridge_time *out,
                                                    struct odbridge_error **error);

/// As `odbridge_statement_get_timestamp`, for `:name` or the routine's parameter of that name.
odbridge_status odbridge_statement_get_timestamp_by_name(struct odbridge_statement *statement,
                                                         const char *name,
                                                         struct odbridge_timestamp *out,
                                                         struct odbridge_error **error);

/// As `odbridge_statement_get_offset_time`, for `:name` or the routine's parameter of that name.
odbridge_status odbridge_statement_get_offset_time_by_name(struct odbridge_statement *statement,
                                                           const char *name,
                                                           struct odbridge_offset_time *out,
                                                           struct odbridge_error **error);

/// As `odbridge_statement_get_offset_timestamp`, for `:name` or the routine's parameter of that
/// name.
odbridge_status odbridge_statement_get_offset_timestamp_by_name(struct odbridge_statement *statement,
                                                                const char *name,
                                                                struct odbridge_offset_timestamp *out,
                                                                struct odbridge_error **error);

/// As `odbridge_statement_get_object`, for `:name` or the routine's parameter of that name. The
/// caller frees `*out` with `odbridge_value_free`.
odbridge_status odbridge_statement_get_object_by_name(struct odbridge_statement *statement,
                                                      const char *name,
                                                      struct odbridge_value **out,
                                                      struct odbridge_error **error);

/// As `odbridge_statement_get_cursor`, for `:name` or the routine's parameter of that name. The
/// caller frees `*out` with `odbridge_result_set_free`.
odbridge_status odbridge_statement_get_cursor_by_name(struct odbridge_statement *statement,
                                                      const char *name,
                                                      struct odbridge_result_set **out,
                                                      struct odbridge_error **error);

/// The number of parameters.
odbridge_status odbridge_parameter_meta_data_get_parameter_count(const struct odbridge_parameter_meta_data *meta,
                                                                 int32_t *out,
                                                                 struct odbridge_error **error);

/// The database's name for the parameter's type. Valid until the handle is freed.
odbridge_status odbridge_parameter_meta_data_get_parameter_type_name(const struct odbridge_parameter_meta_data *meta,
                                                                     int32_t index,
                                                                     const char **out,
                                                                     struct odbridge_error **error);

/// The parameter's type, an `ODBRIDGE_TYPES_` constant.
odbridge_status odbridge_parameter_meta_data_get_parameter_type(const struct odbridge_parameter_meta_data *meta,
                                                                int32_t index,
                                                                int32_t *out,
                                                                struct odbridge_error **error);

/// The parameter's direction, an `ODBRIDGE_PARAMETER_MODE_` constant.
odbridge_status odbridge_parameter_meta_data_get_parameter_mode(const struct odbridge_parameter_meta_data *meta,
                                                                int32_t index,
                                                                int32_t *out,
                                                                struct odbridge_error **error);

/// `ODBRIDGE_PARAMETER_NO_NULLS`, `ODBRIDGE_PARAMETER_NULLABLE` or
/// `ODBRIDGE_PARAMETER_NULLABLE_UNKNOWN`.
odbridge_status odbridge_parameter_meta_data_is_nullable(const struct odbridge_parameter_meta_data *meta,
                                                         int32_t index,
                                                         int32_t *out,
                                                         struct odbridge_error **error);

/// The most digits, characters or bytes that a value can have; 0 if unknown.
odbridge_status odbridge_parameter_meta_data_get_precision(const struct odbridge_parameter_meta_data *meta,
                                                           int32_t index,
                                                           int32_t *out,
                                                           struct odbridge_error **error);

/// The digits after the point.
odbridge_status odbridge_parameter_meta_data_get_scale(const struct odbridge_parameter_meta_data *meta,
                                                       int32_t index,
                                                       int32_t *out,
                                                       struct odbridge_error **error);

/// Whether the parameter takes signed numbers.
odbridge_status odbridge_parameter_meta_data_is_signed(const struct odbridge_parameter_meta_data *meta,
                                                       int32_t index,
                                                       bool *out,
                                                       struct odbridge_error **error);

/// Frees the description and its text. NULL is ignored.
void odbridge_parameter_meta_data_free(struct odbridge_parameter_meta_data *meta);

/// Sets a parameter to NULL of an `ODBRIDGE_TYPES_` type.
odbridge_status odbridge_statement_set_null(struct odbridge_statement *statement,
                                            int32_t index,
                                            int32_t sql_type,
                                            struct odbridge_error **error);

/// Sets a parameter, as BOOLEAN.
odbridge_status odbridge_statement_set_boolean(struct odbridge_statement *statement,
                                               int32_t index,
                                               bool value,
                                               struct odbridge_error **error);

/// Sets a parameter, as TINYINT.
odbridge_status odbridge_statement_set_byte(struct odbridge_statement *statement,
                                            int32_t index,
                                            int8_t value,
                                            struct odbridge_error **error);

/// Sets a parameter, as SMALLINT.
odbridge_status odbridge_statement_set_short(struct odbridge_statement *statement,
                                             int32_t index,
                                             int16_t value,
                                             struct odbridge_error **error);

/// Sets a parameter, as INTEGER.
odbridge_status odbridge_statement_set_int(struct odbridge_statement *statement,
                                           int32_t index,
                                           int32_t value,
                                           struct odbridge_error **error);

/// Sets a parameter, as BIGINT.
odbridge_status odbridge_statement_set_long(struct odbridge_statement *statement,
                                            int32_t index,
                                            int64_t value,
                                            struct odbridge_error **error);

/// Sets a parameter, as REAL.
odbridge_status odbridge_statement_set_float(struct odbridge_statement *statement,
                                             int32_t index,
                                             float value,
                                             struct odbridge_error **error);

/// Sets a parameter, as DOUBLE.
odbridge_status odbridge_statement_set_double(struct odbridge_statement *statement,
                                              int32_t index,
                                              double value,
                                              struct odbridge_error **error);

/// Sets a parameter to UTF-8 text, or to NULL if `text` is NULL.
///
/// # Safety
/// `text` is NULL or has `length` readable bytes, which are copied.
odbridge_status odbridge_statement_set_string(struct odbridge_statement *statement,
                                              int32_t index,
                                              const char *text,
                                              size_t length,
                                              struct odbridge_error **error);

/// Sets a parameter to binary data, or to NULL if `bytes` is NULL.
///
/// # Safety
/// `bytes` is NULL or has `length` readable bytes, which are copied.
odbridge_status odbridge_statement_set_bytes(struct odbridge_statement *statement,
                                             int32_t index,
                                             const void *bytes,
                                             size_t length,
                                             struct odbridge_error **error);

/// Sets a parameter to an exact number, written as in "-12.50", or to NULL if `text` is NULL.
///
/// # Safety
/// `text` is NULL or has `length` readable bytes, which are copied.
odbridge_status odbridge_statement_set_big_decimal(struct odbridge_statement *statement,
                                                   int32_t index,
                                                   const char *text,
                                                   size_t length,
                                                   struct odbridge_error **error);

/// Sets a parameter to a copy of `*value`, as DATE, or to NULL if `value` is NULL.
odbridge_status odbridge_statement_set_date(struct odbridge_statement *statement,
                                            int32_t index,
                                            const struct odbridge_date *value,
                                            struct odbridge_error **error);

/// Sets a parameter to a copy of `*value`, as TIME, or to NULL if `value` is NULL.
odbridge_status odbridge_statement_set_time(struct odbridge_statement *statement,
                                            int32_t index,
                                            const struct odbridge_time *value,
                                            struct odbridge_error **error);

/// Sets a parameter to a copy of `*value`, as TIMESTAMP, or to NULL if `value` is NULL.
odbridge_status odbridge_statement_set_timestamp(struct odbridge_statement *statement,
                                                 int32_t index,
                                                 const struct odbridge_timestamp *value,
                                                 struct odbridge_error **error);

/// Sets a parameter to a copy of `*value`, as TIME WITH TIME ZONE, or to NULL if `value` is NULL.
odbridge_status odbridge_statement_set_offset_time(struct odbridge_statement *statement,
                                                   int32_t index,
                                                   const struct odbridge_offset_time *value,
                                                   struct odbridge_error **error);

/// Sets a parameter to a copy of `*value`, as TIMESTAMP WITH TIME ZONE, or to NULL if `value` is
/// NULL.
odbridge_status odbridge_statement_set_offset_timestamp(struct odbridge_statement *statement,
                                                        int32_t index,
                                                        const struct odbridge_offset_timestamp *value,
                                                        struct odbridge_error **error);

/// Sets a parameter to a copy of `value`, or to NULL if `value` is NULL.
odbridge_status odbridge_statement_set_object(struct odbridge_statement *statement,
                                              int32_t index,
                                              const struct odbridge_value *value,
                                              struct odbridge_error **error);

/// As `odbridge_statement_set_object`, converting to an `ODBRIDGE_TYPES_` type first.
odbridge_status odbridge_statement_set_object_with_type(struct odbridge_statement *statement,
                                                        int32_t index,
                                                        const struct odbridge_value *value,
                                                        int32_t sql_type,
                                                        struct odbridge_error **error);

/// As `odbridge_statement_set_object_with_type`, with the digits after the point of a DECIMAL or
/// NUMERIC.
odbridge_status odbridge_statement_set_object_with_scale(struct odbridge_statement *statement,
                                                         int32_t index,
                                                         const struct odbridge_value *value,
                                                         int32_t sql_type,
                                                         int32_t scale,
                                                         struct odbridge_error **error);

/// Unsets every parameter.
odbridge_status odbridge_statement_clear_parameters(struct odbridge_statement *statement,
                                                    struct odbridge_error **error);

/// Describes a prepared statement's result without running it; NULL if it has none. The caller
/// frees `*out` with `odbridge_result_set_meta_data_free`.
odbridge_status odbridge_statement_get_meta_data(struct odbridge_statement *statement,
                                                 struct odbridge_result_set_meta_data **out,
                                                 struct odbridge_error **error);

/// Describes a prepared statement's parameters. The caller frees `*out` with
/// `odbridge_parameter_meta_data_free`.
odbridge_status odbridge_statement_get_parameter_meta_data(struct odbridge_statement *statement,
                                                           struct odbridge_parameter_meta_data **out,
                                                           struct odbridge_error **error);

/// As `odbridge_statement_set_null`, for the parameter `:name`.
odbridge_status odbridge_statement_set_null_by_name(struct odbridge_statement *statement,
                                                    const char *name,
                                                    int32_t sql_type,
                                                    struct odbridge_error **error);

/// As `odbridge_statement_set_boolean`, for the parameter `:name`.
odbridge_status odbridge_statement_set_boolean_by_name(struct odbridge_statement *statement,
                                                       const char *name,
                                                       bool value,
                                                       struct odbridge_error **error);

/// As `odbridge_statement_set_byte`, for the parameter `:name`.
odbridge_status odbridge_statement_set_byte_by_name(struct odbridge_statement *statement,
                                                    const char *name,
                                                    int8_t value,
                                                    struct odbridge_error **error);

/// As `odbridge_statement_set_short`, for the parameter `:name`.
odbridge_status odbridge_statement_set_short_by_name(struct odbridge_statement *statement,
                                                     const char *name,
                                                     int16_t value,
                                                     struct odbridge_error **error);

/// As `odbridge_statement_set_int`, for the parameter `:name`.
odbridge_status odbridge_statement_set_int_by_name(struct odbridge_statement *statement,
                                                   const char *name,
                                                   int32_t value,
                                                   struct odbridge_error **error);

/// As `odbridge_statement_set_long`, for the parameter `:name`.
odbridge_status odbridge_statement_set_long_by_name(struct odbridge_statement *statement,
                                                    const char *name,
                                                    int64_t value,
                                                    struct odbridge_error **error);

/// As `odbridge_statement_set_float`, for the parameter `:name`.
odbridge_status odbridge_statement_set_float_by_name(struct odbridge_statement *statement,
                                                     const char *name,
                                                     float value,
                                                     struct odbridge_error **error);

/// As `odbridge_statement_set_double`, for the parameter `:name`.
odbridge_status odbridge_statement_set_double_by_name(struct odbridge_statement *statement,
                                                      const char *name,
                                                      double value,
                                                      struct odbridge_error **error);

/// As `odbridge_statement_set_string`, for the parameter `:name`.
///
/// # Safety
/// `text` is NULL or has `length` readable bytes, which are copied.
odbridge_status odbridge_statement_set_string_by_name(struct odbridge_statement *statement,
                                                      const char *name,
                                                      const char *text,
                                                      size_t length,
                                                      struct odbridge_error **error);

/// As `odbridge_statement_set_bytes`, for the parameter `:name`.
///
/// # Safety
/// `bytes` is NULL or has `length` readable bytes, which are copied.
odbridge_status odbridge_statement_set_bytes_by_name(struct odbridge_statement *statement,
                                                     const char *name,
                                                     const void *bytes,
                                                     size_t length,
                                                     struct odbridge_error **error);

/// As `odbridge_statement_set_big_decimal`, for the parameter `:name`.
///
/// # Safety
/// `text` is NULL or has `length` readable bytes, which are copied.
odbridge_status odbridge_statement_set_big_decimal_by_name(struct odbridge_statement *statement,
                                                           const char *name,
                                                           const char *text,
                                                           size_t length,
                                                           struct odbridge_error **error);

/// As `odbridge_statement_set_date`, for the parameter `:name`.
odbridge_status odbridge_statement_set_date_by_name(struct odbridge_statement *statement,
                                                    const char *name,
                                                    const struct odbridge_date *value,
                                                    struct odbridge_error **error);

/// As `odbridge_statement_set_time`, for the parameter `:name`.
odbridge_status odbridge_statement_set_time_by_name(struct odbridge_statement *statement,
                                                    const char *name,
                                                    const struct odbridge_time *value,
                                                    struct odbridge_error **error);

/// As `odbridge_statement_set_timestamp`, for the parameter `:name`.
odbridge_status odbridge_statement_set_timestamp_by_name(struct odbridge_statement *statement,
                                                         const char *name,
                                                         const struct odbridge_timestamp *value,
                                                         struct odbridge_error **error);

/// As `odbridge_statement_set_offset_time`, for the parameter `:name`.
odbridge_status odbridge_statement_set_offset_time_by_name(struct odbridge_statement *statement,
                                                           const char *name,
                                                           const struct odbridge_offset_time *value,
                                                           struct odbridge_error **error);

/// As `odbridge_statement_set_offset_timestamp`, for the parameter `:name`.
odbridge_status odbridge_statement_set_offset_timestamp_by_name(struct odbridge_statement *statement,
                                                                const char *name,
                                                                const struct odbridge_offset_timestamp *value,
                                                                struct odbridge_error **error);

/// As `odbridge_statement_set_object`, for the parameter `:name`.
odbridge_status odbridge_statement_set_object_by_name(struct odbridge_statement *statement,
                                                      const char *name,
                                                      const struct odbridge_value *value,
                                                      struct odbridge_error **error);

/// As `odbridge_statement_set_object_with_type`, for the parameter `:name`.
odbridge_status odbridge_statement_set_object_with_type_by_name(struct odbridge_statement *statement,
                                                                const char *name,
                                                                const struct odbridge_value *value,
                                                                int32_t sql_type,
                                                                struct odbridge_error **error);

/// As `odbridge_statement_set_object_with_scale`, for the parameter `:name`.
odbridge_status odbridge_statement_set_object_with_scale_by_name(struct odbridge_statement *statement,
                                                                 const char *name,
                                                                 const struct odbridge_value *value,
                                                                 int32_t sql_type,
                                                                 int32_t scale,
                                                                 struct odbridge_error **error);

/// Makes the default options. The caller frees `*out` with `odbridge_pool_options_free`.
odbridge_status odbridge_pool_options_new(struct odbridge_pool_options **out,
                                          struct odbridge_error **error);

/// Names the pool in errors.
odbridge_status odbridge_pool_options_set_name(struct odbridge_pool_options *options,
                                               const char *name,
                                               struct odbridge_error **error);

/// The connections that `odbridge_pool_new` opens; it fails if one does. Default: 0.
odbridge_status odbridge_pool_options_set_initial_pool_size(struct odbridge_pool_options *options,
                                                            int32_t count,
                                                            struct odbridge_error **error);

/// The connections that the pool keeps open. Default: 0.
odbridge_status odbridge_pool_options_set_min_pool_size(struct odbridge_pool_options *options,
                                                        int32_t count,
                                                        struct odbridge_error **error);

/// The most connections, up to 10,000; 0 stands for that many. Default: 10.
odbridge_status odbridge_pool_options_set_max_pool_size(struct odbridge_pool_options *options,
                                                        int32_t count,
                                                        struct odbridge_error **error);

/// The closed prepared statements that the whole pool keeps for reuse; 0 keeps none. By default
/// each connection keeps what a plain one does.
odbridge_status odbridge_pool_options_set_max_statements(struct odbridge_pool_options *options,
                                                         int32_t count,
                                                         struct odbridge_error **error);

/// Closes a connection above the minimum that was idle for so long; 0 never does. Default: 10 min.
odbridge_status odbridge_pool_options_set_max_idle_time(struct odbridge_pool_options *options,
                                                        int32_t milliseconds,
                                                        struct odbridge_error **error);

/// Replaces a connection of this age, once it is idle; 0 never does. Default: 30 min.
odbridge_status odbridge_pool_options_set_max_lifetime(struct odbridge_pool_options *options,
                                                       int32_t milliseconds,
                                                       struct odbridge_error **error);

/// How often idle connections are validated, or closed if their time is up. Default: 30 s.
odbridge_status odbridge_pool_options_set_property_cycle(struct odbridge_pool_options *options,
                                                         int32_t milliseconds,
                                                         struct odbridge_error **error);

/// How long a borrower waits; 0 lifts the limit. Default: 30 s.
odbridge_status odbridge_pool_options_set_borrow_timeout(struct odbridge_pool_options *options,
                                                         int32_t milliseconds,
                                                         struct odbridge_error **error);

/// When an attempt to connect and set up is given up for a new one. Default: 20 s.
odbridge_status odbridge_pool_options_set_connect_timeout(struct odbridge_pool_options *options,
                                                          int32_t milliseconds,
                                                          struct odbridge_error **error);

/// Validates a connection that was idle for so long before lending it. Default: 500 ms.
odbridge_status odbridge_pool_options_set_validate_after(struct odbridge_pool_options *options,
                                                         int32_t milliseconds,
                                                         struct odbridge_error **error);

/// How long the server may take when a connection is validated, reset or closed. Default: 5 s.
odbridge_status odbridge_pool_options_set_validation_timeout(struct odbridge_pool_options *options,
                                                             int32_t milliseconds,
                                                             struct odbridge_error **error);

/// Counts a connection that is kept for so long as a leak. Default: 0, which never does.
odbridge_status odbridge_pool_options_set_leak_threshold(struct odbridge_pool_options *options,
                                                         int32_t milliseconds,
                                                         struct odbridge_error **error);

/// Adds a statement that runs on each new connection. Its work is committed.
odbridge_status odbridge_pool_options_add_set_up_sql(struct odbridge_pool_options *options,
                                                     const char *sql,
                                                     struct odbridge_error **error);

/// Frees the options. Pools made with them are not affected. NULL is ignored.
void odbridge_pool_options_free(struct odbridge_pool_options *options);

/// Makes a pool of `source`'s connections; NULL options are the defaults. The pool is a data
/// source, and closing or freeing one of its connections gives that back. The caller frees `*out`
/// with `odbridge_data_source_free`, which closes a pool that nothing else uses.
odbridge_status odbridge_pool_new(const struct odbridge_data_source *source,
                                  const struct odbridge_pool_options *options,
                                  struct odbridge_data_source **out,
                                  struct odbridge_error **error);

/// Fails those who wait, and closes the idle connections. A borrowed connection stays usable, and
/// is closed when it comes back.
odbridge_status odbridge_pool_close(struct odbridge_data_source *pool,
                                    struct odbridge_error **error);

/// Whether the pool was closed.
odbridge_status odbridge_pool_is_closed(const struct odbridge_data_source *pool,
                                        bool *closed,
                                        struct odbridge_error **error);

/// One of the pool's statistics, by its `ODBRIDGE_POOL_` key.
odbridge_status odbridge_pool_get_statistic(const struct odbridge_data_source *pool,
                                            int32_t key,
                                            int64_t *value,
                                            struct odbridge_error **error);

/// A new physical connection as the source's own user. The source must not be a pool. The caller
/// frees `*out` with `odbridge_pooled_connection_free`.
odbridge_status odbridge_data_source_get_pooled_connection(const struct odbridge_data_source *source,
                                                           struct odbridge_pooled_connection **out,
                                                           struct odbridge_error **error);

/// As `odbridge_data_source_get_pooled_connection`, for another user. The caller frees `*out` with
/// `odbridge_pooled_connection_free`.
odbridge_status odbridge_data_source_get_pooled_connection_as(const struct odbridge_data_source *source,
                                                              const char *user,
                                                              const char *password,
                                                              struct odbridge_pooled_connection **out,
                                                              struct odbridge_error **error);

/// Takes over a connection, and commits its open transaction. Each logical connection starts with
/// the settings that it has now. `connection` is then closed, and must still be freed. The caller
/// frees `*out` with `odbridge_pooled_connection_free`.
odbridge_status odbridge_pooled_connection_new(struct odbridge_connection *connection,
                                               struct odbridge_pooled_connection **out,
                                               struct odbridge_error **error);

/// A logical connection. The one before it, if it is still open, is closed without an event. The
/// caller frees `*out` with `odbridge_connection_free`.
odbridge_status odbridge_pooled_connection_get_connection(struct odbridge_pooled_connection *pooled,
                                                          struct odbridge_connection **out,
                                                          struct odbridge_error **error);

/// Keeps so many closed prepared statements ready for the next use of the same SQL, in place of
/// the connection's own number.
odbridge_status odbridge_pooled_connection_set_max_statements(struct odbridge_pooled_connection *pooled,
                                                              int32_t count,
                                                              struct odbridge_error **error);

/// Adds a listener.
///
/// # Safety
/// Any thread may call `listener` with `context` until it is removed or `pooled` is freed, and
/// the calls that were running on the logical connection by then have returned.
odbridge_status odbridge_pooled_connection_add_connection_event_listener(struct odbridge_pooled_connection *pooled,
                                                                         odbridge_connection_listener listener,
                                                                         void *context,
                                                                         struct odbridge_error **error);

/// Removes the listener that was added with this function and this context, if there is one.
odbridge_status odbridge_pooled_connection_remove_connection_event_listener(struct odbridge_pooled_connection *pooled,
                                                                            odbridge_connection_listener listener,
                                                                            void *context,
                                                                            struct odbridge_error **error);

/// Adds a listener.
///
/// # Safety
/// As for `odbridge_pooled_connection_add_connection_event_listener`.
odbridge_status odbridge_pooled_connection_add_statement_event_listener(struct odbridge_pooled_connection *pooled,
                                                                        odbridge_statement_listener listener,
                                                                        void *context,
                                                                        struct odbridge_error **error);

/// Removes the listener that was added with this function and this context, if there is one.
odbridge_status odbridge_pooled_connection_remove_statement_event_listener(struct odbridge_pooled_connection *pooled,
                                                                           odbridge_statement_listener listener,
                                                                           void *context,
                                                                           struct odbridge_error **error);

/// Closes the physical connection, and its logical one. Their handles must still be freed.
odbridge_status odbridge_pooled_connection_close(struct odbridge_pooled_connection *pooled,
                                                 struct odbridge_error **error);

/// Frees the handle, and removes its listeners. A logical connection goes on working, and takes
/// the physical one with it when it closes. NULL is ignored.
void odbridge_pooled_connection_free(struct odbridge_pooled_connection *pooled);

/// Makes an empty list. The caller frees `*out` with `odbridge_properties_free`.
odbridge_status odbridge_properties_new(struct odbridge_properties **out,
                                        struct odbridge_error **error);

/// Adds a copy of the pair, or replaces the value of that name.
odbridge_status odbridge_properties_set(struct odbridge_properties *properties,
                                        const char *name,
                                        const char *value,
                                        struct odbridge_error **error);

/// The value of `name`, or NULL if there is none. Valid until that entry is set again or the list
/// is freed.
odbridge_status odbridge_properties_get(const struct odbridge_properties *properties,
                                        const char *name,
                                        const char **out,
                                        struct odbridge_error **error);

/// The number of entries.
odbridge_status odbridge_properties_get_count(const struct odbridge_properties *properties,
                                              int32_t *out,
                                              struct odbridge_error **error);

/// The name of an entry. Valid until the list is freed.
odbridge_status odbridge_properties_get_name(const struct odbridge_properties *properties,
                                             int32_t index,
                                             const char **out,
                                             struct odbridge_error **error);

/// The value of an entry. Valid until that entry is set again or the list is freed.
odbridge_status odbridge_properties_get_value(const struct odbridge_properties *properties,
                                              int32_t index,
                                              const char **out,
                                              struct odbridge_error **error);

/// Frees the list and its text. NULL is ignored.
void odbridge_properties_free(struct odbridge_properties *properties);

/// Gives a source a name that is not taken. The registry keeps the source alive.
odbridge_status odbridge_registry_bind(const char *name,
                                       const struct odbridge_data_source *source,
                                       struct odbridge_error **error);

/// As `odbridge_registry_bind`, in place of whatever has the name.
odbridge_status odbridge_registry_rebind(const char *name,
                                         const struct odbridge_data_source *source,
                                         struct odbridge_error **error);

/// Frees a name, if it is taken.
odbridge_status odbridge_registry_unbind(const char *name, struct odbridge_error **error);

/// The source with a name. The caller frees `*out` with `odbridge_data_source_free`.
odbridge_status odbridge_registry_lookup(const char *name,
                                         struct odbridge_data_source **out,
                                         struct odbridge_error **error);

/// The names that are taken. The caller frees `*out` with `odbridge_name_list_free`.
odbridge_status odbridge_registry_list(struct odbridge_name_list **out,
                                       struct odbridge_error **error);

/// Binds all the sources of a TOML file, or none. Unless `names` is NULL, the caller frees
/// `*names` with `odbridge_name_list_free`.
odbridge_status odbridge_registry_load_file(const char *path,
                                            struct odbridge_name_list **names,
                                            struct odbridge_error **error);

/// As `odbridge_registry_load_file`, for the text of such a file. Unless `names` is NULL, the
/// caller frees `*names` with `odbridge_name_list_free`.
odbridge_status odbridge_registry_load_text(const char *text,
                                            struct odbridge_name_list **names,
                                            struct odbridge_error **error);

/// The number of names.
odbridge_status odbridge_name_list_get_count(const struct odbridge_name_list *list,
                                             int32_t *out,
                                             struct odbridge_error **error);

/// A name. Valid until the list is freed.
odbridge_status odbridge_name_list_get(const struct odbridge_name_list *list,
                                       int32_t index,
                                       const char **out,
                                       struct odbridge_error **error);

/// Frees the list. NULL is ignored.
void odbridge_name_list_free(struct odbridge_name_list *list);

/// Answers a credentials callback. A NULL `user` means the source's own.
odbridge_status odbridge_reply_set_credentials(struct odbridge_reply *reply,
                                               const char *user,
                                               const char *password,
                                               struct odbridge_error **error);

/// Answers an attribute callback with a copy of `value`.
odbridge_status odbridge_reply_set_value(struct odbridge_reply *reply,
                                         const struct odbridge_value *value,
                                         struct odbridge_error **error);

/// Answers a shard resolver. Two answers are one shard if they are handles of one data source.
odbridge_status odbridge_reply_set_shard(struct odbridge_reply *reply,
                                         const struct odbridge_data_source *shard,
                                         struct odbridge_error **error);

/// Says why the callback failed, and returns the status for it to return. `message` becomes part
/// of the error, so keep secrets out of it.
odbridge_status odbridge_reply_fail(struct odbridge_reply *reply, const char *message);

/// Moves to the next row, if there is one. Text and bytes of the row before become invalid.
odbridge_status odbridge_result_set_next(struct odbridge_result_set *rows,
                                         bool *has_row,
                                         struct odbridge_error **error);

/// Whether the value read last was NULL.
odbridge_status odbridge_result_set_was_null(struct odbridge_result_set *rows,
                                             bool *out,
                                             struct odbridge_error **error);

/// The index of the first column with that label, in any case.
odbridge_status odbridge_result_set_find_column(struct odbridge_result_set *rows,
                                                const char *label,
                                                int32_t *out,
                                                struct odbridge_error **error);

/// Describes the columns. The description outlives the result set. The caller frees `*out` with
/// `odbridge_result_set_meta_data_free`.
odbridge_status odbridge_result_set_get_meta_data(struct odbridge_result_set *rows,
                                                  struct odbridge_result_set_meta_data **out,
                                                  struct odbridge_error **error);

/// The number of the current row, or 0 if there is none.
odbridge_status odbridge_result_set_get_row(struct odbridge_result_set *rows,
                                            int64_t *out,
                                            struct odbridge_error **error);

/// Whether the cursor is before the first row. False if there are no rows.
odbridge_status odbridge_result_set_is_before_first(struct odbridge_result_set *rows,
                                                    bool *out,
                                                    struct odbridge_error **error);

/// Whether the cursor is after the last row. False if there are no rows.
odbridge_status odbridge_result_set_is_after_last(struct odbridge_result_set *rows,
                                                  bool *out,
                                                  struct odbridge_error **error);

/// Whether the cursor is on the first row. False if there are no rows.
odbridge_status odbridge_result_set_is_first(struct odbridge_result_set *rows,
                                             bool *out,
                                             struct odbridge_error **error);

/// Whether the cursor is on the last row. This may fetch, so text and bytes read before become
/// invalid.
odbridge_status odbridge_result_set_is_last(struct odbridge_result_set *rows,
                                            bool *out,
                                            struct odbridge_error **error);

/// The type of the result set: an `ODBRIDGE_TYPE_` constant.
odbridge_status odbridge_result_set_get_type(struct odbridge_result_set *rows,
                                             int32_t *out,
                                             struct odbridge_error **error);

/// The concurrency of the result set: an `ODBRIDGE_CONCUR_` constant.
odbridge_status odbridge_result_set_get_concurrency(struct odbridge_result_set *rows,
                                                    int32_t *out,
                                                    struct odbridge_error **error);

/// The holdability of the result set: `ODBRIDGE_HOLD_CURSORS_OVER_COMMIT` or
/// `ODBRIDGE_CLOSE_CURSORS_AT_COMMIT`.
odbridge_status odbridge_result_set_get_holdability(struct odbridge_result_set *rows,
                                                    int32_t *out,
                                                    struct odbridge_error **error);

/// Hints how many rows to fetch at a time. 0 leaves it to the library.
odbridge_status odbridge_result_set_set_fetch_size(struct odbridge_result_set *rows,
                                                   int32_t size,
                                                   struct odbridge_error **error);

/// The fetch size.
odbridge_status odbridge_result_set_get_fetch_size(struct odbridge_result_set *rows,
                                                   int32_t *out,
                                                   struct odbridge_error **error);

/// Hints the order in which rows will be read: an `ODBRIDGE_FETCH_` constant.
odbridge_status odbridge_result_set_set_fetch_direction(struct odbridge_result_set *rows,
                                                        int32_t direction,
                                                        struct odbridge_error **error);

/// The fetch direction, an `ODBRIDGE_FETCH_` constant.
odbridge_status odbridge_result_set_get_fetch_direction(struct odbridge_result_set *rows,
                                                        int32_t *out,
                                                        struct odbridge_error **error);

/// Another handle to the statement that made the result, or NULL if none did. It has no access to
/// the parameters of a prepared statement. The caller frees `*out` with `odbridge_statement_free`.
odbridge_status odbridge_result_set_get_statement(struct odbridge_result_set *rows,
                                                  struct odbridge_statement **out,
                                                  struct odbridge_error **error);

/// A copy of the result set's warnings as a chain, or NULL if it has none. The caller frees `*out`
/// with `odbridge_error_free`.
odbridge_status odbridge_result_set_get_warnings(struct odbridge_result_set *rows,
                                                 struct odbridge_error **out,
                                                 struct odbridge_error **error);

/// Forgets the result set's warnings.
odbridge_status odbridge_result_set_clear_warnings(struct odbridge_result_set *rows,
                                                   struct odbridge_error **error);

/// Whether the result set, its statement or its connection has been closed.
odbridge_status odbridge_result_set_is_closed(struct odbridge_result_set *rows,
                                              bool *out,
                                              struct odbridge_error **error);

/// Closes the result set. Its text and bytes become invalid. The handle must still be freed.
odbridge_status odbridge_result_set_close(struct odbridge_result_set *rows,
                                          struct odbridge_error **error);

/// Closes the result set and frees the handle, once the call that uses it has returned. NULL is
/// ignored.
void odbridge_result_set_free(struct odbridge_result_set *rows);

/// The number of columns. Unlike the metadata, it never asks the database.
odbridge_status odbridge_result_set_get_column_count(struct odbridge_result_set *rows,
                                                     int32_t *out,
                                                     struct odbridge_error **error);

/// Reads a column as BOOLEAN. NULL reads as false; see `odbridge_result_set_was_null`.
odbridge_status odbridge_result_set_get_boolean(struct odbridge_result_set *rows,
                                                int32_t column,
                                                bool *out,
                                                struct odbridge_error **error);

/// Reads a column as TINYINT. NULL reads as 0; see `odbridge_result_set_was_null`.
odbridge_status odbridge_result_set_get_byte(struct odbridge_result_set *rows,
                                             int32_t column,
                                             int8_t *out,
                                             struct odbridge_error **error);

/// Reads a column as SMALLINT. NULL reads as 0; see `odbridge_result_set_was_null`.
odbridge_status odbridge_result_set_get_short(struct odbridge_result_set *rows,
                                              int32_t column,
                                              int16_t *out,
                                              struct odbridge_error **error);

/// Reads a column as INTEGER. NULL reads as 0; see `odbridge_result_set_was_null`.
odbridge_status odbridge_result_set_get_int(struct odbridge_result_set *rows,
                                            int32_t column,
                                            int32_t *out,
                                            struct odbridge_error **error);

/// Reads a column as BIGINT. NULL reads as 0; see `odbridge_result_set_was_null`.
odbridge_status odbridge_result_set_get_long(struct odbridge_result_set *rows,
                                             int32_t column,
                                             int64_t *out,
                                             struct odbridge_error **error);

/// Reads a column as REAL. NULL reads as 0; see `odbridge_result_set_was_null`.
odbridge_status odbridge_result_set_get_float(struct odbridge_result_set *rows,
                                              int32_t column,
                                              float *out,
                                              struct odbridge_error **error);

/// Reads a column as DOUBLE. NULL reads as 0; see `odbridge_result_set_was_null`.
odbridge_status odbridge_result_set_get_double(struct odbridge_result_set *rows,
                                               int32_t column,
                                               double *out,
                                               struct odbridge_error **error);

/// Reads a column as UTF-8 text, or NULL. The result set owns it until the cursor moves, or is
/// closed or freed. `length` may be NULL.
odbridge_status odbridge_result_set_get_string(struct odbridge_result_set *rows,
                                               int32_t column,
                                               const char **text,
                                               size_t *length,
                                               struct odbridge_error **error);

/// Reads a column as binary data, or NULL. The result set owns it until the cursor moves, or is
/// closed or freed. `length` may be NULL.
odbridge_status odbridge_result_set_get_bytes(struct odbridge_result_set *rows,
                                              int32_t column,
                                              const void **bytes,
                                              size_t *length,
                                              struct odbridge_error **error);

/// Reads a column as an exact number, written as in "-12.50", or NULL. The result set owns it
/// until the cursor moves, or is closed or freed. `length` may be NULL.
odbridge_status odbridge_result_set_get_big_decimal(struct odbridge_result_set *rows,
                                                    int32_t column,
                                                    const char **text,
                                                    size_t *length,
                                                    struct odbridge_error **error);

/// Reads a column as DATE. NULL reads as all zeros; see `odbridge_result_set_was_null`.
odbridge_status odbridge_result_set_get_date(struct odbridge_result_set *rows,
                                             int32_t column,
                                             struct odbridge_date *out,
                                             struct odbridge_error **error);

/// Reads a column as TIME. NULL reads as all zeros; see `odbridge_result_set_was_null`.
odbridge_status odbridge_result_set_get_time(struct odbridge_result_set *rows,
                                             int32_t column,
                                             struct odbridge_time *out,
                                             struct odbridge_error **error);

/// Reads a column as TIMESTAMP. NULL reads as all zeros; see `odbridge_result_set_was_null`. A
/// zoned value reads as its instant in UTC.
odbridge_status odbridge_result_set_get_timestamp(struct odbridge_result_set *rows,
                                                  int32_t column,
                                                  struct odbridge_timestamp *out,
                                                  struct odbridge_error **error);

/// Reads a column as TIME WITH TIME ZONE. NULL reads as all zeros; see
/// `odbridge_result_set_was_null`.
odbridge_status odbridge_result_set_get_offset_time(struct odbridge_result_set *rows,
                                                    int32_t column,
                                                    struct odbridge_offset_time *out,
                                                    struct odbridge_error **error);

/// Reads a column as TIMESTAMP WITH TIME ZONE. NULL reads as all zeros; see
/// `odbridge_result_set_was_null`.
odbridge_status odbridge_result_set_get_offset_timestamp(struct odbridge_result_set *rows,
                                                         int32_t column,
                                                         struct odbridge_offset_timestamp *out,
                                                         struct odbridge_error **error);

/// A copy of a column in its own type, or NULL. The caller frees `*out` with
/// `odbridge_value_free`.
odbridge_status odbridge_result_set_get_object(struct odbridge_result_set *rows,
                                               int32_t column,
                                               struct odbridge_value **out,
                                               struct odbridge_error **error);

/// As `odbridge_result_set_get_boolean`, for the first column with that label.
odbridge_status odbridge_result_set_get_boolean_by_label(struct odbridge_result_set *rows,
                                                         const char *label,
                                                         bool *out,
                                                         struct odbridge_error **error);

/// As `odbridge_result_set_get_byte`, for the first column with that label.
odbridge_status odbridge_result_set_get_byte_by_label(struct odbridge_result_set *rows,
                                                      const char *label,
                                                      int8_t *out,
                                                      struct odbridge_error **error);

/// As `odbridge_result_set_get_short`, for the first column with that label.
odbridge_status odbridge_result_set_get_short_by_label(struct odbridge_result_set *rows,
                                                       const char *label,
                                                       int16_t *out,
                                                       struct odbridge_error **error);

/// As `odbridge_result_set_get_int`, for the first column with that label.
odbridge_status odbridge_result_set_get_int_by_label(struct odbridge_result_set *rows,
                                                     const char *label,
                                                     int32_t *out,
                                                     struct odbridge_error **error);

/// As `odbridge_result_set_get_long`, for the first column with that label.
odbridge_status odbridge_result_set_get_long_by_label(struct odbridge_result_set *rows,
                                                      const char *label,
                                                      int64_t *out,
                                                      struct odbridge_error **error);

/// As `odbridge_result_set_get_float`, for the first column with that label.
odbridge_status odbridge_result_set_get_float_by_label(struct odbridge_result_set *rows,
                                                       const char *label,
                                                       float *out,
                                                       struct odbridge_error **error);

/// As `odbridge_result_set_get_double`, for the first column with that label.
odbridge_status odbridge_result_set_get_double_by_label(struct odbridge_result_set *rows,
                                                        const char *label,
                                                        double *out,
                                                        struct odbridge_error **error);

/// As `odbridge_result_set_get_string`, for the first column with that label. `length` may be
/// NULL.
odbridge_status odbridge_result_set_get_string_by_label(struct odbridge_result_set *rows,
                                                        const char *label,
                                                        const char **text,
                                                        size_t *length,
                                                        struct odbridge_error **error);

/// As `odbridge_result_set_get_bytes`, for the first column with that label. `length` may be NULL.
odbridge_status odbridge_result_set_get_bytes_by_label(struct odbridge_result_set *rows,
                                                       const char *label,
                                                       const void **bytes,
                                                       size_t *length,
                                                       struct odbridge_error **error);

/// As `odbridge_result_set_get_big_decimal`, for the first column with that label. `length` may be
/// NULL.
odbridge_status odbridge_result_set_get_big_decimal_by_label(struct odbridge_result_set *rows,
                                                             const char *label,
                                                             const char **text,
                                                             size_t *length,
                                                             struct odbridge_error **error);

/// As `odbridge_result_set_get_date`, for the first column with that label.
odbridge_status odbridge_result_set_get_date_by_label(struct odbridge_result_set *rows,
                                                      const char *label,
                                                      struct odbridge_date *out,
                                                      struct odbridge_error **error);

/// As `odbridge_result_set_get_time`, for the first column with that label.
odbridge_status odbridge_result_set_get_time_by_label(struct odbridge_result_set *rows,
                                                      const char *label,
                                                      struct odbridge_time *out,
                                                      struct odbridge_error **error);

/// As `odbridge_result_set_get_timestamp`, for the first column with that label.
odbridge_status odbridge_result_set_get_timestamp_by_label(struct odbridge_result_set *rows,
                                                           const char *label,
                                                           struct odbridge_timestamp *out,
                                                           struct odbridge_error **error);

/// As `odbridge_result_set_get_offset_time`, for the first column with that label.
odbridge_status odbridge_result_set_get_offset_time_by_label(struct odbridge_result_set *rows,
                                                             const char *label,
                                                             struct odbridge_offset_time *out,
                                                             struct odbridge_error **error);

/// As `odbridge_result_set_get_offset_timestamp`, for the first column with that label.
odbridge_status odbridge_result_set_get_offset_timestamp_by_label(struct odbridge_result_set *rows,
                                                                  const char *label,
                                                                  struct odbridge_offset_timestamp *out,
                                                                  struct odbridge_error **error);

/// As `odbridge_result_set_get_object`, for the first column with that label. The caller frees
/// `*out` with `odbridge_value_free`.
odbridge_status odbridge_result_set_get_object_by_label(struct odbridge_result_set *rows,
                                                        const char *label,
                                                        struct odbridge_value **out,
                                                        struct odbridge_error **error);

/// As `odbridge_result_set_get_long`, but a fraction is an error, and is not dropped.
odbridge_status odbridge_result_set_get_exact_long(struct odbridge_result_set *rows,
                                                   int32_t column,
                                                   int64_t *out,
                                                   struct odbridge_error **error);

/// As `odbridge_result_set_get_exact_long`, by label.
odbridge_status odbridge_result_set_get_exact_long_by_label(struct odbridge_result_set *rows,
                                                            const char *label,
                                                            int64_t *out,
                                                            struct odbridge_error **error);

/// As `odbridge_result_set_get_float`, but an integer that it would round is an error.
odbridge_status odbridge_result_set_get_exact_float(struct odbridge_result_set *rows,
                                                    int32_t column,
                                                    float *out,
                                                    struct odbridge_error **error);

/// As `odbridge_result_set_get_exact_float`, by label.
odbridge_status odbridge_result_set_get_exact_float_by_label(struct odbridge_result_set *rows,
                                                             const char *label,
                                                             float *out,
                                                             struct odbridge_error **error);

/// As `odbridge_result_set_get_double`, but an integer that it would round is an error.
odbridge_status odbridge_result_set_get_exact_double(struct odbridge_result_set *rows,
                                                     int32_t column,
                                                     double *out,
                                                     struct odbridge_error **error);

/// As `odbridge_result_set_get_exact_double`, by label.
odbridge_status odbridge_result_set_get_exact_double_by_label(struct odbridge_result_set *rows,
                                                              const char *label,
                                                              double *out,
                                                              struct odbridge_error **error);

/// The number of columns.
odbridge_status odbridge_result_set_meta_data_get_column_count(const struct odbridge_result_set_meta_data *meta,
                                                               int32_t *out,
                                                               struct odbridge_error **error);

/// The column's title: its alias, or else its name. Valid until the handle is freed.
odbridge_status odbridge_result_set_meta_data_get_column_label(const struct odbridge_result_set_meta_data *meta,
                                                               int32_t column,
                                                               const char **out,
                                                               struct odbridge_error **error);

/// The column's name. Valid until the handle is freed.
odbridge_status odbridge_result_set_meta_data_get_column_name(const struct odbridge_result_set_meta_data *meta,
                                                              int32_t column,
                                                              const char **out,
                                                              struct odbridge_error **error);

/// The column's table, or empty text. Valid until the handle is freed.
odbridge_status odbridge_result_set_meta_data_get_table_name(const struct odbridge_result_set_meta_data *meta,
                                                             int32_t column,
                                                             const char **out,
                                                             struct odbridge_error **error);

/// The schema of the column's table, or empty text. Valid until the handle is freed.
odbridge_status odbridge_result_set_meta_data_get_schema_name(const struct odbridge_result_set_meta_data *meta,
                                                              int32_t column,
                                                              const char **out,
                                                              struct odbridge_error **error);

/// The catalog of the column's table, or empty text. Valid until the handle is freed.
odbridge_status odbridge_result_set_meta_data_get_catalog_name(const struct odbridge_result_set_meta_data *meta,
                                                               int32_t column,
                                                               const char **out,
                                                               struct odbridge_error **error);

/// The database's name for the column's type. Valid until the handle is freed.
odbridge_status odbridge_result_set_meta_data_get_column_type_name(const struct odbridge_result_set_meta_data *meta,
                                                                   int32_t column,
                                                                   const char **out,
                                                                   struct odbridge_error **error);

/// The column's type, an `ODBRIDGE_TYPES_` constant.
odbridge_status odbridge_result_set_meta_data_get_column_type(const struct odbridge_result_set_meta_data *meta,
                                                              int32_t column,
                                                              int32_t *out,
                                                              struct odbridge_error **error);

/// `ODBRIDGE_COLUMN_NO_NULLS`, `ODBRIDGE_COLUMN_NULLABLE` or `ODBRIDGE_COLUMN_NULLABLE_UNKNOWN`.
odbridge_status odbridge_result_set_meta_data_is_nullable(const struct odbridge_result_set_meta_data *meta,
                                                          int32_t column,
                                                          int32_t *out,
                                                          struct odbridge_error **error);

/// The most digits, characters or bytes that a value can have; 0 if unknown.
odbridge_status odbridge_result_set_meta_data_get_precision(const struct odbridge_result_set_meta_data *meta,
                                                            int32_t column,
                                                            int32_t *out,
                                                            struct odbridge_error **error);

/// The width in characters that the column usually needs.
odbridge_status odbridge_result_set_meta_data_get_column_display_size(const struct odbridge_result_set_meta_data *meta,
                                                                      int32_t column,
                                                                      int32_t *out,
                                                                      struct odbridge_error **error);

/// The digits after the point.
odbridge_status odbridge_result_set_meta_data_get_scale(const struct odbridge_result_set_meta_data *meta,
                                                        int32_t column,
                                                        int32_t *out,
                                                        struct odbridge_error **error);

/// Whether the database numbers the column by itself.
odbridge_status odbridge_result_set_meta_data_is_auto_increment(const struct odbridge_result_set_meta_data *meta,
                                                                int32_t column,
                                                                bool *out,
                                                                struct odbridge_error **error);

/// Whether case matters in the column's values.
odbridge_status odbridge_result_set_meta_data_is_case_sensitive(const struct odbridge_result_set_meta_data *meta,
                                                                int32_t column,
                                                                bool *out,
                                                                struct odbridge_error **error);

/// Whether the column holds money.
odbridge_status odbridge_result_set_meta_data_is_currency(const struct odbridge_result_set_meta_data *meta,
                                                          int32_t column,
                                                          bool *out,
                                                          struct odbridge_error **error);

/// Whether the column can be used in a WHERE clause.
odbridge_status odbridge_result_set_meta_data_is_searchable(const struct odbridge_result_set_meta_data *meta,
                                                            int32_t column,
                                                            bool *out,
                                                            struct odbridge_error **error);

/// Whether the column holds signed numbers.
odbridge_status odbridge_result_set_meta_data_is_signed(const struct odbridge_result_set_meta_data *meta,
                                                        int32_t column,
                                                        bool *out,
                                                        struct odbridge_error **error);

/// Whether the column certainly cannot be written.
odbridge_status odbridge_result_set_meta_data_is_read_only(const struct odbridge_result_set_meta_data *meta,
                                                           int32_t column,
                                                           bool *out,
                                                           struct odbridge_error **error);

/// Whether a write to the column may succeed.
odbridge_status odbridge_result_set_meta_data_is_writable(const struct odbridge_result_set_meta_data *meta,
                                                          int32_t column,
                                                          bool *out,
                                                          struct odbridge_error **error);

/// Whether a write to the column will succeed.
odbridge_status odbridge_result_set_meta_data_is_definitely_writable(const struct odbridge_result_set_meta_data *meta,
                                                                     int32_t column,
                                                                     bool *out,
                                                                     struct odbridge_error **error);

/// Frees the description and its text. NULL is ignored.
void odbridge_result_set_meta_data_free(struct odbridge_result_set_meta_data *meta);

/// Moves to the row before, if there is one. Text and bytes read before become invalid.
odbridge_status odbridge_result_set_previous(struct odbridge_result_set *rows,
                                             bool *has_row,
                                             struct odbridge_error **error);

/// Moves to the first row, if there is one. Text and bytes read before become invalid.
odbridge_status odbridge_result_set_first(struct odbridge_result_set *rows,
                                          bool *has_row,
                                          struct odbridge_error **error);

/// Moves to the last row, if there is one. Text and bytes read before become invalid.
odbridge_status odbridge_result_set_last(struct odbridge_result_set *rows,
                                         bool *has_row,
                                         struct odbridge_error **error);

/// Moves to a row by its number: 1 is the first, -1 the last, and 0 is before the first. Past
/// either end, `*has_row` is false. Text and bytes read before become invalid.
odbridge_status odbridge_result_set_absolute(struct odbridge_result_set *rows,
                                             int64_t row,
                                             bool *has_row,
                                             struct odbridge_error **error);

/// Moves by `offset` rows, backwards if it is negative. Past either end, `*has_row` is false. Text
/// and bytes read before become invalid.
odbridge_status odbridge_result_set_relative(struct odbridge_result_set *rows,
                                             int64_t offset,
                                             bool *has_row,
                                             struct odbridge_error **error);

/// Moves to before the first row. Text and bytes read before become invalid.
odbridge_status odbridge_result_set_before_first(struct odbridge_result_set *rows,
                                                 struct odbridge_error **error);

/// Moves to after the last row. Text and bytes read before become invalid.
odbridge_status odbridge_result_set_after_last(struct odbridge_result_set *rows,
                                               struct odbridge_error **error);

/// Updates a column to NULL. Like every update, it is pending until
/// `odbridge_result_set_update_row` or `odbridge_result_set_insert_row`, and a move drops it. Text
/// and bytes read before stay valid.
odbridge_status odbridge_result_set_update_null(struct odbridge_result_set *rows,
                                                int32_t column,
                                                struct odbridge_error **error);

/// Updates a column, as BOOLEAN.
odbridge_status odbridge_result_set_update_boolean(struct odbridge_result_set *rows,
                                                   int32_t column,
                                                   bool value,
                                                   struct odbridge_error **error);

/// Updates a column, as TINYINT.
odbridge_status odbridge_result_set_update_byte(struct odbridge_result_set *rows,
                                                int32_t column,
                                                int8_t value,
                                                struct odbridge_error **error);

/// Updates a column, as SMALLINT.
odbridge_status odbridge_result_set_update_short(struct odbridge_result_set *rows,
                                                 int32_t column,
                                                 int16_t value,
                                                 struct odbridge_error **error);

/// Updates a column, as INTEGER.
odbridge_status odbridge_result_set_update_int(struct odbridge_result_set *rows,
                                               int32_t column,
                                               int32_t value,
                                               struct odbridge_error **error);

/// Updates a column, as BIGINT.
odbridge_status odbridge_result_set_update_long(struct odbridge_result_set *rows,
                                                int32_t column,
                                                int64_t value,
                                                struct odbridge_error **error);

/// Updates a column, as REAL.
odbridge_status odbridge_result_set_update_float(struct odbridge_result_set *rows,
                                                 int32_t column,
                                                 float value,
                                                 struct odbridge_error **error);

/// Updates a column, as DOUBLE.
odbridge_status odbridge_result_set_update_double(struct odbridge_result_set *rows,
                                                  int32_t column,
                                                  double value,
                                                  struct odbridge_error **error);

/// Updates a column to UTF-8 text, or to NULL if `text` is NULL.
///
/// # Safety
/// `text` is NULL or has `length` readable bytes, which are copied.
odbridge_status odbridge_result_set_update_string(struct odbridge_result_set *rows,
                                                  int32_t column,
                                                  const char *text,
                                                  size_t length,
                                                  struct odbridge_error **error);

/// Updates a column to binary data, or to NULL if `bytes` is NULL.
///
/// # Safety
/// `bytes` is NULL or has `length` readable bytes, which are copied.
odbridge_status odbridge_result_set_update_bytes(struct odbridge_result_set *rows,
                                                 int32_t column,
                                                 const void *bytes,
                                                 size_t length,
                                                 struct odbridge_error **error);

/// Updates a column to an exact number, written as in "-12.50", or to NULL if `text` is NULL.
///
/// # Safety
/// `text` is NULL or has `length` readable bytes, which are copied.
odbridge_status odbridge_result_set_update_big_decimal(struct odbridge_result_set *rows,
                                                       int32_t column,
                                                       const char *text,
                                                       size_t length,
                                                       struct odbridge_error **error);

/// Updates a column to a copy of `*value`, as DATE, or to NULL if `value` is NULL.
odbridge_status odbridge_result_set_update_date(struct odbridge_result_set *rows,
                                                int32_t column,
                                                const struct odbridge_date *value,
                                                struct odbridge_error **error);

/// Updates a column to a copy of `*value`, as TIME, or to NULL if `value` is NULL.
odbridge_status odbridge_result_set_update_time(struct odbridge_result_set *rows,
                                                int32_t column,
                                                const struct odbridge_time *value,
                                                struct odbridge_error **error);

/// Updates a column to a copy of `*value`, as TIMESTAMP, or to NULL if `value` is NULL.
odbridge_status odbridge_result_set_update_timestamp(struct odbridge_result_set *rows,
                                                     int32_t column,
                                                     const struct odbridge_timestamp *value,
                                                     struct odbridge_error **error);

/// Updates a column to a copy of `*value`, as TIME WITH TIME ZONE, or to NULL if `value` is NULL.
odbridge_status odbridge_result_set_update_offset_time(struct odbridge_result_set *rows,
                                                       int32_t column,
                                                       const struct odbridge_offset_time *value,
                                                       struct odbridge_error **error);

/// Updates a column to a copy of `*value`, as TIMESTAMP WITH TIME ZONE, or to NULL if `value` is
/// NULL.
odbridge_status odbridge_result_set_update_offset_timestamp(struct odbridge_result_set *rows,
                                                            int32_t column,
                                                            const struct odbridge_offset_timestamp *value,
                                                            struct odbridge_error **error);

/// Updates a column to a copy of `value`, or to NULL if `value` is NULL.
odbridge_status odbridge_result_set_update_object(struct odbridge_result_set *rows,
                                                  int32_t column,
                                                  const struct odbridge_value *value,
                                                  struct odbridge_error **error);

/// As `odbridge_result_set_update_object`, converting to an `ODBRIDGE_TYPES_` type first.
odbridge_status odbridge_result_set_update_object_with_type(struct odbridge_result_set *rows,
                                                            int32_t column,
                                                            const struct odbridge_value *value,
                                                            int32_t sql_type,
                                                            struct odbridge_error **error);

/// As `odbridge_result_set_update_object_with_type`, with the digits after the point of a DECIMAL
/// or NUMERIC.
odbridge_status odbridge_result_set_update_object_with_scale(struct odbridge_result_set *rows,
                                                             int32_t column,
                                                             const struct odbridge_value *value,
                                                             int32_t sql_type,
                                                             int32_t scale,
                                                             struct odbridge_error **error);

/// As `odbridge_result_set_update_null`, for the column with that label.
odbridge_status odbridge_result_set_update_null_by_label(struct odbridge_result_set *rows,
                                                         const char *label,
                                                         struct odbridge_error **error);

/// As `odbridge_result_set_update_boolean`, for the column with that label.
odbridge_status odbridge_result_set_update_boolean_by_label(struct odbridge_result_set *rows,
                                                            const char *label,
                                                            bool value,
                                                            struct odbridge_error **error);

/// As `odbridge_result_set_update_byte`, for the column with that label.
odbridge_status odbridge_result_set_update_byte_by_label(struct odbridge_result_set *rows,
                                                         const char *label,
                                                         int8_t value,
                                                         struct odbridge_error **error);

/// As `odbridge_result_set_update_short`, for the column with that label.
odbridge_status odbridge_result_set_update_short_by_label(struct odbridge_result_set *rows,
                                                          const char *label,
                                                          int16_t value,
                                                          struct odbridge_error **error);

/// As `odbridge_result_set_update_int`, for the column with that label.
odbridge_status odbridge_result_set_update_int_by_label(struct odbridge_result_set *rows,
                                                        const char *label,
                                                        int32_t value,
                                                        struct odbridge_error **error);

/// As `odbridge_result_set_update_long`, for the column with that label.
odbridge_status odbridge_result_set_update_long_by_label(struct odbridge_result_set *rows,
                                                         const char *label,
                                                         int64_t value,
                                                         struct odbridge_error **error);

/// As `odbridge_result_set_update_float`, for the column with that label.
odbridge_status odbridge_result_set_update_float_by_label(struct odbridge_result_set *rows,
                                                          const char *label,
                                                          float value,
                                                          struct odbridge_error **error);

/// As `odbridge_result_set_update_double`, for the column with that label.
odbridge_status odbridge_result_set_update_double_by_label(struct odbridge_result_set *rows,
                                                           const char *label,
                                                           double value,
                                                           struct odbridge_error **error);

/// As `odbridge_result_set_update_string`, for the column with that label.
///
/// # Safety
/// `text` is NULL or has `length` readable bytes, which are copied.
odbridge_status odbridge_result_set_update_string_by_label(struct odbridge_result_set *rows,
                                                           const char *label,
                                                           const char *text,
                                                           size_t length,
                                                           struct odbridge_error **error);

/// As `odbridge_result_set_update_bytes`, for the column with that label.
///
/// # Safety
/// `bytes` is NULL or has `length` readable bytes, which are copied.
odbridge_status odbridge_result_set_update_bytes_by_label(struct odbridge_result_set *rows,
                                                          const char *label,
                                                          const void *bytes,
                                                          size_t length,
                                                          struct odbridge_error **error);

/// As `odbridge_result_set_update_big_decimal`, for the column with that label.
///
/// # Safety
/// `text` is NULL or has `length` readable bytes, which are copied.
odbridge_status odbridge_result_set_update_big_decimal_by_label(struct odbridge_result_set *rows,
                                                                const char *label,
                                                                const char *text,
                                                                size_t length,
                                                                struct odbridge_error **error);

/// As `odbridge_result_set_update_date`, for the column with that label.
odbridge_status odbridge_result_set_update_date_by_label(struct odbridge_result_set *rows,
                                                         const char *label,
                                                         const struct odbridge_date *value,
                                                         struct odbridge_error **error);

/// As `odbridge_result_set_update_time`, for the column with that label.
odbridge_status odbridge_result_set_update_time_by_label(struct odbridge_result_set *rows,
                                                         const char *label,
                                                         const struct odbridge_time *value,
                                                         struct odbridge_error **error);

/// As `odbridge_result_set_update_timestamp`, for the column with that label.
odbridge_status odbridge_result_set_update_timestamp_by_label(struct odbridge_result_set *rows,
                                                              const char *label,
                                                              const struct odbridge_timestamp *value,
                                                              struct odbridge_error **error);

/// As `odbridge_result_set_update_offset_time`, for the column with that label.
odbridge_status odbridge_result_set_update_offset_time_by_label(struct odbridge_result_set *rows,
                                                                const char *label,
                                                                const struct odbridge_offset_time *value,
                                                                struct odbridge_error **error);

/// As `odbridge_result_set_update_offset_timestamp`, for the column with that label.
odbridge_status odbridge_result_set_update_offset_timestamp_by_label(struct odbridge_result_set *rows,
                                                                     const char *label,
                                                                     const struct odbridge_offset_timestamp *value,
                                                                     struct odbridge_error **error);

/// As `odbridge_result_set_update_object`, for the column with that label.
odbridge_status odbridge_result_set_update_object_by_label(struct odbridge_result_set *rows,
                                                           const char *label,
                                                           const struct odbridge_value *value,
                                                           struct odbridge_error **error);

/// As `odbridge_result_set_update_object_with_type`, for the column with that label.
odbridge_status odbridge_result_set_update_object_with_type_by_label(struct odbridge_result_set *rows,
                                                                     const char *label,
                                                                     const struct odbridge_value *value,
                                                                     int32_t sql_type,
                                                                     struct odbridge_error **error);

/// As `odbridge_result_set_update_object_with_scale`, for the column with that label.
odbridge_status odbridge_result_set_update_object_with_scale_by_label(struct odbridge_result_set *rows,
                                                                      const char *label,
                                                                      const struct odbridge_value *value,
                                                                      int32_t sql_type,
                                                                      int32_t scale,
                                                                      struct odbridge_error **error);

/// Writes the pending updates of the current row, and reads the row again.
odbridge_status odbridge_result_set_update_row(struct odbridge_result_set *rows,
                                               struct odbridge_error **error);

/// Drops the pending updates of the current row.
odbridge_status odbridge_result_set_cancel_row_updates(struct odbridge_result_set *rows,
                                                       struct odbridge_error **error);

/// Deletes the current row. The cursor then stands before the next one.
odbridge_status odbridge_result_set_delete_row(struct odbridge_result_set *rows,
                                               struct odbridge_error **error);

/// Inserts the insert row. A column that was not updated takes its default.
odbridge_status odbridge_result_set_insert_row(struct odbridge_result_set *rows,
                                               struct odbridge_error **error);

/// Moves to the insert row, and remembers the current one. Text and bytes read before become
/// invalid.
odbridge_status odbridge_result_set_move_to_insert_row(struct odbridge_result_set *rows,
                                                       struct odbridge_error **error);

/// Moves back from the insert row. Text and bytes read before become invalid.
odbridge_status odbridge_result_set_move_to_current_row(struct odbridge_result_set *rows,
                                                        struct odbridge_error **error);

/// Reads the current row again, and drops its pending updates. Text and bytes read before become
/// invalid.
odbridge_status odbridge_result_set_refresh_row(struct odbridge_result_set *rows,
                                                struct odbridge_error **error);

/// Whether the current row was updated through this result set.
odbridge_status odbridge_result_set_row_updated(struct odbridge_result_set *rows,
                                                bool *out,
                                                struct odbridge_error **error);

/// Whether the current row was inserted through this result set.
odbridge_status odbridge_result_set_row_inserted(struct odbridge_result_set *rows,
                                                 bool *out,
                                                 struct odbridge_error **error);

/// Whether the cursor stands where a row has just been deleted.
odbridge_status odbridge_result_set_row_deleted(struct odbridge_result_set *rows,
                                                bool *out,
                                                struct odbridge_error **error);

/// The name for `WHERE CURRENT OF`, or NULL if the cursor has none. The result set owns it until it
/// is freed.
odbridge_status odbridge_result_set_get_cursor_name(struct odbridge_result_set *rows,
                                                    const char **out,
                                                    struct odbridge_error **error);

/// Makes a row id from what `odbridge_value_get_bytes` gave for one. Two row ids are equal exactly
/// when those bytes are. The caller frees `*out` with `odbridge_value_free`.
///
/// # Safety
/// `bytes` is NULL or has `length` readable bytes, which are copied.
odbridge_status odbridge_value_new_row_id(const void *bytes,
                                          size_t length,
                                          struct odbridge_value **out,
                                          struct odbridge_error **error);

/// Reads a column as a value of type `ODBRIDGE_TYPES_ROWID`, or NULL. The caller frees `*out` with
/// `odbridge_value_free`.
odbridge_status odbridge_result_set_get_row_id(struct odbridge_result_set *rows,
                                               int32_t column,
                                               struct odbridge_value **out,
                                               struct odbridge_error **error);

/// As `odbridge_result_set_get_row_id`, for the first column with that label. The caller frees
/// `*out` with `odbridge_value_free`.
odbridge_status odbridge_result_set_get_row_id_by_label(struct odbridge_result_set *rows,
                                                        const char *label,
                                                        struct odbridge_value **out,
                                                        struct odbridge_error **error);

/// Updates a column to a row id, or to NULL if `id` is NULL.
odbridge_status odbridge_result_set_update_row_id(struct odbridge_result_set *rows,
                                                  int32_t column,
                                                  const struct odbridge_value *id,
                                                  struct odbridge_error **error);

/// As `odbridge_result_set_update_row_id`, for the first column with that label.
odbridge_status odbridge_result_set_update_row_id_by_label(struct odbridge_result_set *rows,
                                                           const char *label,
                                                           const struct odbridge_value *id,
                                                           struct odbridge_error **error);

/// Sets a parameter to a row id, or to NULL if `id` is NULL.
odbridge_status odbridge_statement_set_row_id(struct odbridge_statement *statement,
                                              int32_t index,
                                              const struct odbridge_value *id,
                                              struct odbridge_error **error);

/// As `odbridge_statement_set_row_id`, for the parameter of that name.
odbridge_status odbridge_statement_set_row_id_by_name(struct odbridge_statement *statement,
                                                      const char *name,
                                                      const struct odbridge_value *id,
                                                      struct odbridge_error **error);

/// Reads an OUT value as a row id, or NULL. The caller frees `*out` with `odbridge_value_free`.
odbridge_status odbridge_statement_get_row_id(struct odbridge_statement *statement,
                                              int32_t index,
                                              struct odbridge_value **out,
                                              struct odbridge_error **error);

/// As `odbridge_statement_get_row_id`, for the parameter of that name. The caller frees `*out`
/// with `odbridge_value_free`.
odbridge_status odbridge_statement_get_row_id_by_name(struct odbridge_statement *statement,
                                                      const char *name,
                                                      struct odbridge_value **out,
                                                      struct odbridge_error **error);

/// Whether two values are of one type and equal, as two ids of one row are. NULL equals only NULL.
odbridge_status odbridge_value_equals(const struct odbridge_value *value,
                                      const struct odbridge_value *other,
                                      bool *out,
                                      struct odbridge_error **error);

/// Makes an empty row set of an `ODBRIDGE_ROW_SET_` kind. The caller frees `*out` with
/// `odbridge_result_set_free`.
odbridge_status odbridge_row_set_new(int32_t kind,
                                     odbridge_row_set **out,
                                     struct odbridge_error **error);

/// Sets a parameter of the command. A NULL handle is SQL NULL.
odbridge_status odbridge_row_set_set_object(odbridge_row_set *rows,
                                            int32_t index,
                                            const struct odbridge_value *value,
                                            struct odbridge_error **error);

/// Sets a parameter that is written `:name`.
odbridge_status odbridge_row_set_set_object_by_name(odbridge_row_set *rows,
                                                    const char *name,
                                                    const struct odbridge_value *value,
                                                    struct odbridge_error **error);

/// Sets a parameter to a BIGINT.
odbridge_status odbridge_row_set_set_long(odbridge_row_set *rows,
                                          int32_t index,
                                          int64_t value,
                                          struct odbridge_error **error);

/// Sets a parameter to text, or with a NULL pointer to NULL.
///
/// # Safety
/// `text` is NULL, or `length` bytes can be read there.
odbridge_status odbridge_row_set_set_string(odbridge_row_set *rows,
                                            int32_t index,
                                            const char *text,
                                            size_t length,
                                            struct odbridge_error **error);

/// Unsets all the parameters.
odbridge_status odbridge_row_set_clear_parameters(odbridge_row_set *rows,
                                                  struct odbridge_error **error);

/// Runs the command, and takes its rows in place of the present ones. With a NULL `connection` it
/// connects by its URL or data source name. A connected row set keeps the connection.
odbridge_status odbridge_row_set_execute(odbridge_row_set *rows,
                                         struct odbridge_connection *connection,
                                         struct odbridge_error **error);

/// Commits a connected row set's transaction, or the open one that a cached row set's changes were
/// accepted in.
odbridge_status odbridge_row_set_commit(odbridge_row_set *rows, struct odbridge_error **error);

/// Rolls back that transaction. A connected row set's rows are then closed, and a cached one's
/// changes are pending again.
odbridge_status odbridge_row_set_rollback(odbridge_row_set *rows, struct odbridge_error **error);

/// Sets the auto-commit mode of a connected row set, which connects if it has to.
odbridge_status odbridge_row_set_set_auto_commit(odbridge_row_set *rows,
                                                 bool on,
                                                 struct odbridge_error **error);

/// The auto-commit mode of a connected row set.
odbridge_status odbridge_row_set_get_auto_commit(odbridge_row_set *rows,
                                                 bool *out,
                                                 struct odbridge_error **error);

/// The connection of a connected row set, which connects if it has to. The caller frees `*out` with
/// `odbridge_connection_free`.
odbridge_status odbridge_row_set_get_connection(odbridge_row_set *rows,
                                                struct odbridge_connection **out,
                                                struct odbridge_error **error);

/// Lets the cursor of a cached row set reach deleted rows.
odbridge_status odbridge_row_set_set_show_deleted(odbridge_row_set *rows,
                                                  bool show,
                                                  struct odbridge_error **error);

/// Whether the cursor reaches deleted rows.
odbridge_status odbridge_row_set_get_show_deleted(odbridge_row_set *rows,
                                                  bool *out,
                                                  struct odbridge_error **error);

/// Adds a listener.
///
/// # Safety
/// The threads that use the row set may call `listener` with `context`, until `release` is
/// called: when it is removed, or the row set is freed.
odbridge_status odbridge_row_set_add_listener(odbridge_row_set *rows,
                                              odbridge_row_set_listener listener,
                                              void *context,
                                              odbridge_release_callback release,
                                              struct odbridge_error **error);

/// Removes the listener that was added with this function and this context, if there is one.
odbridge_status odbridge_row_set_remove_listener(odbridge_row_set *rows,
                                                 odbridge_row_set_listener listener,
                                                 void *context,
                                                 struct odbridge_error **error);

/// Takes the rows after the cursor of `source`, in place of the present ones and their changes.
odbridge_status odbridge_row_set_populate(odbridge_row_set *rows,
                                          struct odbridge_result_set *source,
                                          struct odbridge_error **error);

/// Gives the row set these columns and no rows, to be filled through the insert row.
odbridge_status odbridge_row_set_set_meta_data(odbridge_row_set *rows,
                                               const struct odbridge_row_set_meta_data *columns,
                                               struct odbridge_error **error);

/// Drops the rows and their changes, and keeps the columns.
odbridge_status odbridge_row_set_release(odbridge_row_set *rows, struct odbridge_error **error);

/// The number of rows that the cursor can reach.
odbridge_status odbridge_row_set_size(odbridge_row_set *rows,
                                      int64_t *out,
                                      struct odbridge_error **error);

/// Tells the listeners that the row set has changed, if its size is a multiple of `count`.
odbridge_status odbridge_row_set_populated(odbridge_row_set *rows,
                                           int64_t count,
                                           struct odbridge_error **error);

/// Turns to the next page, if there is one, before its first row. Changes stay pending.
odbridge_status odbridge_row_set_next_page(odbridge_row_set *rows,
                                           bool *out,
                                           struct odbridge_error **error);

/// Turns to the page before, if there is one.
odbridge_status odbridge_row_set_previous_page(odbridge_row_set *rows,
                                               bool *out,
                                               struct odbridge_error **error);

/// Another cursor on the same rows. Each sees the other's changes at its next move. It is of the
/// filtered kind, with no filter. The caller frees `*out` with `odbridge_result_set_free`.
odbridge_status odbridge_row_set_create_shared(odbridge_row_set *rows,
                                               odbridge_row_set **out,
                                               struct odbridge_error **error);

/// A row set with the same settings, rows and pending changes, which then goes its own way. It is
/// of the filtered kind, with no filter. The caller frees `*out` with `odbridge_result_set_free`.
odbridge_status odbridge_row_set_create_copy(odbridge_row_set *rows,
                                             odbridge_row_set **out,
                                             struct odbridge_error **error);

/// A copy with the settings and the columns, and no rows. It is of the filtered kind, with no
/// filter. The caller frees `*out` with `odbridge_result_set_free`.
odbridge_status odbridge_row_set_create_copy_schema(odbridge_row_set *rows,
                                                    odbridge_row_set **out,
                                                    struct odbridge_error **error);

/// A copy that is scrollable and updatable, and has no key columns, match columns or limits. It is
/// of the filtered kind, with no filter. The caller frees `*out` with `odbridge_result_set_free`.
odbridge_status odbridge_row_set_create_copy_no_constraints(odbridge_row_set *rows,
                                                            odbridge_row_set **out,
                                                            struct odbridge_error **error);

/// A read-only cursor of its own on the rows that this one can reach. The caller frees `*out` with
/// `odbridge_result_set_free`.
odbridge_status odbridge_row_set_to_result_set(odbridge_row_set *rows,
                                               struct odbridge_result_set **out,
                                               struct odbridge_error **error);

/// All rows as they were when they were last read or written. The caller frees `*out` with
/// `odbridge_result_set_free`.
odbridge_status odbridge_row_set_get_original(odbridge_row_set *rows,
                                              struct odbridge_result_set **out,
                                              struct odbridge_error **error);

/// The current row as it was when it was last read or written. An inserted row has none. The caller
/// frees `*out` with `odbridge_result_set_free`.
odbridge_status odbridge_row_set_get_original_row(odbridge_row_set *rows,
                                                  struct odbridge_result_set **out,
                                                  struct odbridge_error **error);

/// Whether a column of the current row was given a value that is not written back yet.
odbridge_status odbridge_row_set_column_updated(odbridge_row_set *rows,
                                                int32_t column,
                                                bool *out,
                                                struct odbridge_error **error);

/// Brings back the current row, or the one that was just deleted where the cursor is.
odbridge_status odbridge_row_set_undo_delete(odbridge_row_set *rows, struct odbridge_error **error);

/// Removes the current row, which was inserted.
odbridge_status odbridge_row_set_undo_insert(odbridge_row_set *rows, struct odbridge_error **error);

/// Gives the current row its original values again.
odbridge_status odbridge_row_set_undo_update(odbridge_row_set *rows, struct odbridge_error **error);

/// Undoes all pending changes, and moves before the first row.
odbridge_status odbridge_row_set_restore_original(odbridge_row_set *rows,
                                                  struct odbridge_error **error);

/// Takes the current row's change as written, without writing it.
odbridge_status odbridge_row_set_set_original_row(odbridge_row_set *rows,
                                                  struct odbridge_error **error);

/// Names the columns that find a row in its table. With none they are the table's key.
///
/// # Safety
/// `columns` is NULL, or `count` numbers can be read there.
odbridge_status odbridge_row_set_set_key_columns(odbridge_row_set *rows,
                                                 const int32_t *columns,
                                                 size_t count,
                                                 struct odbridge_error **error);

/// One of the columns that were set, or 0 past the last.
odbridge_status odbridge_row_set_get_key_column(odbridge_row_set *rows,
                                                int32_t index,
                                                int32_t *out,
                                                struct odbridge_error **error);

/// Names the columns on which a join matches this row set.
///
/// # Safety
/// `columns` is NULL, or `count` numbers can be read there.
odbridge_status odbridge_row_set_set_match_columns(odbridge_row_set *rows,
                                                   const int32_t *columns,
                                                   size_t count,
                                                   struct odbridge_error **error);

/// One of the columns that were set, or 0 past the last.
odbridge_status odbridge_row_set_get_match_column(odbridge_row_set *rows,
                                                  int32_t index,
                                                  int32_t *out,
                                                  struct odbridge_error **error);

/// Writes all pending changes in one transaction, or none of them. With a NULL `connection` it
/// connects by itself. On one without auto-commit, the changes join its transaction. If others have
/// changed the same rows, the error is of `ODBRIDGE_KIND_SYNC_CONFLICT`.
odbridge_status odbridge_row_set_accept_changes(odbridge_row_set *rows,
                                                struct odbridge_connection *connection,
                                                struct odbridge_error **error);

/// The conflicts that the last `odbridge_row_set_accept_changes` found, or NULL. The caller frees
/// `*out` with `odbridge_sync_resolver_free`.
odbridge_status odbridge_row_set_get_sync_resolver(odbridge_row_set *rows,
                                                   struct odbridge_sync_resolver **out,
                                                   struct odbridge_error **error);

/// Writes the properties, the columns, and all rows with their pending changes, as UTF-8. The login
/// is never written.
///
/// # Safety
/// `write` may be called with `context`.
odbridge_status odbridge_row_set_write_xml(odbridge_row_set *rows,
                                           odbridge_write_callback write,
                                           void *context,
                                           struct odbridge_error **error);

/// Takes the rows, changes and properties of a document. If that fails, nothing has changed. A URL,
/// data source name or table name that the row set has already wins over the document's.
///
/// # Safety
/// `read` may be called with `context`.
odbridge_status odbridge_row_set_read_xml(odbridge_row_set *rows,
                                          odbridge_read_callback read,
                                          void *context,
                                          struct odbridge_error **error);

/// Names the zone of the JVM that reads or writes the XML, such as `Europe/Paris`. The default is
/// the system's.
odbridge_status odbridge_row_set_set_time_zone(odbridge_row_set *rows,
                                               const char *name,
                                               struct odbridge_error **error);

/// Replaces the filter, and moves before the first row. It is asked about each row now, and later
/// about each row that is new or changes. A NULL `predicate` shows all rows.
///
/// # Safety
/// The threads that use the row set may call `predicate` with `context` until `release` is called.
odbridge_status odbridge_row_set_set_filter(odbridge_row_set *rows,
                                            odbridge_predicate predicate,
                                            void *context,
                                            odbridge_release_callback release,
                                            struct odbridge_error **error);

/// Joins the rows that `other` shows now to those of the row sets that were added before. With a
/// `count` of 0 it takes the match columns of `other`.
///
/// # Safety
/// `columns` is NULL, or `count` numbers can be read there.
odbridge_status odbridge_row_set_add_row_set(odbridge_row_set *rows,
                                             odbridge_row_set *other,
                                             const int32_t *columns,
                                             size_t count,
                                             struct odbridge_error **error);

/// Sets the type of all its joins, an `ODBRIDGE_..._JOIN`, and makes them anew.
odbridge_status odbridge_row_set_set_join_type(odbridge_row_set *rows,
                                               int32_t join_type,
                                               struct odbridge_error **error);

/// The type of its joins.
odbridge_status odbridge_row_set_get_join_type(odbridge_row_set *rows,
                                               int32_t *out,
                                               struct odbridge_error **error);

/// Describes the join's condition to people. Valid until the handle is freed.
odbridge_status odbridge_row_set_get_where_clause(odbridge_row_set *rows,
                                                  const char **out,
                                                  struct odbridge_error **error);

/// The number of row sets that were joined.
odbridge_status odbridge_row_set_get_row_set_count(odbridge_row_set *rows,
                                                   int32_t *out,
                                                   struct odbridge_error **error);

/// A copy of one of them, as it was when it was added. The caller frees `*out` with
/// `odbridge_result_set_free`.
odbridge_status odbridge_row_set_get_row_set(odbridge_row_set *rows,
                                             int32_t index,
                                             odbridge_row_set **out,
                                             struct odbridge_error **error);

/// No columns yet. The caller frees `*out` with `odbridge_row_set_meta_data_free`.
odbridge_status odbridge_row_set_meta_data_new(struct odbridge_row_set_meta_data **out,
                                               struct odbridge_error **error);

/// Adds a column of an `ODBRIDGE_TYPES_` type.
odbridge_status odbridge_row_set_meta_data_add_column(struct odbridge_row_set_meta_data *meta,
                                                      const char *name,
                                                      int32_t sql_type,
                                                      struct odbridge_error **error);

/// Sets a column's label.
odbridge_status odbridge_row_set_meta_data_set_column_label(struct odbridge_row_set_meta_data *meta,
                                                            int32_t column,
                                                            const char *value,
                                                            struct odbridge_error **error);

/// Sets the database's name for a column's type.
odbridge_status odbridge_row_set_meta_data_set_column_type_name(struct odbridge_row_set_meta_data *meta,
                                                                int32_t column,
                                                                const char *value,
                                                                struct odbridge_error **error);

/// Sets a column's table.
odbridge_status odbridge_row_set_meta_data_set_table_name(struct odbridge_row_set_meta_data *meta,
                                                          int32_t column,
                                                          const char *value,
                                                          struct odbridge_error **error);

/// Sets the schema of a column's table.
odbridge_status odbridge_row_set_meta_data_set_schema_name(struct odbridge_row_set_meta_data *meta,
                                                           int32_t column,
                                                           const char *value,
                                                           struct odbridge_error **error);

/// Sets the catalog of a column's table.
odbridge_status odbridge_row_set_meta_data_set_catalog_name(struct odbridge_row_set_meta_data *meta,
                                                            int32_t column,
                                                            const char *value,
                                                            struct odbridge_error **error);

/// Sets a column's precision.
odbridge_status odbridge_row_set_meta_data_set_precision(struct odbridge_row_set_meta_data *meta,
                                                         int32_t column,
                                                         int32_t value,
                                                         struct odbridge_error **error);

/// Sets a column's scale.
odbridge_status odbridge_row_set_meta_data_set_scale(struct odbridge_row_set_meta_data *meta,
                                                     int32_t column,
                                                     int32_t value,
                                                     struct odbridge_error **error);

/// Sets a column's `ODBRIDGE_COLUMN_` nullability.
odbridge_status odbridge_row_set_meta_data_set_nullable(struct odbridge_row_set_meta_data *meta,
                                                        int32_t column,
                                                        int32_t value,
                                                        struct odbridge_error **error);

/// Says whether the database numbers a column.
odbridge_status odbridge_row_set_meta_data_set_auto_increment(struct odbridge_row_set_meta_data *meta,
                                                              int32_t column,
                                                              bool value,
                                                              struct odbridge_error **error);

/// Says whether case matters in a column.
odbridge_status odbridge_row_set_meta_data_set_case_sensitive(struct odbridge_row_set_meta_data *meta,
                                                              int32_t column,
                                                              bool value,
                                                              struct odbridge_error **error);

/// Says whether a column holds money.
odbridge_status odbridge_row_set_meta_data_set_currency(struct odbridge_row_set_meta_data *meta,
                                                        int32_t column,
                                                        bool value,
                                                        struct odbridge_error **error);

/// Says whether a column can be searched.
odbridge_status odbridge_row_set_meta_data_set_searchable(struct odbridge_row_set_meta_data *meta,
                                                          int32_t column,
                                                          bool value,
                                                          struct odbridge_error **error);

/// Says whether a column holds negative numbers.
odbridge_status odbridge_row_set_meta_data_set_signed(struct odbridge_row_set_meta_data *meta,
                                                      int32_t column,
                                                      bool value,
                                                      struct odbridge_error **error);

/// Frees the handle. NULL is ignored.
void odbridge_row_set_meta_data_free(struct odbridge_row_set_meta_data *meta);

/// Sets the query, and clears the parameters.
odbridge_status odbridge_row_set_set_command(odbridge_row_set *rows,
                                             const char *value,
                                             struct odbridge_error **error);

/// What was set, or NULL. Valid until the handle is freed.
odbridge_status odbridge_row_set_get_command(odbridge_row_set *rows,
                                             const char **out,
                                             struct odbridge_error **error);

/// Connects by URL, in place of a data source name.
odbridge_status odbridge_row_set_set_url(odbridge_row_set *rows,
                                         const char *value,
                                         struct odbridge_error **error);

/// What was set, or NULL. Valid until the handle is freed.
odbridge_status odbridge_row_set_get_url(odbridge_row_set *rows,
                                         const char **out,
                                         struct odbridge_error **error);

/// Connects through a source in the registry, in place of a URL.
odbridge_status odbridge_row_set_set_data_source_name(odbridge_row_set *rows,
                                                      const char *value,
                                                      struct odbridge_error **error);

/// What was set, or NULL. Valid until the handle is freed.
odbridge_status odbridge_row_set_get_data_source_name(odbridge_row_set *rows,
                                                      const char **out,
                                                      struct odbridge_error **error);

/// Logs in as this user.
odbridge_status odbridge_row_set_set_username(odbridge_row_set *rows,
                                              const char *value,
                                              struct odbridge_error **error);

/// What was set, or NULL. Valid until the handle is freed.
odbridge_status odbridge_row_set_get_username(odbridge_row_set *rows,
                                              const char **out,
                                              struct odbridge_error **error);

/// Sets the password, which is never written to XML.
odbridge_status odbridge_row_set_set_password(odbridge_row_set *rows,
                                              const char *value,
                                              struct odbridge_error **error);

/// What was set, or NULL. Valid until the handle is freed.
odbridge_status odbridge_row_set_get_password(odbridge_row_set *rows,
                                              const char **out,
                                              struct odbridge_error **error);

/// Turns the translation of escapes off or on, for a command without parameters.
odbridge_status odbridge_row_set_set_escape_processing(odbridge_row_set *rows,
                                                       bool value,
                                                       struct odbridge_error **error);

/// What was set; true at first.
odbridge_status odbridge_row_set_get_escape_processing(odbridge_row_set *rows,
                                                       bool *out,
                                                       struct odbridge_error **error);

/// Cuts text and bytes to this length on executing. 0 is no limit.
odbridge_status odbridge_row_set_set_max_field_size(odbridge_row_set *rows,
                                                    int32_t value,
                                                    struct odbridge_error **error);

/// What was set, or 0.
odbridge_status odbridge_row_set_get_max_field_size(odbridge_row_set *rows,
                                                    int32_t *out,
                                                    struct odbridge_error **error);

/// Limits the rows that it takes. 0 is no limit.
odbridge_status odbridge_row_set_set_max_rows(odbridge_row_set *rows,
                                              int64_t value,
                                              struct odbridge_error **error);

/// What was set, or 0.
odbridge_status odbridge_row_set_get_max_rows(odbridge_row_set *rows,
                                              int64_t *out,
                                              struct odbridge_error **error);

/// Limits each statement that it runs, in seconds. 0 is no limit.
odbridge_status odbridge_row_set_set_query_timeout(odbridge_row_set *rows,
                                                   int32_t value,
                                                   struct odbridge_error **error);

/// What was set, or 0.
odbridge_status odbridge_row_set_get_query_timeout(odbridge_row_set *rows,
                                                   int32_t *out,
                                                   struct odbridge_error **error);

/// Sets the `ODBRIDGE_TRANSACTION_` level of the connections that it opens.
odbridge_status odbridge_row_set_set_transaction_isolation(odbridge_row_set *rows,
                                                           int32_t value,
                                                           struct odbridge_error **error);

/// What was set, or 0.
odbridge_status odbridge_row_set_get_transaction_isolation(odbridge_row_set *rows,
                                                           int32_t *out,
                                                           struct odbridge_error **error);

/// Sets an `ODBRIDGE_TYPE_`. A connected row set takes it when it is next executed.
odbridge_status odbridge_row_set_set_type(odbridge_row_set *rows,
                                          int32_t value,
                                          struct odbridge_error **error);

/// Sets an `ODBRIDGE_CONCUR_`. A connected row set takes it when it is next executed.
odbridge_status odbridge_row_set_set_concurrency(odbridge_row_set *rows,
                                                 int32_t value,
                                                 struct odbridge_error **error);

/// Another way to set the concurrency.
odbridge_status odbridge_row_set_set_read_only(odbridge_row_set *rows,
                                               bool value,
                                               struct odbridge_error **error);

/// Whether the concurrency is set to read-only.
odbridge_status odbridge_row_set_is_read_only(odbridge_row_set *rows,
                                              bool *out,
                                              struct odbridge_error **error);

/// Names the table that a cached row set writes to, as SQL would. It is needed unless the query
/// read one table.
odbridge_status odbridge_row_set_set_table_name(odbridge_row_set *rows,
                                                const char *value,
                                                struct odbridge_error **error);

/// The table that was named, or the one that the rows came from, or NULL. Valid until the handle is
/// freed.
odbridge_status odbridge_row_set_get_table_name(odbridge_row_set *rows,
                                                const char **out,
                                                struct odbridge_error **error);

/// Shows so many rows of a cached row set at a time, from the next filling on. 0 shows all.
odbridge_status odbridge_row_set_set_page_size(odbridge_row_set *rows,
                                               int64_t value,
                                               struct odbridge_error **error);

/// The page size, or 0.
odbridge_status odbridge_row_set_get_page_size(odbridge_row_set *rows,
                                               int64_t *out,
                                               struct odbridge_error **error);

/// The number of a savepoint that has no name.
odbridge_status odbridge_savepoint_get_savepoint_id(const struct odbridge_savepoint *savepoint,
                                                    int32_t *out,
                                                    struct odbridge_error **error);

/// The name of a named savepoint. Valid until the handle is freed.
odbridge_status odbridge_savepoint_get_savepoint_name(const struct odbridge_savepoint *savepoint,
                                                      const char **out,
                                                      struct odbridge_error **error);

/// Frees the handle. The savepoint itself lasts until its transaction ends. NULL is ignored.
void odbridge_savepoint_free(struct odbridge_savepoint *savepoint);

/// Makes a source that routes each connection to the source that `resolver` picks for its key.
/// Connections without a key go to `default_shard`, or are refused if that is NULL. The caller
/// frees `*out` with `odbridge_data_source_free`.
///
/// # Safety
/// Any threads may call `resolver` with `context` until `release` is called.
odbridge_status odbridge_sharded_data_source_new(odbridge_shard_resolver resolver,
                                                 void *context,
                                                 odbridge_release_callback release,
                                                 const struct odbridge_data_source *default_shard,
                                                 struct odbridge_data_source **out,
                                                 struct odbridge_error **error);

/// Makes a builder with no subkeys. The caller frees `*out` with
/// `odbridge_sharding_key_builder_free`.
odbridge_status odbridge_sharding_key_builder_new(struct odbridge_sharding_key_builder **out,
                                                  struct odbridge_error **error);

/// Adds a subkey, converted to `sql_type`, an `ODBRIDGE_TYPES_` constant.
odbridge_status odbridge_sharding_key_builder_subkey(struct odbridge_sharding_key_builder *builder,
                                                     const struct odbridge_value *value,
                                                     int32_t sql_type,
                                                     struct odbridge_error **error);

/// The key, which needs a subkey. The caller frees `*out` with `odbridge_sharding_key_free`.
odbridge_status odbridge_sharding_key_builder_build(const struct odbridge_sharding_key_builder *builder,
                                                    struct odbridge_sharding_key **out,
                                                    struct odbridge_error **error);

/// Frees the builder. NULL is ignored.
void odbridge_sharding_key_builder_free(struct odbridge_sharding_key_builder *builder);

/// How many subkeys the key has.
odbridge_status odbridge_sharding_key_get_subkey_count(const struct odbridge_sharding_key *key,
                                                       int32_t *out,
                                                       struct odbridge_error **error);

/// The value of a subkey. The caller frees `*out` with `odbridge_value_free`.
odbridge_status odbridge_sharding_key_get_subkey(const struct odbridge_sharding_key *key,
                                                 int32_t index,
                                                 struct odbridge_value **out,
                                                 struct odbridge_error **error);

/// The type of a subkey, as an `ODBRIDGE_TYPES_` constant.
odbridge_status odbridge_sharding_key_get_subkey_type(const struct odbridge_sharding_key *key,
                                                      int32_t index,
                                                      int32_t *out,
                                                      struct odbridge_error **error);

/// Whether two keys have subkeys of the same types and values, in the same order.
odbridge_status odbridge_sharding_key_equals(const struct odbridge_sharding_key *key,
                                             const struct odbridge_sharding_key *other,
                                             bool *out,
                                             struct odbridge_error **error);

/// Frees the key. NULL is ignored.
void odbridge_sharding_key_free(struct odbridge_sharding_key *key);

/// Moves the connection to the shard of `key`, and closes its statements if that is another one.
/// `super_key` may be NULL. It is refused inside a transaction.
odbridge_status odbridge_connection_set_sharding_key(struct odbridge_connection *connection,
                                                     const struct odbridge_sharding_key *key,
                                                     const struct odbridge_sharding_key *super_key,
                                                     struct odbridge_error **error);

/// As `odbridge_connection_set_sharding_key`, but gives false for an unknown key, and for a shard
/// that does not answer in time. A timeout of 0 is none.
odbridge_status odbridge_connection_set_sharding_key_if_valid(struct odbridge_connection *connection,
                                                              const struct odbridge_sharding_key *key,
                                                              const struct odbridge_sharding_key *super_key,
                                                              int32_t timeout_seconds,
                                                              bool *out,
                                                              struct odbridge_error **error);

/// Makes an XML object that has no value yet. The caller frees `*out` with `odbridge_sql_xml_free`.
odbridge_status odbridge_connection_create_sql_xml(struct odbridge_connection *connection,
                                                   struct odbridge_sql_xml **out,
                                                   struct odbridge_error **error);

/// Reads the value. Valid until the object is freed. `length` may be NULL.
odbridge_status odbridge_sql_xml_get_string(struct odbridge_sql_xml *xml,
                                            const char **text,
                                            size_t *length,
                                            struct odbridge_error **error);

/// Reads the value in pieces. The caller frees `*out` with `odbridge_stream_free`.
odbridge_status odbridge_sql_xml_get_character_stream(struct odbridge_sql_xml *xml,
                                                      struct odbridge_stream **out,
                                                      struct odbridge_error **error);

/// Writes the value.
///
/// # Safety
/// `text` is NULL or has `length` readable bytes.
odbridge_status odbridge_sql_xml_set_string(struct odbridge_sql_xml *xml,
                                            const char *text,
                                            size_t length,
                                            struct odbridge_error **error);

/// Writes all that `read` gives as the value. If that fails, nothing changes.
///
/// # Safety
/// `read` is NULL, or can be called with `context` until this function returns.
odbridge_status odbridge_sql_xml_set_character_stream(struct odbridge_sql_xml *xml,
                                                      odbridge_read_callback read,
                                                      void *context,
                                                      struct odbridge_error **error);

/// Frees the object. Parameters and streams that were made from it stay valid. NULL is ignored.
void odbridge_sql_xml_free(struct odbridge_sql_xml *xml);

/// Runs any SQL. `has_rows`, which may be NULL, says whether the first result is a result set.
/// `sql` is NULL on a prepared statement.
odbridge_status odbridge_statement_execute(struct odbridge_statement *statement,
                                           const char *sql,
                                           bool *has_rows,
                                           struct odbridge_error **error);

/// Runs a query, and closes the statement's earlier result set. `sql` is NULL on a prepared
/// statement. The caller frees `*out` with `odbridge_result_set_free`.
odbridge_status odbridge_statement_execute_query(struct odbridge_statement *statement,
                                                 const char *sql,
                                                 struct odbridge_result_set **out,
                                                 struct odbridge_error **error);

/// Runs SQL that gives no rows. `count`, which may be NULL, gets the number of rows it matched.
/// `sql` is NULL on a prepared statement.
odbridge_status odbridge_statement_execute_update(struct odbridge_statement *statement,
                                                  const char *sql,
                                                  int64_t *count,
                                                  struct odbridge_error **error);

/// As `odbridge_statement_execute` on a plain statement, keeping the generated keys that `options`
/// asks for. The other options are not read.
odbridge_status odbridge_statement_execute_with(struct odbridge_statement *statement,
                                                const char *sql,
                                                const struct odbridge_statement_options *options,
                                                bool *has_rows,
                                                struct odbridge_error **error);

/// As `odbridge_statement_execute_update` on a plain statement, keeping the generated keys that
/// `options` asks for. The other options are not read.
odbridge_status odbridge_statement_execute_update_with(struct odbridge_statement *statement,
                                                       const char *sql,
                                                       const struct odbridge_statement_options *options,
                                                       int64_t *count,
                                                       struct odbridge_error **error);

/// The current result, given once; NULL if it is a count or there is none. The caller frees `*out`
/// with `odbridge_result_set_free`.
odbridge_status odbridge_statement_get_result_set(struct odbridge_statement *statement,
                                                  struct odbridge_result_set **out,
                                                  struct odbridge_error **error);

/// The current result; -1 if it is a result set or there is none.
odbridge_status odbridge_statement_get_update_count(struct odbridge_statement *statement,
                                                    int64_t *out,
                                                    struct odbridge_error **error);

/// Closes the current result, and moves to the next.
odbridge_status odbridge_statement_get_more_results(struct odbridge_statement *statement,
                                                    bool *has_rows,
                                                    struct odbridge_error **error);

/// Moves to the next result. `current` is `ODBRIDGE_CLOSE_CURRENT_RESULT`,
/// `ODBRIDGE_KEEP_CURRENT_RESULT` or `ODBRIDGE_CLOSE_ALL_RESULTS`.
odbridge_status odbridge_statement_get_more_results_with(struct odbridge_statement *statement,
                                                         int32_t current,
                                                         bool *has_rows,
                                                         struct odbridge_error **error);

/// The keys that the last execution generated, a row for each. The caller frees `*out` with
/// `odbridge_result_set_free`.
odbridge_status odbridge_statement_get_generated_keys(struct odbridge_statement *statement,
                                                      struct odbridge_result_set **out,
                                                      struct odbridge_error **error);

/// Adds a copy of `sql`, or of the current parameters, to the batch. `sql` is NULL on a prepared
/// statement.
odbridge_status odbridge_statement_add_batch(struct odbridge_statement *statement,
                                             const char *sql,
                                             struct odbridge_error **error);

/// Empties the batch.
odbridge_status odbridge_statement_clear_batch(struct odbridge_statement *statement,
                                               struct odbridge_error **error);

/// Runs the batch in order, up to its first failure, and empties it. `*counts` has a count for
/// each entry that took effect, and is set on failure too. It belongs to the statement until its
/// next execution. `counts` and `length` may be NULL.
odbridge_status odbridge_statement_execute_batch(struct odbridge_statement *statement,
                                                 const int64_t **counts,
                                                 size_t *length,
                                                 struct odbridge_error **error);

/// Another handle to the statement's connection. The caller frees `*out` with
/// `odbridge_connection_free`.
odbridge_status odbridge_statement_get_connection(struct odbridge_statement *statement,
                                                  struct odbridge_connection **out,
                                                  struct odbridge_error **error);

/// A copy of the statement's warnings as a chain, or NULL if it has none. The caller frees `*out`
/// with `odbridge_error_free`.
odbridge_status odbridge_statement_get_warnings(struct odbridge_statement *statement,
                                                struct odbridge_error **out,
                                                struct odbridge_error **error);

/// Forgets the statement's warnings.
odbridge_status odbridge_statement_clear_warnings(struct odbridge_statement *statement,
                                                  struct odbridge_error **error);

/// The driver manager's SQLHSTMT. It belongs to the statement and is valid until that closes. Use
/// it only while no call runs on the connection, its statements or its result sets.
odbridge_status odbridge_statement_get_raw_handle(struct odbridge_statement *statement,
                                                  void **out,
                                                  struct odbridge_error **error);

/// Ends the execution in progress, if any, which then fails. May be called from another thread
/// while the statement runs.
odbridge_status odbridge_statement_cancel(struct odbridge_statement *statement,
                                          struct odbridge_error **error);

/// Whether the statement or its connection has been closed.
odbridge_status odbridge_statement_is_closed(struct odbridge_statement *statement,
                                             bool *out,
                                             struct odbridge_error **error);

/// Closes the statement and its result sets. Their handles must still be freed.
odbridge_status odbridge_statement_close(struct odbridge_statement *statement,
                                         struct odbridge_error **error);

/// Frees the handle, once the call that uses it has returned. A result set of the statement goes
/// on working. NULL is ignored.
void odbridge_statement_free(struct odbridge_statement *statement);

/// Drops the rows of a result past this many. 0 is no limit.
odbridge_status odbridge_statement_set_max_rows(struct odbridge_statement *statement,
                                                int64_t rows,
                                                struct odbridge_error **error);

/// The limit on rows, or 0.
odbridge_status odbridge_statement_get_max_rows(struct odbridge_statement *statement,
                                                int64_t *out,
                                                struct odbridge_error **error);

/// Cuts text and binary values to this size. 0 is no limit.
odbridge_status odbridge_statement_set_max_field_size(struct odbridge_statement *statement,
                                                      int32_t bytes,
                                                      struct odbridge_error **error);

/// The limit on the size of values, or 0.
odbridge_status odbridge_statement_get_max_field_size(struct odbridge_statement *statement,
                                                      int32_t *out,
                                                      struct odbridge_error **error);

/// Hints how many rows to fetch at a time. 0 leaves it to the library.
odbridge_status odbridge_statement_set_fetch_size(struct odbridge_statement *statement,
                                                  int32_t size,
                                                  struct odbridge_error **error);

/// The fetch size.
odbridge_status odbridge_statement_get_fetch_size(struct odbridge_statement *statement,
                                                  int32_t *out,
                                                  struct odbridge_error **error);

/// Hints the order in which rows will be read: an `ODBRIDGE_FETCH_` constant.
odbridge_status odbridge_statement_set_fetch_direction(struct odbridge_statement *statement,
                                                       int32_t direction,
                                                       struct odbridge_error **error);

/// The fetch direction, an `ODBRIDGE_FETCH_` constant.
odbridge_status odbridge_statement_get_fetch_direction(struct odbridge_statement *statement,
                                                       int32_t *out,
                                                       struct odbridge_error **error);

/// Limits how long an execution may take. 0 is no limit.
odbridge_status odbridge_statement_set_query_timeout(struct odbridge_statement *statement,
                                                     int32_t timeout_seconds,
                                                     struct odbridge_error **error);

/// Sets the query timeout more finely.
odbridge_status odbridge_statement_set_query_timeout_millis(struct odbridge_statement *statement,
                                                            int32_t milliseconds,
                                                            struct odbridge_error **error);

/// The query timeout, rounded up, or 0.
odbridge_status odbridge_statement_get_query_timeout(struct odbridge_statement *statement,
                                                     int32_t *timeout_seconds,
                                                     struct odbridge_error **error);

/// Turns the translation of `{...}` escapes on or off.
odbridge_status odbridge_statement_set_escape_processing(struct odbridge_statement *statement,
                                                         bool on,
                                                         struct odbridge_error **error);

/// Names the cursor of later results.
odbridge_status odbridge_statement_set_cursor_name(struct odbridge_statement *statement,
                                                   const char *name,
                                                   struct odbridge_error **error);

/// Hints whether a statement cache should keep the statement.
odbridge_status odbridge_statement_set_poolable(struct odbridge_statement *statement,
                                                bool on,
                                                struct odbridge_error **error);

/// Whether a statement cache may keep the statement.
odbridge_status odbridge_statement_is_poolable(struct odbridge_statement *statement,
                                               bool *out,
                                               struct odbridge_error **error);

/// Makes the statement close when its last result set does.
odbridge_status odbridge_statement_close_on_completion(struct odbridge_statement *statement,
                                                       struct odbridge_error **error);

/// Whether the statement closes with its last result set.
odbridge_status odbridge_statement_is_close_on_completion(struct odbridge_statement *statement,
                                                          bool *out,
                                                          struct odbridge_error **error);

/// The type of the statement's result sets: an `ODBRIDGE_TYPE_` constant.
odbridge_status odbridge_statement_get_result_set_type(struct odbridge_statement *statement,
                                                       int32_t *out,
                                                       struct odbridge_error **error);

/// The concurrency of the statement's result sets: an `ODBRIDGE_CONCUR_` constant.
odbridge_status odbridge_statement_get_result_set_concurrency(struct odbridge_statement *statement,
                                                              int32_t *out,
                                                              struct odbridge_error **error);

/// The holdability of the statement's result sets: `ODBRIDGE_HOLD_CURSORS_OVER_COMMIT` or
/// `ODBRIDGE_CLOSE_CURSORS_AT_COMMIT`.
odbridge_status odbridge_statement_get_result_set_holdability(struct odbridge_statement *statement,
                                                              int32_t *out,
                                                              struct odbridge_error **error);

/// `text` as a string literal of this database. The text is valid until the statement next gives
/// text, or is freed.
odbridge_status odbridge_statement_enquote_literal(struct odbridge_statement *statement,
                                                   const char *text,
                                                   const char **out,
                                                   struct odbridge_error **error);

/// JDBC's quoting, which leaves a name that is quoted already, and without `always_quote` any
/// simple one, even a keyword. See also `odbridge_connection_quote_identifier`. The text is valid
/// until the statement next gives text, or is freed.
odbridge_status odbridge_statement_enquote_identifier(struct odbridge_statement *statement,
                                                      const char *name,
                                                      bool always_quote,
                                                      const char **out,
                                                      struct odbridge_error **error);

/// Whether `name` needs no quotes.
odbridge_status odbridge_statement_is_simple_identifier(struct odbridge_statement *statement,
                                                        const char *name,
                                                        bool *out,
                                                        struct odbridge_error **error);

/// Copies the next bytes to `buffer`. `*out` is how many: `capacity`, or fewer at the end.
///
/// # Safety
/// `buffer` is NULL or has room for `capacity` bytes.
odbridge_status odbridge_stream_read(struct odbridge_stream *stream,
                                     void *buffer,
                                     size_t capacity,
                                     size_t *out,
                                     struct odbridge_error **error);

/// Frees the stream. NULL is ignored.
void odbridge_stream_free(struct odbridge_stream *stream);

/// Makes a struct of the database's type `type_name`, from copies of `attributes`. A NULL attribute
/// is SQL NULL. The caller frees `*out` with `odbridge_struct_free`.
///
/// # Safety
/// `attributes` has `count` readable handles.
odbridge_status odbridge_connection_create_struct(struct odbridge_connection *connection,
                                                  const char *type_name,
                                                  const struct odbridge_value *const *attributes,
                                                  size_t count,
                                                  struct odbridge_struct **out,
                                                  struct odbridge_error **error);

/// Makes a value of a struct, or NULL of NULL. The caller frees `*out` with `odbridge_value_free`.
odbridge_status odbridge_value_new_struct(const struct odbridge_struct *record,
                                          struct odbridge_value **out,
                                          struct odbridge_error **error);

/// The value as STRUCT, or NULL for NULL. The caller frees `*out` with `odbridge_struct_free`.
odbridge_status odbridge_value_get_struct(const struct odbridge_value *value,
                                          struct odbridge_struct **out,
                                          struct odbridge_error **error);

/// The type's name after that of its schema. Valid until the handle is freed.
odbridge_status odbridge_struct_get_sql_type_name(const struct odbridge_struct *record,
                                                  const char **out,
                                                  struct odbridge_error **error);

/// The number of attributes.
odbridge_status odbridge_struct_get_attribute_count(const struct odbridge_struct *record,
                                                    int32_t *out,
                                                    struct odbridge_error **error);

/// A copy of one attribute, or NULL. The caller frees `*out` with `odbridge_value_free`.
odbridge_status odbridge_struct_get_attribute(const struct odbridge_struct *record,
                                              int32_t index,
                                              struct odbridge_value **out,
                                              struct odbridge_error **error);

/// The name of one attribute, or NULL if the type gives it none. Valid until the handle is freed.
odbridge_status odbridge_struct_get_attribute_name(const struct odbridge_struct *record,
                                                   int32_t index,
                                                   const char **out,
                                                   struct odbridge_error **error);

/// Frees the struct. Values that were made from it stay valid. NULL is ignored.
void odbridge_struct_free(struct odbridge_struct *record);

/// Moves to the next conflict, if there is one.
odbridge_status odbridge_sync_resolver_next_conflict(struct odbridge_sync_resolver *resolver,
                                                     bool *out,
                                                     struct odbridge_error **error);

/// Moves to the conflict before, if there is one.
odbridge_status odbridge_sync_resolver_previous_conflict(struct odbridge_sync_resolver *resolver,
                                                         bool *out,
                                                         struct odbridge_error **error);

/// What we wanted to do with the row: an `ODBRIDGE_..._ROW_CONFLICT`.
odbridge_status odbridge_sync_resolver_get_status(struct odbridge_sync_resolver *resolver,
                                                  int32_t *out,
                                                  struct odbridge_error **error);

/// A result that stands on the row as the database has it, or NULL if it is gone. The caller frees
/// `*out` with `odbridge_result_set_free`.
odbridge_status odbridge_sync_resolver_get_conflict_row(struct odbridge_sync_resolver *resolver,
                                                        struct odbridge_result_set **out,
                                                        struct odbridge_error **error);

/// A result that stands on the row as we read it, or NULL for an insert. The caller frees `*out`
/// with `odbridge_result_set_free`.
odbridge_status odbridge_sync_resolver_get_original_row(struct odbridge_sync_resolver *resolver,
                                                        struct odbridge_result_set **out,
                                                        struct odbridge_error **error);

/// A result that stands on the row as we wanted it. The caller frees `*out` with
/// `odbridge_result_set_free`.
odbridge_status odbridge_sync_resolver_get_current_row(struct odbridge_sync_resolver *resolver,
                                                       struct odbridge_result_set **out,
                                                       struct odbridge_error **error);

/// Whether a column is in conflict. If so, and unless `value` is NULL, `*value` is the database's
/// value, which the caller frees with `odbridge_value_free`.
odbridge_status odbridge_sync_resolver_get_conflict_value(struct odbridge_sync_resolver *resolver,
                                                          int32_t column,
                                                          bool *in_conflict,
                                                          struct odbridge_value **value,
                                                          struct odbridge_error **error);

/// Settles one column. The row is resolved once each of its columns in conflict is.
odbridge_status odbridge_sync_resolver_set_resolved_value(struct odbridge_sync_resolver *resolver,
                                                          int32_t column,
                                                          const struct odbridge_value *value,
                                                          struct odbridge_error **error);

/// Lets our change win. Columns that only they changed keep their values.
odbridge_status odbridge_sync_resolver_keep_ours(struct odbridge_sync_resolver *resolver,
                                                 struct odbridge_error **error);

/// Drops our change, and takes the row as the database has it.
odbridge_status odbridge_sync_resolver_keep_theirs(struct odbridge_sync_resolver *resolver,
                                                   struct odbridge_error **error);

/// Frees the handle. NULL is ignored.
void odbridge_sync_resolver_free(struct odbridge_sync_resolver *resolver);

/// Turns auto-commit off until the transaction ends. If it was off already, earlier work ends with
/// it. Inside another such transaction, or after SQL's `BEGIN` in auto-commit, it is a savepoint.
/// If one ends before one inside it, all is rolled back, and none can commit (25000).
/// The caller frees `*out` with `odbridge_transaction_free`.
odbridge_status odbridge_connection_transaction(struct odbridge_connection *connection,
                                                struct odbridge_transaction **out,
                                                struct odbridge_error **error);

/// Commits. If that fails, the work is rolled back.
odbridge_status odbridge_transaction_commit(struct odbridge_transaction *transaction,
                                            struct odbridge_error **error);

/// Rolls back.
odbridge_status odbridge_transaction_rollback(struct odbridge_transaction *transaction,
                                              struct odbridge_error **error);

/// Frees the handle. Unless it was committed, that rolls back. NULL is ignored.
void odbridge_transaction_free(struct odbridge_transaction *transaction);

/// As `odbridge_result_set_get_string`, and fails unless the text is an absolute URL.
odbridge_status odbridge_result_set_get_url(struct odbridge_result_set *rows,
                                            int32_t column,
                                            const char **text,
                                            size_t *length,
                                            struct odbridge_error **error);

/// As `odbridge_result_set_get_url`, for the first column with that label.
odbridge_status odbridge_result_set_get_url_by_label(struct odbridge_result_set *rows,
                                                     const char *label,
                                                     const char **text,
                                                     size_t *length,
                                                     struct odbridge_error **error);

/// As `odbridge_statement_get_string`, and fails unless the text is an absolute URL.
odbridge_status odbridge_statement_get_url(struct odbridge_statement *statement,
                                           int32_t index,
                                           const char **text,
                                           size_t *length,
                                           struct odbridge_error **error);

/// As `odbridge_statement_get_url`, for the parameter of that name.
odbridge_status odbridge_statement_get_url_by_name(struct odbridge_statement *statement,
                                                   const char *name,
                                                   const char **text,
                                                   size_t *length,
                                                   struct odbridge_error **error);

/// As `odbridge_statement_set_string`, and fails unless the text is an absolute URL.
///
/// # Safety
/// `text` is NULL or has `length` readable bytes, which are copied.
odbridge_status odbridge_statement_set_url(struct odbridge_statement *statement,
                                           int32_t index,
                                           const char *text,
                                           size_t length,
                                           struct odbridge_error **error);

/// As `odbridge_statement_set_url`, for the parameter of that name.
///
/// # Safety
/// `text` is NULL or has `length` readable bytes, which are copied.
odbridge_status odbridge_statement_set_url_by_name(struct odbridge_statement *statement,
                                                   const char *name,
                                                   const char *text,
                                                   size_t length,
                                                   struct odbridge_error **error);

/// Makes a UUID from a copy of `*value`. The caller frees `*out` with `odbridge_value_free`.
odbridge_status odbridge_value_new_uuid(const struct odbridge_uuid *value,
                                        struct odbridge_value **out,
                                        struct odbridge_error **error);

/// Makes JSON from UTF-8 text, which must be valid JSON. `odbridge_value_get_string` gives it
/// back. The caller frees `*out` with `odbridge_value_free`.
///
/// # Safety
/// `text` is NULL or has `length` readable bytes, which are copied.
odbridge_status odbridge_value_new_json(const char *text,
                                        size_t length,
                                        struct odbridge_value **out,
                                        struct odbridge_error **error);

/// The value as a UUID, which may also be its text or its sixteen bytes.
odbridge_status odbridge_value_get_uuid(const struct odbridge_value *value,
                                        struct odbridge_uuid *out,
                                        struct odbridge_error **error);

/// Whether the value is of the type UUID.
odbridge_status odbridge_value_is_uuid(const struct odbridge_value *value,
                                       bool *out,
                                       struct odbridge_error **error);

/// Whether the value is of the type JSON.
odbridge_status odbridge_value_is_json(const struct odbridge_value *value,
                                       bool *out,
                                       struct odbridge_error **error);

/// Makes a BOOLEAN. The caller frees `*out` with `odbridge_value_free`.
odbridge_status odbridge_value_new_boolean(bool value,
                                           struct odbridge_value **out,
                                           struct odbridge_error **error);

/// Makes an integer: an INTEGER if it fits, or else a BIGINT. The caller frees `*out` with `odbridge_value_free`.
odbridge_status odbridge_value_new_long(int64_t value,
                                        struct odbridge_value **out,
                                        struct odbridge_error **error);

/// Makes a REAL. The caller frees `*out` with `odbridge_value_free`.
odbridge_status odbridge_value_new_float(float value,
                                         struct odbridge_value **out,
                                         struct odbridge_error **error);

/// Makes a DOUBLE. The caller frees `*out` with `odbridge_value_free`.
odbridge_status odbridge_value_new_double(double value,
                                          struct odbridge_value **out,
                                          struct odbridge_error **error);

/// Makes a value of UTF-8 text. The caller frees `*out` with `odbridge_value_free`.
///
/// # Safety
/// `text` is NULL or has `length` readable bytes, which are copied.
odbridge_status odbridge_value_new_string(const char *text,
                                          size_t length,
                                          struct odbridge_value **out,
                                          struct odbridge_error **error);

/// Makes a value of binary data. The caller frees `*out` with `odbridge_value_free`.
///
/// # Safety
/// `bytes` is NULL or has `length` readable bytes, which are copied.
odbridge_status odbridge_value_new_bytes(const void *bytes,
                                         size_t length,
                                         struct odbridge_value **out,
                                         struct odbridge_error **error);

/// Makes a value of an exact number, written as in "-12.50". The caller frees `*out` with
/// `odbridge_value_free`.
///
/// # Safety
/// `text` is NULL or has `length` readable bytes, which are copied.
odbridge_status odbridge_value_new_big_decimal(const char *text,
                                               size_t length,
                                               struct odbridge_value **out,
                                               struct odbridge_error **error);

/// Makes a DATE from a copy of `*value`. The caller frees `*out` with `odbridge_value_free`.
odbridge_status odbridge_value_new_date(const struct odbridge_date *value,
                                        struct odbridge_value **out,
                                        struct odbridge_error **error);

/// Makes a TIME from a copy of `*value`. The caller frees `*out` with `odbridge_value_free`.
odbridge_status odbridge_value_new_time(const struct odbridge_time *value,
                                        struct odbridge_value **out,
                                        struct odbridge_error **error);

/// Makes a TIMESTAMP from a copy of `*value`. The caller frees `*out` with `odbridge_value_free`.
odbridge_status odbridge_value_new_timestamp(const struct odbridge_timestamp *value,
                                             struct odbridge_value **out,
                                             struct odbridge_error **error);

/// Makes a TIME WITH TIME ZONE from a copy of `*value`. The caller frees `*out` with
/// `odbridge_value_free`.
odbridge_status odbridge_value_new_offset_time(const struct odbridge_offset_time *value,
                                               struct odbridge_value **out,
                                               struct odbridge_error **error);

/// Makes a TIMESTAMP WITH TIME ZONE from a copy of `*value`. The caller frees `*out` with
/// `odbridge_value_free`.
odbridge_status odbridge_value_new_offset_timestamp(const struct odbridge_offset_timestamp *value,
                                                    struct odbridge_value **out,
                                                    struct odbridge_error **error);

/// The type of the value, an `ODBRIDGE_TYPES_` constant: `ODBRIDGE_TYPES_NULL` for a NULL handle.
odbridge_status odbridge_value_get_type(const struct odbridge_value *value,
                                        int32_t *out,
                                        struct odbridge_error **error);

/// The value as BOOLEAN.
odbridge_status odbridge_value_get_boolean(const struct odbridge_value *value,
                                           bool *out,
                                           struct odbridge_error **error);

/// The value as TINYINT.
odbridge_status odbridge_value_get_byte(const struct odbridge_value *value,
                                        int8_t *out,
                                        struct odbridge_error **error);

/// The value as SMALLINT.
odbridge_status odbridge_value_get_short(const struct odbridge_value *value,
                                         int16_t *out,
                                         struct odbridge_error **error);

/// The value as INTEGER.
odbridge_status odbridge_value_get_int(const struct odbridge_value *value,
                                       int32_t *out,
                                       struct odbridge_error **error);

/// The value as BIGINT.
odbridge_status odbridge_value_get_long(const struct odbridge_value *value,
                                        int64_t *out,
                                        struct odbridge_error **error);

/// The value as REAL.
odbridge_status odbridge_value_get_float(const struct odbridge_value *value,
                                         float *out,
                                         struct odbridge_error **error);

/// The value as DOUBLE.
odbridge_status odbridge_value_get_double(const struct odbridge_value *value,
                                          double *out,
                                          struct odbridge_error **error);

/// The value as UTF-8 text. Valid until the value is freed. `length` may be NULL.
odbridge_status odbridge_value_get_string(const struct odbridge_value *value,
                                          const char **text,
                                          size_t *length,
                                          struct odbridge_error **error);

/// The value as binary data. Valid until the value is freed. `length` may be NULL.
odbridge_status odbridge_value_get_bytes(const struct odbridge_value *value,
                                         const void **bytes,
                                         size_t *length,
                                         struct odbridge_error **error);

/// The value as an exact number, written as in "-12.50". Valid until the value is freed. `length`
/// may be NULL.
odbridge_status odbridge_value_get_big_decimal(const struct odbridge_value *value,
                                               const char **text,
                                               size_t *length,
                                               struct odbridge_error **error);

/// The value as DATE.
odbridge_status odbridge_value_get_date(const struct odbridge_value *value,
                                        struct odbridge_date *out,
                                        struct odbridge_error **error);

/// The value as TIME.
odbridge_status odbridge_value_get_time(const struct odbridge_value *value,
                                        struct odbridge_time *out,
                                        struct odbridge_error **error);

/// The value as TIMESTAMP.
odbridge_status odbridge_value_get_timestamp(const struct odbridge_value *value,
                                             struct odbridge_timestamp *out,
                                             struct odbridge_error **error);

/// The value as TIME WITH TIME ZONE.
odbridge_status odbridge_value_get_offset_time(const struct odbridge_value *value,
                                               struct odbridge_offset_time *out,
                                               struct odbridge_error **error);

/// The value as TIMESTAMP WITH TIME ZONE.
odbridge_status odbridge_value_get_offset_timestamp(const struct odbridge_value *value,
                                                    struct odbridge_offset_timestamp *out,
                                                    struct odbridge_error **error);

/// Frees the value, with the text and bytes that it gave. NULL is ignored.
void odbridge_value_free(struct odbridge_value *value);

/// As `odbridge_value_get_long`, but a fraction is an error, and is not dropped.
odbridge_status odbridge_value_get_exact_long(const struct odbridge_value *value,
                                              int64_t *out,
                                              struct odbridge_error **error);

/// As `odbridge_value_get_float`, but an integer that it would round is an error.
odbridge_status odbridge_value_get_exact_float(const struct odbridge_value *value,
                                               float *out,
                                               struct odbridge_error **error);

/// As `odbridge_value_get_double`, but an integer that it would round is an error.
odbridge_status odbridge_value_get_exact_double(const struct odbridge_value *value,
                                                double *out,
                                                struct odbridge_error **error);

/// A new connection as the source's own user. The source must not be a pool, and a database
/// without XA gives 0A000. The caller frees `*out` with `odbridge_xa_connection_free`.
odbridge_status odbridge_data_source_get_xa_connection(const struct odbridge_data_source *source,
                                                       struct odbridge_xa_connection **out,
                                                       struct odbridge_error **error);

/// As `odbridge_data_source_get_xa_connection`, for another user. The caller frees `*out` with
/// `odbridge_xa_connection_free`.
odbridge_status odbridge_data_source_get_xa_connection_as(const struct odbridge_data_source *source,
                                                          const char *user,
                                                          const char *password,
                                                          struct odbridge_xa_connection **out,
                                                          struct odbridge_error **error);

/// A logical connection, in place of the one before it. The caller frees `*out` with
/// `odbridge_connection_free`.
odbridge_status odbridge_xa_connection_get_connection(const struct odbridge_xa_connection *xa,
                                                      struct odbridge_connection **out,
                                                      struct odbridge_error **error);

/// The same physical connection, for its listeners and its statement pool. The caller frees
/// `*out` with `odbridge_pooled_connection_free`.
odbridge_status odbridge_xa_connection_get_pooled_connection(const struct odbridge_xa_connection *xa,
                                                             struct odbridge_pooled_connection **out,
                                                             struct odbridge_error **error);

/// What a transaction manager calls. The caller frees `*out` with `odbridge_xa_resource_free`.
odbridge_status odbridge_xa_connection_get_xa_resource(const struct odbridge_xa_connection *xa,
                                                       struct odbridge_xa_resource **out,
                                                       struct odbridge_error **error);

/// Closes the physical connection. That rolls back a branch that is not prepared, and leaves a
/// prepared one on the server.
odbridge_status odbridge_xa_connection_close(struct odbridge_xa_connection *xa,
                                             struct odbridge_error **error);

/// Frees the handle. The connection closes with the last handle that came from it. NULL is ignored.
void odbridge_xa_connection_free(struct odbridge_xa_connection *xa);

/// Makes the connection's work part of a branch: a new one with `ODBRIDGE_TMNOFLAGS`, or the one
/// that it has with `ODBRIDGE_TMJOIN` or `ODBRIDGE_TMRESUME`.
odbridge_status odbridge_xa_resource_start(struct odbridge_xa_resource *resource,
                                           const struct odbridge_xid *xid,
                                           int32_t flags,
                                           struct odbridge_error **error);

/// Ends the work with `ODBRIDGE_TMSUCCESS` or `ODBRIDGE_TMFAIL`, or pauses it with
/// `ODBRIDGE_TMSUSPEND`. After an error with a rollback code, the branch still needs its rollback.
odbridge_status odbridge_xa_resource_end(struct odbridge_xa_resource *resource,
                                         const struct odbridge_xid *xid,
                                         int32_t flags,
                                         struct odbridge_error **error);

/// Makes an ended branch outlive a crash. The vote is `ODBRIDGE_XA_OK`, or `ODBRIDGE_XA_RDONLY`
/// if the branch is complete already. After an error with a rollback code, it is gone.
odbridge_status odbridge_xa_resource_prepare(struct odbridge_xa_resource *resource,
                                             const struct odbridge_xid *xid,
                                             int32_t *vote,
                                             struct odbridge_error **error);

/// Commits a branch that any connection prepared, or with `one_phase` this one's ended branch.
odbridge_status odbridge_xa_resource_commit(struct odbridge_xa_resource *resource,
                                            const struct odbridge_xid *xid,
                                            bool one_phase,
                                            struct odbridge_error **error);

/// Rolls back a branch that any connection prepared, or this one's ended or suspended branch.
odbridge_status odbridge_xa_resource_rollback(struct odbridge_xa_resource *resource,
                                              const struct odbridge_xid *xid,
                                              struct odbridge_error **error);

/// Forgets a branch that the database completed by its own choice. No supported database makes
/// that choice, so this fails with `ODBRIDGE_XAER_NOTA`.
odbridge_status odbridge_xa_resource_forget(struct odbridge_xa_resource *resource,
                                            const struct odbridge_xid *xid,
                                            struct odbridge_error **error);

/// The prepared branches. `ODBRIDGE_TMSTARTRSCAN` gives them all, so the rest of a scan gives
/// none. The caller frees `*out` with `odbridge_xid_list_free`.
odbridge_status odbridge_xa_resource_recover(struct odbridge_xa_resource *resource,
                                             int32_t flags,
                                             struct odbridge_xid_list **out,
                                             struct odbridge_error **error);

/// Whether `other` can join this one's branches, which only the same connection can.
odbridge_status odbridge_xa_resource_is_same_rm(const struct odbridge_xa_resource *resource,
                                                const struct odbridge_xa_resource *other,
                                                bool *out,
                                                struct odbridge_error **error);

/// Limits the time from a later start to its prepare. 0, the default, is no limit.
odbridge_status odbridge_xa_resource_set_transaction_timeout(struct odbridge_xa_resource *resource,
                                                             int32_t timeout_seconds,
                                                             struct odbridge_error **error);

/// The transaction timeout, or 0.
odbridge_status odbridge_xa_resource_get_transaction_timeout(const struct odbridge_xa_resource *resource,
                                                             int32_t *timeout_seconds,
                                                             struct odbridge_error **error);

/// Frees the handle. NULL is ignored.
void odbridge_xa_resource_free(struct odbridge_xa_resource *resource);

/// The number of branches.
odbridge_status odbridge_xid_list_get_count(const struct odbridge_xid_list *list,
                                            int32_t *out,
                                            struct odbridge_error **error);

/// A branch.
odbridge_status odbridge_xid_list_get(const struct odbridge_xid_list *list,
                                      int32_t index,
                                      struct odbridge_xid *out,
                                      struct odbridge_error **error);

/// Frees the list. NULL is ignored.
void odbridge_xid_list_free(struct odbridge_xid_list *list);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* ODBRIDGE_H */
