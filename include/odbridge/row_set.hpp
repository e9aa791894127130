// The five row sets.
#ifndef ODBRIDGE_ROW_SET_HPP
#define ODBRIDGE_ROW_SET_HPP

#include <functional>

#include "connection.hpp"

namespace odbridge {

enum class RowSetEvent : int32_t {
    cursor_moved = ODBRIDGE_EVENT_CURSOR_MOVED,
    row_changed = ODBRIDGE_EVENT_ROW_CHANGED,
    row_set_changed = ODBRIDGE_EVENT_ROW_SET_CHANGED,
};

enum class ChangeKind : int32_t {
    update = ODBRIDGE_UPDATE_ROW_CONFLICT,
    remove = ODBRIDGE_DELETE_ROW_CONFLICT,
    insert = ODBRIDGE_INSERT_ROW_CONFLICT,
};

enum class JoinType : int32_t {
    cross = ODBRIDGE_CROSS_JOIN,
    inner = ODBRIDGE_INNER_JOIN,
    left_outer = ODBRIDGE_LEFT_OUTER_JOIN,
    right_outer = ODBRIDGE_RIGHT_OUTER_JOIN,
    full = ODBRIDGE_FULL_JOIN,
};

namespace detail {

// A row that the library lends to a callback.
struct LentRow : ResultSet {
    using ResultSet::ResultSet;
    ~LentRow() { release_handle(); }
};

}  // namespace detail

// A result set that carries its own command.
class RowSet : public ResultSet {
public:
    // It is given a copy of the current row, since the row set is busy. What it throws is ignored.
    using Listener = std::function<void(RowSetEvent, const ResultSet &row)>;

    void set_url(const Text &url) { run(odbridge_row_set_set_url, url); }
    void set_data_source_name(const Text &name) { run(odbridge_row_set_set_data_source_name, name); }
    void set_username(const Text &user) { run(odbridge_row_set_set_username, user); }
    void set_password(const Text &password) { run(odbridge_row_set_set_password, password); }
    void set_max_rows(int64_t rows) { run(odbridge_row_set_set_max_rows, rows); }
    void set_read_only(bool on) { run(odbridge_row_set_set_read_only, on); }

    // Sets the query, and the values of its first parameters.
    template <class... Arguments>
    void set_command(const Text &sql, const Arguments &...arguments) {
        run(odbridge_row_set_set_command, sql);
        [[maybe_unused]] int32_t number = 0;
        (set(++number, arguments), ...);
    }
    template <class T>
    void set(const Index &index, const T &value) {
        const auto &it = detail::as_value(value);
        index.name() ? run(odbridge_row_set_set_object_by_name, Text(*index.name()), it.handle())
                     : run(odbridge_row_set_set_object, index.number(), it.handle());
    }

    void execute() { run(odbridge_row_set_execute, nullptr); }
    void execute(Connection &connection) { run(odbridge_row_set_execute, required(connection)); }
    void commit() { run(odbridge_row_set_commit); }
    void rollback() { run(odbridge_row_set_rollback); }

    // Gives what remove_row_set_listener takes.
    void *add_row_set_listener(Listener listener) {
        auto *kept = new Listener(std::move(listener));
        run(odbridge_row_set_add_listener, tell, kept, detail::destroy<Listener>);
        return kept;
    }
    void remove_row_set_listener(void *added) { run(odbridge_row_set_remove_listener, tell, added); }

protected:
    explicit RowSet(odbridge_row_set *handle) : ResultSet(handle) {}

    static odbridge_row_set *of_kind(int32_t kind) {
        return odbridge::ask<odbridge_row_set *>(odbridge_row_set_new, kind);
    }

    // To C, a null connection means the row set's own.
    static odbridge_connection *required(Connection &connection) {
        if (!connection.handle()) detail::refuse("HY009", "the connection was moved from");
        return connection.handle();
    }

private:
    static void tell(void *context, int32_t event, odbridge_result_set *row) noexcept {
        try {
            (*static_cast<Listener *>(context))(RowSetEvent{event}, detail::LentRow(row));
        } catch (...) {
        }
    }
};

// It keeps its connection, and writes each change at once.
class JdbcRowSet : public RowSet {
public:
    JdbcRowSet() : RowSet(of_kind(ODBRIDGE_ROW_SET_JDBC)) {}

    void set_auto_commit(bool on) { run(odbridge_row_set_set_auto_commit, on); }
};

// The rows that kept accept_changes from writing. Resolve each, and accept the changes again.
class SyncResolver : public Handle<odbridge_sync_resolver, odbridge_sync_resolver_free> {
public:
    using Handle::Handle;

    bool next_conflict() { return ask<bool>(odbridge_sync_resolver_next_conflict); }
    bool previous_conflict() { return ask<bool>(odbridge_sync_resolver_previous_conflict); }
    ChangeKind get_status() const { return ChangeKind{ask<int32_t>(odbridge_sync_resolver_get_status)}; }
    // The row as the database has it, unless it is gone; and as we wanted it.
    std::optional<ResultSet> get_conflict_row() const {
        return maybe<ResultSet>(odbridge_sync_resolver_get_conflict_row);
    }
    ResultSet get_current_row() const { return make<ResultSet>(odbridge_sync_resolver_get_current_row); }

