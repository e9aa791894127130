// A value of any SQL type.
#ifndef ODBRIDGE_VALUE_HPP
#define ODBRIDGE_VALUE_HPP

#include "convert.hpp"

namespace odbridge {
namespace detail {

class ValueSource {
public:
    explicit ValueSource(const odbridge_value *value) : value_(value) {}

    int32_t column() const { return 0; }
    auto boolean() const { return plain<bool>(odbridge_value_get_boolean); }
    auto integer() const { return plain<int64_t>(odbridge_value_get_exact_long); }
    auto real() const { return plain<float>(odbridge_value_get_exact_float); }
    auto double_precision() const { return plain<double>(odbridge_value_get_exact_double); }
    auto date() const { return plain<Date>(odbridge_value_get_date); }
    auto time() const { return plain<Time>(odbridge_value_get_time); }
    auto timestamp() const { return plain<Timestamp>(odbridge_value_get_timestamp); }
    auto offset_time() const { return plain<OffsetTime>(odbridge_value_get_offset_time); }
    auto offset_timestamp() const {
        return plain<OffsetTimestamp>(odbridge_value_get_offset_timestamp);
    }
    auto text() const { return span<char>(odbridge_value_get_string); }
    auto decimal() const { return span<char>(odbridge_value_get_big_decimal); }
    auto bytes() const { return span<void>(odbridge_value_get_bytes); }

private:
    template <class T, class Function>
    std::optional<T> plain(Function function) const {
        return value_ ? std::optional<T>(ask<T>(function, value_)) : std::nullopt;
    }

    template <class Item, class Function>
    std::optional<std::string_view> span(Function function) const {
        if (!value_) return std::nullopt;
        const Item *start = nullptr;
        const auto length = ask<size_t>(function, value_, &start);
        return std::string_view(static_cast<const char *>(start), length);
    }

    const odbridge_value *value_;
};

struct ValueSink {
    odbridge_value *made = nullptr;

    void null() {}
    void boolean(bool it) { call(odbridge_value_new_boolean, it, &made); }
    template <class T>
    void integer(T it) { call(odbridge_value_new_long, static_cast<int64_t>(it), &made); }
    void real(float it) { call(odbridge_value_new_float, it, &made); }
    void double_precision(double it) { call(odbridge_value_new_double, it, &made); }
    void string(const char *it, size_t size) { call(odbridge_value_new_string, it, size, &made); }
    void bytes(const char *it, size_t size) { call(odbridge_value_new_bytes, it, size, &made); }
    void big_decimal(const char *it, size_t size) {
        call(odbridge_value_new_big_decimal, it, size, &made);
    }
    void date(const Date *it) { call(odbridge_value_new_date, it, &made); }
    void time(const Time *it) { call(odbridge_value_new_time, it, &made); }
    void timestamp(const Timestamp *it) { call(odbridge_value_new_timestamp, it, &made); }
    void offset_time(const OffsetTime *it) { call(odbridge_value_new_offset_time, it, &made); }
    void offset_timestamp(const OffsetTimestamp *it) {
        call(odbridge_value_new_offset_timestamp, it, &made);
    }
};

}  // namespace detail

// A value as the database has it, for code that does not know its type. It is NULL at first.
class Value : public Handle<odbridge_value, odbridge_value_free> {
public:
    using Handle::Handle;

    template <class T>
    static Value of(const T &value) {
        detail::ValueSink sink;
        detail::write(sink, value);
        return Value(sink.made);
    }

    bool is_null() const noexcept { return !handle(); }
    // An ODBRIDGE_TYPES_ constant.
    int32_t get_type() const {
        return is_null() ? ODBRIDGE_TYPES_NULL : ask<int32_t>(odbridge_value_get_type);
    }
    // As ResultSet::get. A std::string_view lasts as long as the value.
    template <class T>
    T get() const & {
        return detail::read_strictly<T>(detail::ValueSource(handle()));
    }
    template <class T>
    T get() const && {
        static_assert(!detail::borrows<T>, "the value is a temporary: read a std::string");
        return get<T>();
    }
};

namespace detail {

// `value` itself if it is a Value, and else a new one.
template <class T>
decltype(auto) as_value(const T &value) {
    if constexpr (std::is_same_v<T, Value>) {
        return (value);
    } else {
        return Value::of(value);
    }
}

}  // namespace detail
}  // namespace odbridge

#endif
