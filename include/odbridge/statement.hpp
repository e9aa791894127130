// The three kinds of statement.
#ifndef ODBRIDGE_STATEMENT_HPP
#define ODBRIDGE_STATEMENT_HPP

#include "result_set.hpp"

namespace odbridge {

// What JDBC passes as extra arguments when it makes a statement.
class StatementOptions : public Handle<odbridge_statement_options, odbridge_statement_options_free> {
public:
    StatementOptions()
        : Handle(odbridge::ask<odbridge_statement_options *>(odbridge_statement_options_new)) {}

    StatementOptions &result_set_type(ResultSetType type) {
        run(odbridge_statement_options_set_result_set_type, static_cast<int32_t>(type));
        return *this;
    }
    StatementOptions &concurrency(Concurrency concurrency) {
        run(odbridge_statement_options_set_concurrency, static_cast<int32_t>(concurrency));
        return *this;
    }
    StatementOptions &return_generated_keys() {
        run(odbridge_statement_options_set_generated_keys, ODBRIDGE_RETURN_GENERATED_KEYS);
        return *this;
    }
};

// An argument for the parameter that is written `:name`. It keeps a temporary, and refers to a
// variable.
template <class T>
struct Named {
    std::string name;
    T value;
};

template <class T>
Named<T> named(std::string_view name, T &&value) {
    return {std::string(name), std::forward<T>(value)};
}

namespace detail {

template <class T> constexpr bool is_named = false;
template <class T> constexpr bool is_named<Named<T>> = true;

struct ParameterSink {
    odbridge_statement *statement;
    int32_t index;

    template <class Function, class... Arguments>
    void set(Function function, Arguments... arguments) {
        call(function, statement, index, arguments...);
    }

    void null() { set(odbridge_statement_set_object, nullptr); }
    void boolean(bool it) { set(odbridge_statement_set_boolean, it); }
    template <class T>
    void integer(T it) {
        if constexpr (std::numeric_limits<T>::digits <= 31) {
            set(odbridge_statement_set_int, static_cast<int32_t>(it));
        } else {
            set(odbridge_statement_set_long, static_cast<int64_t>(it));
        }
    }
    void real(float it) { set(odbridge_statement_set_float, it); }
    void double_precision(double it) { set(odbridge_statement_set_double, it); }
    void string(const char *it, size_t size) { set(odbridge_statement_set_string, it, size); }
    void bytes(const char *it, size_t size) { set(odbridge_statement_set_bytes, it, size); }
    void big_decimal(const char *it, size_t size) { set(odbridge_statement_set_big_decimal, it, size); }
    void date(const Date *it) { set(odbridge_statement_set_date, it); }
    void time(const Time *it) { set(odbridge_statement_set_time, it); }
    void timestamp(const Timestamp *it) { set(odbridge_statement_set_timestamp, it); }
    void offset_time(const OffsetTime *it) { set(odbridge_statement_set_offset_time, it); }
    void offset_timestamp(const OffsetTimestamp *it) {
        set(odbridge_statement_set_offset_timestamp, it);
    }
};

}  // namespace detail

// What all statements have. A statement keeps its connection alive.
class BasicStatement : public Handle<odbridge_statement, odbridge_statement_free> {
public:
    using Handle::Handle;

    // After `execute`: the current result, or else its count, which is -1 past the last.
    std::optional<ResultSet> get_result_set() {
        return maybe<ResultSet>(odbridge_statement_get_result_set);
    }
    int64_t get_update_count() const { return ask<int64_t>(odbridge_statement_get_update_count); }
    bool get_more_results() { return ask<bool>(odbridge_statement_get_more_results); }
    ResultSet get_generated_keys() { return make<ResultSet>(odbridge_statement_get_generated_keys); }

    // The count of each entry.
    std::vector<int64_t> execute_batch() {
        const int64_t *counts = nullptr;
        const auto length = ask<size_t>(odbridge_statement_execute_batch, &counts);
        return {counts, counts + length};
    }
    void clear_batch() { run(odbridge_statement_clear_batch); }

    // With a fetch size, a long result is streamed where the driver can.
    void set_fetch_size(int32_t rows) { run(odbridge_statement_set_fetch_size, rows); }
    void set_max_rows(int64_t rows) { run(odbridge_statement_set_max_rows, rows); }
    template <class Rep, class Period>
    void set_query_timeout(std::chrono::duration<Rep, Period> limit) {
        run(odbridge_statement_set_query_timeout_millis,
            detail::count_of<std::chrono::milliseconds>(limit));
    }
    // Any thread may call it while the statement runs.
    void cancel() const { run(odbridge_statement_cancel); }

