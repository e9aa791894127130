//! `Statement`.

use odbridge::*;

use crate::runner::classes::statement;
use crate::runner::rust::{Seconds, Warnings};

methods! { Statement, s = statement;
    execute(sql: &str) => s.execute(sql), odbridge_statement_execute(s, sql, OUT);
    executeQuery(sql: &str) => s.execute_query(sql), odbridge_statement_execute_query(s, sql, OUT);
    executeUpdate | executeLargeUpdate(sql: &str) => s.execute_update(sql), odbridge_statement_execute_update(s, sql, OUT);
    execute(sql: &str, keys: GeneratedKeys) => s.execute_with(sql, keys), odbridge_statement_execute_with(s, sql, key_options(keys), OUT);
    executeUpdate | executeLargeUpdate(sql: &str, keys: GeneratedKeys) => s.execute_update_with(sql, keys), odbridge_statement_execute_update_with(s, sql, key_options(keys), OUT);
    getResultSet() => s.get_result_set(), odbridge_statement_get_result_set(s, OUT);
    getUpdateCount | getLargeUpdateCount() => s.get_update_count()?.unwrap_or(-1), odbridge_statement_get_update_count(s, OUT);
    getMoreResults() => s.get_more_results(), odbridge_statement_get_more_results(s, OUT);
    getMoreResults(current: CurrentResult) => s.get_more_results_with(current), odbridge_statement_get_more_results_with(s, current, OUT);
    getGeneratedKeys() => s.get_generated_keys(), odbridge_statement_get_generated_keys(s, OUT);
    addBatch(sql: &str) => s.add_batch(sql), odbridge_statement_add_batch(s, sql);
    clearBatch() => s.clear_batch(), odbridge_statement_clear_batch(s);
    executeBatch | executeLargeBatch() => s.execute_batch(), odbridge_statement_execute_batch(s, OUT, LENGTH);

    setMaxRows(rows: u32) => s.set_max_rows(rows.into()), odbridge_statement_set_max_rows(s, rows);
    setLargeMaxRows(rows: u64) => s.set_max_rows(rows), odbridge_statement_set_max_rows(s, rows);
    getMaxRows | getLargeMaxRows() => s.get_max_rows(), odbridge_statement_get_max_rows(s, OUT);
    setMaxFieldSize(bytes: usize) => s.set_max_field_size(bytes), odbridge_statement_set_max_field_size(s, bytes);
    getMaxFieldSize() => s.get_max_field_size(), odbridge_statement_get_max_field_size(s, OUT);
    setFetchSize(rows: usize) => s.set_fetch_size(rows), odbridge_statement_set_fetch_size(s, rows);
    getFetchSize() => s.get_fetch_size(), odbridge_statement_get_fetch_size(s, OUT);
    setFetchDirection(direction: FetchDirection) => s.set_fetch_direction(direction), odbridge_statement_set_fetch_direction(s, direction);
    getFetchDirection() => s.get_fetch_direction(), odbridge_statement_get_fetch_direction(s, OUT);
    setQueryTimeout(limit: Seconds) => s.set_query_timeout(limit.0), odbridge_statement_set_query_timeout(s, limit);
    getQueryTimeout() => s.get_query_timeout().map(Seconds), odbridge_statement_get_query_timeout(s, OUT);
    setEscapeProcessing(on: bool) => s.set_escape_processing(on), odbridge_statement_set_escape_processing(s, on);
    setCursorName(name: &str) => s.set_cursor_name(name), odbridge_statement_set_cursor_name(s, name);
    setPoolable(on: bool) => s.set_poolable(on), odbridge_statement_set_poolable(s, on);
    isPoolable() => s.is_poolable(), odbridge_statement_is_poolable(s, OUT);
    closeOnCompletion() => s.close_on_completion(), odbridge_statement_close_on_completion(s);
    isCloseOnCompletion() => s.is_close_on_completion(), odbridge_statement_is_close_on_completion(s, OUT);
    getResultSetType() => s.get_result_set_type(), odbridge_statement_get_result_set_type(s, OUT);
    getResultSetConcurrency() => s.get_result_set_concurrency(), odbridge_statement_get_result_set_concurrency(s, OUT);
    getResultSetHoldability() => s.get_result_set_holdability(), odbridge_statement_get_result_set_holdability(s, OUT);

    enquoteLiteral(text: &str) => s.enquote_literal(text), odbridge_statement_enquote_literal(s, text, OUT);
    enquoteNCharLiteral(text: &str) => format!("N{}", s.enquote_literal(text)?), odbridge_statement_enquote_literal(s, text, OUT) then national;
    enquoteIdentifier(name: &str, always: bool) => s.enquote_identifier(name, always), odbridge_statement_enquote_identifier(s, name, always, OUT);
    isSimpleIdentifier(name: &str) => s.is_simple_identifier(name), odbridge_statement_is_simple_identifier(s, name, OUT);

    getConnection() => s.get_connection(), odbridge_statement_get_connection(s, OUT);
    getWarnings() => s.get_warnings().map(Warnings::of), odbridge_statement_get_warnings(s, OUT);
    clearWarnings() => s.clear_warnings(), odbridge_statement_clear_warnings(s);
    cancel() => s.cancel(), odbridge_statement_cancel(s);
    isClosed() => s.is_closed(), odbridge_statement_is_closed(s, OUT);
    close() => s.close(), odbridge_statement_close(s);
    identityHashCode() => s.with_raw_handle(|raw| raw.addr()), odbridge_statement_get_raw_handle(s, OUT);
}
