// Which C++ types are which SQL values.
#ifndef ODBRIDGE_CONVERT_HPP
#define ODBRIDGE_CONVERT_HPP

#include <charconv>
#include <cstddef>
#include <type_traits>

#include "time.hpp"

namespace odbridge {

// An exact number, as its digits.
struct Decimal {
    std::string text;
};

using Bytes = std::vector<uint8_t>;

// Specialise it to read and write a type of your own as another that is known:
//   using Stored = int64_t;
//   static Cents from_sql(Stored);
//   static Stored to_sql(const Cents &);
template <class T, class = void>
struct Converter {
    static_assert(!std::is_same_v<T, T>, "no SQL type is read or written as this type: "
                                         "choose another, or specialise odbridge::Converter");
};

namespace detail {

template <class T> constexpr bool is_optional = false;
template <class T> constexpr bool is_optional<std::optional<T>> = true;
template <class T> constexpr bool is_duration = false;
template <class R, class P> constexpr bool is_duration<std::chrono::duration<R, P>> = true;
template <class T> constexpr bool is_time_point = false;
template <class D>
constexpr bool is_time_point<std::chrono::time_point<std::chrono::system_clock, D>> = true;
template <class T>
constexpr bool is_bytes = std::is_same_v<T, Bytes> || std::is_same_v<T, std::vector<std::byte>>;
template <class T>
constexpr bool borrows =
    std::is_same_v<T, std::string_view> || std::is_same_v<T, std::optional<std::string_view>>;
template <class T>
constexpr bool is_day = std::ratio_equal_v<typename T::period, Days::period>;

template <class T>
T narrow(int64_t number, int32_t column) {
    if (static_cast<int64_t>(static_cast<T>(number)) != number) {
        const auto place = column ? "column " + std::to_string(column) + ": " : "";
        refuse<DataError>("22003", place + std::to_string(number) + " does not fit the type");
    }
    return static_cast<T>(number);
}

// A source has a getter for each kind, which gives nothing for NULL.
template <class T, class Source>
inline std::optional<T> read(const Source &source) {
    const auto as = [](auto found, auto convert) {
        return found ? std::optional<T>(convert(*found)) : std::nullopt;
    };
    if constexpr (std::is_same_v<T, bool>) {
        return source.boolean();
    } else if constexpr (std::is_same_v<T, char>) {
        return as(source.text(), [](std::string_view text) {
            if (text.size() != 1) refuse<DataError>("22001", "the text is not one char long");
            return text[0];
        });
    } else if constexpr (std::is_integral_v<T> && std::is_unsigned_v<T> && sizeof(T) >= 8) {
        return as(source.decimal(), [](std::string_view digits) {
            T number = 0;
            const auto [end, problem] =
                std::from_chars(digits.data(), digits.data() + digits.size(), number);
            const auto rest = digits.substr(static_cast<size_t>(end - digits.data()));
            if (problem != std::errc() || rest.find_first_not_of(".0") != rest.npos) {
                refuse<DataError>("22003", std::string(digits) + " does not fit the type");
            }
            return number;
        });
    } else if constexpr (std::is_integral_v<T>) {
        return as(source.integer(), [&](int64_t it) { return narrow<T>(it, source.column()); });
    } else if constexpr (std::is_same_v<T, float>) {
        return source.real();
    } else if constexpr (std::is_same_v<T, double>) {
        return source.double_precision();
    } else if constexpr (std::is_same_v<T, std::string> || std::is_same_v<T, std::string_view>) {
        return as(source.text(), [](std::string_view text) { return T(text); });
    } else if constexpr (std::is_same_v<T, Decimal>) {
        return as(source.decimal(), [](std::string_view text) { return T{std::string(text)}; });
    } else if constexpr (is_bytes<T>) {
        return as(source.bytes(), [](std::string_view bytes) {
            const auto *start = reinterpret_cast<const typename T::value_type *>(bytes.data());
            return T(start, start + bytes.size());
        });
    } else if constexpr (std::is_same_v<T, Date>) {
        return source.date();
    } else if constexpr (std::is_same_v<T, Time>) {
        return source.time();
    } else if constexpr (std::is_same_v<T, Timestamp>) {
        return source.timestamp();
    } else if constexpr (std::is_same_v<T, OffsetTime>) {
        return source.offset_time();
    } else if constexpr (std::is_same_v<T, OffsetTimestamp>) {
        return source.offset_timestamp();
    } else if constexpr (is_duration<T>) {
        return as(source.time(), [](Time it) { return exactly<T>(seconds_of(it), it.nanosecond); });
    } else if constexpr (is_time_point<T>) {
        using Duration = typename T::duration;
        if constexpr (is_day<T>) {
            return as(source.timestamp(), [](auto it) { return T(since_1970<Duration>({it, 0})); });
        } else {
            return as(source.offset_timestamp(), [](auto it) { return T(since_1970<Duration>(it)); });
        }
    } else {
        return as(detail::read<typename Converter<T>::Stored>(source), Converter<T>::from_sql);
    }
}

// NULL is an error unless T is a std::optional.
template <class T, class Source>
inline T read_strictly(const Source &source) {
    if constexpr (is_optional<T>) {
        return detail::read<typename T::value_type>(source);
    } else {
        std::optional<T> found = detail::read<T>(source);
        if (found) return std::move(*found);
        const auto what = source.column() ? "column " + std::to_string(source.column()) : "the value";
        refuse<DataError>("22002", what + " is NULL; read it as a std::optional");
    }
}

// To C a null pointer is SQL NULL, and an empty view or vector may have one.
inline const char *never_null(const void *start) {
    return start ? static_cast<const char *>(start) : "";
}

// A sink has a setter for each kind.
template <class Sink, class T>
inline void write(Sink &sink, const T &value) {
    if constexpr (std::is_same_v<T, std::nullopt_t> || std::is_null_pointer_v<T>) {
        sink.null();
    } else if constexpr (is_optional<T>) {
        value ? detail::write(sink, *value) : sink.null();
    } else if constexpr (std::is_same_v<T, bool>) {
        sink.boolean(value);
    } else if constexpr (std::is_same_v<T, char>) {
        sink.string(&value, size_t{1});
    } else if constexpr (std::is_integral_v<T>) {
        if constexpr (std::is_unsigned_v<T> && sizeof(T) >= 8) {
            if (value > INT64_MAX) return detail::write(sink, Decimal{std::to_string(value)});
        }
        sink.integer(value);
    } else if constexpr (std::is_same_v<T, float>) {
        sink.real(value);
    } else if constexpr (std::is_same_v<T, double>) {
        sink.double_precision(value);
    } else if constexpr (std::is_same_v<std::remove_cv_t<std::remove_extent_t<T>>, char> &&
                         std::extent_v<T> > 0) {
        // A full array has no terminator.
        const std::string_view all(value, std::extent_v<T>);
        detail::write(sink, all.substr(0, all.find('\0')));
    } else if constexpr (std::is_convertible_v<const T &, std::string_view>) {
        if constexpr (std::is_pointer_v<T>) {
            if (!value) return sink.null();
        }
        const std::string_view text = value;
        sink.string(never_null(text.data()), text.size());
    } else if constexpr (std::is_same_v<T, Decimal>) {
        sink.big_decimal(value.text.data(), value.text.size());
    } else if constexpr (is_bytes<T>) {
        sink.bytes(never_null(value.data()), value.size());
    } else if constexpr (std::is_same_v<T, Date>) {
        sink.date(&value);
    } else if constexpr (std::is_same_v<T, Time>) {
        sink.time(&value);
    } else if constexpr (std::is_same_v<T, Timestamp>) {
        sink.timestamp(&value);
    } else if constexpr (std::is_same_v<T, OffsetTime>) {
        sink.offset_time(&value);
    } else if constexpr (std::is_same_v<T, OffsetTimestamp>) {
        sink.offset_timestamp(&value);
    } else if constexpr (is_duration<T>) {
        detail::write(sink, time_of(value));
    } else if constexpr (is_time_point<T>) {
        if constexpr (is_day<T>) {
            detail::write(sink, date_of(value.time_since_epoch().count()));
        } else {
            detail::write(sink, OffsetTimestamp{timestamp_of(value.time_since_epoch()), 0});
        }
    } else {
        detail::write(sink, Converter<T>::to_sql(value));
    }
}

}  // namespace detail
}  // namespace odbridge

#endif
