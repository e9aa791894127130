// Data sources, the pool, and distributed transactions.
#ifndef ODBRIDGE_DATA_SOURCE_HPP
#define ODBRIDGE_DATA_SOURCE_HPP

#include <functional>

#include "connection.hpp"

namespace odbridge {

struct Credentials {
    // Without one, the source's own.
    std::optional<std::string> user;
    std::string password;
};

// Gives connections. Any number of threads may use it at once.
class DataSource : public Handle<odbridge_data_source, odbridge_data_source_free> {
public:
    using Handle::Handle;

    Connection get_connection() const { return make<Connection>(odbridge_data_source_get_connection); }
    Connection get_connection(const Text &user, const Text &password) const {
        return make<Connection>(odbridge_data_source_get_connection_as, user, password);
    }
    void set_login_timeout(std::chrono::seconds limit) {
        run(odbridge_data_source_set_login_timeout, detail::count_of<std::chrono::seconds>(limit));
    }
};

// Opens a new connection each time.
class OdbcDataSource : public DataSource {
public:
    explicit OdbcDataSource(const Text &url)
        : DataSource(odbridge::ask<odbridge_data_source *>(odbridge_data_source_new, url)) {}

    void set_user(const Text &user) { run(odbridge_data_source_set_user, user); }
    void set_password(const Text &password) { run(odbridge_data_source_set_password, password); }
    void set_server_name(const Text &name) { run(odbridge_data_source_set_server_name, name); }
    void set_port_number(int32_t port) { run(odbridge_data_source_set_port_number, port); }
    void set_database_name(const Text &name) { run(odbridge_data_source_set_database_name, name); }
    void set_property(const Text &key, const Text &value) {
        run(odbridge_data_source_set_property, key, value);
    }

    // It is asked before each connect, on any thread, and on several at once. If it throws, that
    // connect fails with the exception's text.
    void set_credentials_callback(std::function<Credentials()> callback) {
        using Callback = decltype(callback);
        const auto answer = [](void *context, odbridge_reply *reply) noexcept {
            try {
                const Credentials it = (*static_cast<Callback *>(context))();
                const Text user = it.user ? Text(*it.user) : Text(std::nullopt);
                return odbridge_reply_set_credentials(reply, user, Text(it.password), nullptr);
            } catch (const std::exception &thrown) {
                return odbridge_reply_fail(reply, thrown.what());
            } catch (...) {
                return odbridge_reply_fail(reply, "it threw an exception");
            }
        };
        run(odbridge_data_source_set_credentials_callback, +answer, new Callback(std::move(callback)),
            detail::destroy<Callback>);
    }
};

// See "Pooling" in the manual for each option and its default.
class PoolOptions : public Handle<odbridge_pool_options, odbridge_pool_options_free> {
public:
    PoolOptions() : Handle(odbridge::ask<odbridge_pool_options *>(odbridge_pool_options_new)) {}

#define ODBRIDGE_OPTION(option, Type, raw)            \
    PoolOptions &option(Type value) {                 \
        run(odbridge_pool_options_set_##option, raw); \
        return *this;                                 \
    }
#define ODBRIDGE_TIME(option) \
    ODBRIDGE_OPTION(option, std::chrono::milliseconds, detail::count_of<decltype(value)>(value))
    ODBRIDGE_OPTION(name, const Text &, value)
    ODBRIDGE_OPTION(initial_pool_size, int32_t, value)
    ODBRIDGE_OPTION(min_pool_size, int32_t, value)
    ODBRIDGE_OPTION(max_pool_size, int32_t, value)
    ODBRIDGE_OPTION(max_statements, int32_t, value)
    ODBRIDGE_TIME(borrow_timeout)
    ODBRIDGE_TIME(connect_timeout)
    ODBRIDGE_TIME(max_idle_time)
    ODBRIDGE_TIME(max_lifetime)
    ODBRIDGE_TIME(property_cycle)
    ODBRIDGE_TIME(validate_after)
    ODBRIDGE_TIME(validation_timeout)
    ODBRIDGE_TIME(leak_threshold)
#undef ODBRIDGE_TIME
#undef ODBRIDGE_OPTION

    PoolOptions &set_up_sql(const Text &sql) {
        run(odbridge_pool_options_add_set_up_sql, sql);
        return *this;
    }
};

// Lends out the connections of another source, which it keeps alive.
class Pool : public DataSource {
public:
    explicit Pool(const DataSource &source, const PoolOptions &options = PoolOptions())
        : DataSource(odbridge::ask<odbridge_data_source *>(odbridge_pool_new, source.handle(),
                                                           options.handle())) {}
    explicit Pool(const Text &url, const PoolOptions &options = PoolOptions())
        : Pool(OdbcDataSource(url), options) {}

    // `key` is an ODBRIDGE_POOL_ constant.
    int64_t get_statistic(int32_t key) const { return ask<int64_t>(odbridge_pool_get_statistic, key); }
    void close() { run(odbridge_pool_close); }
};

// The process's names for data sources.
namespace registry {

inline void bind(const Text &name, const DataSource &source) {
    call(odbridge_registry_bind, name, source.handle());
}
inline void unbind(const Text &name) { call(odbridge_registry_unbind, name); }
inline DataSource lookup(const Text &name) {
    return DataSource(ask<odbridge_data_source *>(odbridge_registry_lookup, name));
}
inline void load_file(const Text &path) { call(odbridge_registry_load_file, path, nullptr); }

}  // namespace registry

// Work on several databases. Rolls back when it is destroyed, unless it was committed.
class [[nodiscard]] GlobalTransaction
    : public Handle<odbridge_global_transaction, odbridge_global_transaction_free> {
public:
    using Handle::Handle;

    Connection get_connection(const Text &resource) {
        return make<Connection>(odbridge_global_transaction_get_connection, resource);
    }
    // False if a database could not be told, and is left to Coordinator::recover.
    bool commit() { return !ask<bool>(odbridge_global_transaction_commit); }
    void rollback() { run(odbridge_global_transaction_rollback); }
};

// Commits work on several databases together or not at all, whatever crashes.
class Coordinator : public Handle<odbridge_coordinator, odbridge_coordinator_free> {
public:
    Coordinator(const Text &name, const DataSource &log)
        : Handle(odbridge::ask<odbridge_coordinator *>(odbridge_coordinator_new, name, log.handle())) {}

    void add_resource(const Text &name, const DataSource &source) {
        run(odbridge_coordinator_add_resource, name, source.handle());
    }
    GlobalTransaction begin() const { return make<GlobalTransaction>(odbridge_coordinator_begin); }
    void recover() const { run(odbridge_coordinator_recover, nullptr, nullptr, nullptr); }
};

}  // namespace odbridge

#endif