    std::string enquote_identifier(const Text &name) const {
        return ask<const char *>(odbridge_statement_enquote_identifier, name, true);
    }
    std::vector<Diagnostic> get_warnings() const {
        return detail::warnings(ask<odbridge_error *>(odbridge_statement_get_warnings));
    }
    void close() { run(odbridge_statement_close); }
    bool is_closed() const { return ask<bool>(odbridge_statement_is_closed); }
};

class Statement : public BasicStatement {
public:
    using BasicStatement::BasicStatement;

    // True if the first result has rows.
    bool execute(const Text &sql) { return ask<bool>(odbridge_statement_execute, sql); }
    ResultSet execute_query(const Text &sql) {
        return make<ResultSet>(odbridge_statement_execute_query, sql);
    }
    int64_t execute_update(const Text &sql) {
        return ask<int64_t>(odbridge_statement_execute_update, sql);
    }
    void add_batch(const Text &sql) { run(odbridge_statement_add_batch, sql); }
};

// Each way to run it takes the values of all its parameters, or none to use those that were set.
class PreparedStatement : public BasicStatement {
public:
    using BasicStatement::BasicStatement;

    // Copies the value. std::nullopt, and an empty std::optional, are NULL.
    template <class T>
    void set(const Index &index, const T &value) {
        if (index.name()) {
            run(odbridge_statement_set_object_by_name, Text(*index.name()),
                detail::as_value(value).handle());
        } else if constexpr (std::is_same_v<T, Value>) {
            run(odbridge_statement_set_object, index.number(), value.handle());
        } else {
            detail::ParameterSink sink{handle(), index.number()};
            detail::write(sink, value);
        }
    }

    // Read the stream to its end now, and hold little of it in memory.
    void set_binary_stream(int32_t index, std::istream &bytes) {
        run(odbridge_statement_set_binary_stream, index, detail::read_stream, &bytes,
            ODBRIDGE_UNKNOWN_LENGTH);
    }
    void set_character_stream(int32_t index, std::istream &utf8) {
        run(odbridge_statement_set_character_stream, index, detail::read_stream, &utf8,
            ODBRIDGE_UNKNOWN_LENGTH);
    }
    void clear_parameters() { run(odbridge_statement_clear_parameters); }

    template <class... Arguments>
    bool execute(const Arguments &...arguments) {
        set_all(arguments...);
        return ask<bool>(odbridge_statement_execute, nullptr);
    }
    template <class... Arguments>
    ResultSet execute_query(const Arguments &...arguments) {
        set_all(arguments...);
        return make<ResultSet>(odbridge_statement_execute_query, nullptr);
    }
    template <class... Arguments>
    int64_t execute_update(const Arguments &...arguments) {
        set_all(arguments...);
        return ask<int64_t>(odbridge_statement_execute_update, nullptr);
    }
    template <class... Arguments>
    void add_batch(const Arguments &...arguments) {
        set_all(arguments...);
        run(odbridge_statement_add_batch, nullptr);
    }

private:
    template <class... Arguments>
    void set_all(const Arguments &...arguments) {
        if constexpr (sizeof...(Arguments) > 0) {
            // So that a value that is left out is an error, and not the last one again.
            clear_parameters();
            int32_t number = 0;
            (set_one(++number, arguments), ...);
        }
    }

    template <class T>
    void set_one(int32_t number, const T &argument) {
        if constexpr (detail::is_named<T>) {
            set(argument.name, argument.value);
        } else {
            set(number, argument);
        }
    }
};

class CallableStatement : public PreparedStatement {
public:
    using PreparedStatement::PreparedStatement;

    // `sql_type` is an ODBRIDGE_TYPES_ constant.
    void register_out_parameter(const Index &index, int32_t sql_type) {
        index.name() ? run(odbridge_statement_register_out_parameter_by_name, Text(*index.name()), sql_type)
                     : run(odbridge_statement_register_out_parameter, index.number(), sql_type);
    }

    // Reads an OUT value, as ResultSet::get does.
    template <class T>
    T get(const Index &index) const {
        static_assert(!detail::borrows<T>, "read an OUT value as a std::string");
        auto value = index.name()
                         ? make<Value>(odbridge_statement_get_object_by_name, Text(*index.name()))
                         : make<Value>(odbridge_statement_get_object, index.number());
        if constexpr (std::is_same_v<T, Value>) {
            return value;
        } else {
            return value.template get<T>();
        }
    }
};

}  // namespace odbridge

#endif