    // The database's value, if the column is in conflict.
    std::optional<Value> get_conflict_value(const Index &column) const {
        bool in_conflict = false;
        auto theirs = make<Value>(odbridge_sync_resolver_get_conflict_value,
                                  get_current_row().number_of(column), &in_conflict);
        return in_conflict ? std::optional<Value>(std::move(theirs)) : std::nullopt;
    }
    template <class T>
    void set_resolved_value(const Index &column, const T &value) {
        run(odbridge_sync_resolver_set_resolved_value, get_current_row().number_of(column),
            detail::as_value(value).handle());
    }
    void keep_ours() { run(odbridge_sync_resolver_keep_ours); }
    void keep_theirs() { run(odbridge_sync_resolver_keep_theirs); }
};

// It needs no connection, and keeps its changes until accept_changes.
class CachedRowSet : public RowSet {
public:
    CachedRowSet() : RowSet(of_kind(ODBRIDGE_ROW_SET_CACHED)) {}
    explicit CachedRowSet(odbridge_row_set *handle) : RowSet(handle) {}

    void populate(ResultSet &rows) { run(odbridge_row_set_populate, rows.handle()); }
    void populate(ResultSet &&rows) { populate(rows); }
    int64_t size() const { return ask<int64_t>(odbridge_row_set_size); }
    void set_page_size(int64_t rows) { run(odbridge_row_set_set_page_size, rows); }
    bool next_page() { return ask<bool>(odbridge_row_set_next_page); }
    bool previous_page() { return ask<bool>(odbridge_row_set_previous_page); }
    CachedRowSet create_copy() const { return make<CachedRowSet>(odbridge_row_set_create_copy); }
    CachedRowSet create_shared() const { return make<CachedRowSet>(odbridge_row_set_create_shared); }

    void set_show_deleted(bool on) { run(odbridge_row_set_set_show_deleted, on); }
    ResultSet get_original() const { return make<ResultSet>(odbridge_row_set_get_original); }
    void undo_delete() { run(odbridge_row_set_undo_delete); }
    void undo_insert() { run(odbridge_row_set_undo_insert); }
    void undo_update() { run(odbridge_row_set_undo_update); }
    void restore_original() { run(odbridge_row_set_restore_original); }

    void set_table_name(const Text &name) { run(odbridge_row_set_set_table_name, name); }
    void set_key_columns(std::initializer_list<Index> columns) {
        run(odbridge_row_set_set_key_columns, numbers_of(columns).data(), columns.size());
    }
    // They throw SyncConflictError if others have changed the same rows.
    void accept_changes() { run(odbridge_row_set_accept_changes, nullptr); }
    void accept_changes(Connection &connection) {
        run(odbridge_row_set_accept_changes, required(connection));
    }
    std::optional<SyncResolver> get_sync_resolver() const {
        return maybe<SyncResolver>(odbridge_row_set_get_sync_resolver);
    }

    std::vector<int32_t> numbers_of(std::initializer_list<Index> columns) const {
        std::vector<int32_t> numbers;
        for (const Index &column : columns) numbers.push_back(number_of(column));
        return numbers;
    }
};

// It travels as XML, in the format of the JDK's WebRowSet.
class WebRowSet : public CachedRowSet {
public:
    WebRowSet() : CachedRowSet(of_kind(ODBRIDGE_ROW_SET_WEB)) {}

    void read_xml(std::istream &in) { run(odbridge_row_set_read_xml, detail::read_stream, &in); }
    void write_xml(std::ostream &out) const {
        const auto write = [](void *context, const void *bytes, size_t length) noexcept {
            return detail::or_detour(ODBRIDGE_ERROR, [&] {
                auto &stream = *static_cast<std::ostream *>(context);
                stream.write(static_cast<const char *>(bytes), static_cast<std::streamsize>(length));
                return stream.flush() ? ODBRIDGE_OK : ODBRIDGE_ERROR;
            });
        };
        run(odbridge_row_set_write_xml, +write, &out);
    }

protected:
    explicit WebRowSet(odbridge_row_set *handle) : CachedRowSet(handle) {}
};

// It shows only the rows that a predicate accepts, and refuses changes that fall outside it.
class FilteredRowSet : public WebRowSet {
public:
    using Predicate = std::function<bool(const ResultSet &row)>;

    FilteredRowSet() : WebRowSet(of_kind(ODBRIDGE_ROW_SET_FILTERED)) {}

    // What the predicate throws comes out of the call that asked it. An empty one shows all rows.
    void set_filter(Predicate predicate) {
        if (!predicate) return run(odbridge_row_set_set_filter, nullptr, nullptr, nullptr);
        const auto test = [](void *context, odbridge_result_set *row) noexcept {
            return detail::or_detour<int32_t>(
                -1, [&] { return (*static_cast<Predicate *>(context))(detail::LentRow(row)); });
        };
        run(odbridge_row_set_set_filter, +test, new Predicate(std::move(predicate)),
            detail::destroy<Predicate>);
    }
};

// The join of other row sets, as they were when they were added.
class JoinRowSet : public WebRowSet {
public:
    JoinRowSet() : WebRowSet(of_kind(ODBRIDGE_ROW_SET_JOIN)) {}

    void add_row_set(const CachedRowSet &rows, std::initializer_list<Index> match_columns) {
        run(odbridge_row_set_add_row_set, rows.handle(), rows.numbers_of(match_columns).data(),
            match_columns.size());
    }
    void set_join_type(JoinType type) { run(odbridge_row_set_set_join_type, static_cast<int32_t>(type)); }
};

}  // namespace odbridge

#endif
