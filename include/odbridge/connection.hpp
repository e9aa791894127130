// Connections and transactions.
#ifndef ODBRIDGE_CONNECTION_HPP
#define ODBRIDGE_CONNECTION_HPP

#include "meta_data.hpp"
#include "statement.hpp"

namespace odbridge {

enum class IsolationLevel : int32_t {
    none = ODBRIDGE_TRANSACTION_NONE,
    read_uncommitted = ODBRIDGE_TRANSACTION_READ_UNCOMMITTED,
    read_committed = ODBRIDGE_TRANSACTION_READ_COMMITTED,
    repeatable_read = ODBRIDGE_TRANSACTION_REPEATABLE_READ,
    serializable = ODBRIDGE_TRANSACTION_SERIALIZABLE,
};

using Savepoint = Handle<odbridge_savepoint, odbridge_savepoint_free>;

// Rolls back when it is destroyed, unless it was committed.
class [[nodiscard]] Transaction : public Handle<odbridge_transaction, odbridge_transaction_free> {
public:
    using Handle::Handle;

    void commit() { run(odbridge_transaction_commit); }
    void rollback() { run(odbridge_transaction_rollback); }
};

// A session with a database. It ends, or goes back to its pool, when it and all its statements
// and results are destroyed. That never commits.
class Connection : public Handle<odbridge_connection, odbridge_connection_free> {
public:
    using Handle::Handle;

    // `url` is "jdbc:odbc:" and then a DSN or a connection string.
    explicit Connection(const Text &url, const Text &user = std::nullopt,
                        const Text &password = std::nullopt)
        : Handle(odbridge::ask<odbridge_connection *>(odbridge_connect, url, user, password)) {}

    // Runs a statement that returns no rows, and gives its update count.
    template <class... Arguments>
    int64_t execute(const Text &sql, const Arguments &...arguments) {
        return once(sql).execute_update(arguments...);
    }

    // Gives a ResultSet; or, if the types of the columns are named, a range of rows.
    template <class... Columns, class... Arguments>
    auto query(const Text &sql, const Arguments &...arguments) {
        if constexpr (sizeof...(Columns) == 0) {
            return once(sql).execute_query(arguments...);
        } else {
            return once(sql).execute_query(arguments...).template as<Columns...>();
        }
    }

    // All the rows.
    template <class... Columns, class... Arguments>
    auto query_all(const Text &sql, const Arguments &...arguments) {
        static_assert(!(detail::borrows<Columns> || ...), "the row is gone: read a std::string");
        auto rows = query<Columns...>(sql, arguments...);
        std::vector<typename decltype(rows)::Row> all;
        while (rows.next()) all.push_back(rows.current());
        return all;
    }

    // The only row, if there is one. More rows throw 21000.
    template <class... Columns, class... Arguments>
    auto query_optional(const Text &sql, const Arguments &...arguments) {
        static_assert(!(detail::borrows<Columns> || ...), "the row is gone: read a std::string");
        auto statement = once(sql);
        statement.set_max_rows(2);
        auto rows = statement.execute_query(arguments...).template as<Columns...>();
        std::optional<typename decltype(rows)::Row> first;
        if (rows.next()) first.emplace(rows.current());
        if (rows.next()) detail::refuse("21000", "the query returned more than one row");
        return first;
    }

    // The only row. None throws 02000.
    template <class... Columns, class... Arguments>
    auto query_one(const Text &sql, const Arguments &...arguments) {
        auto only = query_optional<Columns...>(sql, arguments...);
        if (!only) detail::refuse("02000", "the query returned no row");
        return std::move(*only);
    }

    // `name` in this database's quotes, so that it stands for exactly those characters.
    std::string quote_identifier(const Text &name) const {
        return *text(odbridge_connection_quote_identifier, name);
    }

    Statement create_statement() { return make<Statement>(odbridge_connection_create_statement); }
    Statement create_statement(const StatementOptions &options) {
        return make<Statement>(odbridge_connection_create_statement_with, options.handle());
    }
    PreparedStatement prepare_statement(const Text &sql) {
        return make<PreparedStatement>(odbridge_connection_prepare_statement, sql);
    }
    PreparedStatement prepare_statement(const Text &sql, const StatementOptions &options) {
        return make<PreparedStatement>(odbridge_connection_prepare_statement_with, sql, options.handle());
    }
    CallableStatement prepare_call(const Text &sql) {
        return make<CallableStatement>(odbridge_connection_prepare_call, sql);
    }

    // Turns auto-commit off until the guard ends. Inside another guard, it is a savepoint, and
    // must end first: so commit or roll back a guard before assigning a new one to it. It is a
    // savepoint after SQL's BEGIN too. If auto-commit was off already, earlier work ends with it.
    Transaction transaction() { return make<Transaction>(odbridge_connection_transaction); }
    void set_auto_commit(bool on) { run(odbridge_connection_set_auto_commit, on); }
    bool get_auto_commit() const { return ask<bool>(odbridge_connection_get_auto_commit); }
    void commit() { run(odbridge_connection_commit); }
    void rollback() { run(odbridge_connection_rollback); }
    Savepoint set_savepoint() { return make<Savepoint>(odbridge_connection_set_savepoint); }
    void rollback(const Savepoint &to) { run(odbridge_connection_rollback_to, to.handle()); }
    void release_savepoint(const Savepoint &savepoint) {
        run(odbridge_connection_release_savepoint, savepoint.handle());
    }
    void set_transaction_isolation(IsolationLevel level) {
        run(odbridge_connection_set_transaction_isolation, static_cast<int32_t>(level));
    }
    IsolationLevel get_transaction_isolation() const {
        return IsolationLevel{ask<int32_t>(odbridge_connection_get_transaction_isolation)};
    }
    void set_read_only(bool on) { run(odbridge_connection_set_read_only, on); }
    bool is_read_only() const { return ask<bool>(odbridge_connection_is_read_only); }

    void set_catalog(const Text &name) { run(odbridge_connection_set_catalog, name); }
    std::optional<std::string> get_catalog() const { return text(odbridge_connection_get_catalog); }
    void set_schema(const Text &name) { run(odbridge_connection_set_schema, name); }
    std::optional<std::string> get_schema() const { return text(odbridge_connection_get_schema); }
    DatabaseMetaData get_meta_data() const {
        return make<DatabaseMetaData>(odbridge_connection_get_meta_data);
    }
    std::vector<Diagnostic> get_warnings() const {
        return detail::warnings(ask<odbridge_error *>(odbridge_connection_get_warnings));
    }

    template <class Rep, class Period>
    void set_network_timeout(std::chrono::duration<Rep, Period> limit) {
        run(odbridge_connection_set_network_timeout, detail::count_of<std::chrono::milliseconds>(limit));
    }
    bool is_valid(std::chrono::seconds limit) const {
        return ask<bool>(odbridge_connection_is_valid, detail::count_of<std::chrono::seconds>(limit));
    }
    // Any thread may call it, while another uses the connection.
    void abort() const { run(odbridge_connection_abort); }
    void close() { run(odbridge_connection_close); }
    bool is_closed() const { return ask<bool>(odbridge_connection_is_closed); }

private:
    PreparedStatement once(const Text &sql) {
        return make<PreparedStatement>(odbridge_connection_prepare_once, sql);
    }
};

}  // namespace odbridge

#endif
