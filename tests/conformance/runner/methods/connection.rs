//! `Connection`.

use odbridge::*;

use crate::runner::classes::exactly;
use crate::runner::rust::{Millis, OnlyNull, Seconds, Warnings};

fn cursor(kind: ResultSetType, mode: Concurrency) -> StatementOptions {
    StatementOptions::new().result_set_type(kind).concurrency(mode)
}

methods! { Connection, c = exactly::<Connection>;
    createStatement() => c.create_statement(), odbridge_connection_create_statement(c, OUT);
    createStatement(kind: ResultSetType, mode: Concurrency) => c.create_statement_with(cursor(kind, mode)), odbridge_connection_create_statement_with(c, cursor_options(kind, mode, None), OUT);
    createStatement(kind: ResultSetType, mode: Concurrency, hold: Holdability) => c.create_statement_with(cursor(kind, mode).holdability(hold)), odbridge_connection_create_statement_with(c, cursor_options(kind, mode, Some(hold)), OUT);
    prepareStatement(sql: &str) => c.prepare_statement(sql), odbridge_connection_prepare_statement(c, sql, OUT) then prepared;
    prepareStatement(sql: &str, keys: GeneratedKeys) => c.prepare_statement_with(sql, StatementOptions::new().generated_keys(keys)), odbridge_connection_prepare_statement_with(c, sql, key_options(keys), OUT) then prepared;
    prepareStatement(sql: &str, kind: ResultSetType, mode: Concurrency) => c.prepare_statement_with(sql, cursor(kind, mode)), odbridge_connection_prepare_statement_with(c, sql, cursor_options(kind, mode, None), OUT) then prepared;
    prepareStatement(sql: &str, kind: ResultSetType, mode: Concurrency, hold: Holdability) => c.prepare_statement_with(sql, cursor(kind, mode).holdability(hold)), odbridge_connection_prepare_statement_with(c, sql, cursor_options(kind, mode, Some(hold)), OUT) then prepared;
    prepareCall(sql: &str) => c.prepare_call(sql), odbridge_connection_prepare_call(c, sql, OUT) then callable;
    prepareCall(sql: &str, kind: ResultSetType, mode: Concurrency) => c.prepare_call_with(sql, cursor(kind, mode)), odbridge_connection_prepare_call_with(c, sql, cursor_options(kind, mode, None), OUT) then callable;
    prepareCall(sql: &str, kind: ResultSetType, mode: Concurrency, hold: Holdability) => c.prepare_call_with(sql, cursor(kind, mode).holdability(hold)), odbridge_connection_prepare_call_with(c, sql, cursor_options(kind, mode, Some(hold)), OUT) then callable;
    nativeSQL(sql: &str) => c.native_sql(sql), odbridge_connection_native_sql(c, sql, OUT);
    getMetaData() => c.get_meta_data(), odbridge_connection_get_meta_data(c, OUT);

    setAutoCommit(on: bool) => c.set_auto_commit(on), odbridge_connection_set_auto_commit(c, on);
    getAutoCommit() => c.get_auto_commit(), odbridge_connection_get_auto_commit(c, OUT);
    commit() => c.commit(), odbridge_connection_commit(c);
    rollback() => c.rollback(), odbridge_connection_rollback(c);
    rollback(to: Savepoint) => c.rollback_to(&to), odbridge_connection_rollback_to(c, to);
    setSavepoint() => c.set_savepoint(), odbridge_connection_set_savepoint(c, OUT);
    setSavepoint(name: &str) => c.set_savepoint_named(name), odbridge_connection_set_savepoint_named(c, name, OUT);
    releaseSavepoint(it: Savepoint) => c.release_savepoint(&it), odbridge_connection_release_savepoint(c, it);
    setTransactionIsolation(level: IsolationLevel) => c.set_transaction_isolation(level), odbridge_connection_set_transaction_isolation(c, level);
    getTransactionIsolation() => c.get_transaction_isolation(), odbridge_connection_get_transaction_isolation(c, OUT);
    setReadOnly(on: bool) => c.set_read_only(on), odbridge_connection_set_read_only(c, on);
    isReadOnly() => c.is_read_only(), odbridge_connection_is_read_only(c, OUT);
    setHoldability(hold: Holdability) => c.set_holdability(hold), odbridge_connection_set_holdability(c, hold);
    getHoldability() => c.get_holdability(), odbridge_connection_get_holdability(c, OUT);

    setCatalog(name: &str) => c.set_catalog(name), odbridge_connection_set_catalog(c, name);
    getCatalog() => c.get_catalog(), odbridge_connection_get_catalog(c, OUT);
    setSchema(name: &str) => c.set_schema(name), odbridge_connection_set_schema(c, name);
    getSchema() => c.get_schema(), odbridge_connection_get_schema(c, OUT);
    setClientInfo(name: &str, text: Option<&str>) => c.set_client_info(name, text), odbridge_connection_set_client_info(c, name, text);
    getClientInfo(name: &str) => c.get_client_info(name), odbridge_connection_get_client_info(c, name, OUT);
    getClientInfo() => c.get_client_info_all(), odbridge_connection_get_client_info_all(c, OUT);
    setNetworkTimeout(_executor: OnlyNull, limit: Millis) => c.set_network_timeout(limit.0), odbridge_connection_set_network_timeout(c, limit);
    getNetworkTimeout() => c.get_network_timeout().map(Millis), odbridge_connection_get_network_timeout(c, OUT);
    getWarnings() => c.get_warnings().map(Warnings::of), odbridge_connection_get_warnings(c, OUT);
    clearWarnings() => c.clear_warnings(), odbridge_connection_clear_warnings(c);

    isValid(limit: Seconds) => c.is_valid(limit.0), odbridge_connection_is_valid(c, limit, OUT);
    isClosed() => c.is_closed(), odbridge_connection_is_closed(c, OUT);
    abort(_executor: OnlyNull) => c.abort(), odbridge_connection_abort(c);
    close() => c.close(), odbridge_connection_close(c);
    identityHashCode() => c.with_raw_handle(|raw| raw.addr()), odbridge_connection_get_raw_handle(c, OUT);
}
