// Comparing and printing values.
#ifndef ODBRIDGE_OPERATORS_HPP
#define ODBRIDGE_OPERATORS_HPP

#include <ostream>
#include <tuple>

#include "value.hpp"

namespace odbridge {

inline std::ostream &operator<<(std::ostream &out, const Value &value) {
    return out << value.get<std::optional<std::string_view>>().value_or("NULL");
}
inline std::ostream &operator<<(std::ostream &out, const Decimal &number) { return out << number.text; }

namespace detail {

inline auto fields(const Date &it) { return std::tuple(it.year, it.month, it.day); }
inline auto fields(const Time &it) { return std::tuple(it.hour, it.minute, it.second, it.nanosecond); }
inline auto fields(const Timestamp &it) {
    return std::tuple(it.year, it.month, it.day, it.hour, it.minute, it.second, it.nanosecond);
}
inline auto fields(const OffsetTime &it) { return std::pair(fields(it.local), it.offset_seconds); }
inline auto fields(const OffsetTimestamp &it) { return std::pair(fields(it.local), it.offset_seconds); }

}  // namespace detail
}  // namespace odbridge

// These are C's structs, so their operators are found only in the global namespace. Two are equal
// if all their fields are, the offset too.
#define ODBRIDGE_OPERATORS(Type)                                                         \
    inline bool operator==(const Type &left, const Type &right) {                        \
        return odbridge::detail::fields(left) == odbridge::detail::fields(right);        \
    }                                                                                    \
    inline bool operator!=(const Type &left, const Type &right) { return !(left == right); } \
    inline std::ostream &operator<<(std::ostream &out, const Type &it) {                 \
        return out << odbridge::Value::of(it);                                           \
    }
ODBRIDGE_OPERATORS(odbridge_date)
ODBRIDGE_OPERATORS(odbridge_time)
ODBRIDGE_OPERATORS(odbridge_timestamp)
ODBRIDGE_OPERATORS(odbridge_offset_time)
ODBRIDGE_OPERATORS(odbridge_offset_timestamp)
#undef ODBRIDGE_OPERATORS

#endif
