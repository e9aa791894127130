// Dates and times, and their std::chrono forms.
#ifndef ODBRIDGE_TIME_HPP
#define ODBRIDGE_TIME_HPP

#include "handle.hpp"

namespace odbridge {

using Date = odbridge_date;
using Time = odbridge_time;
using Timestamp = odbridge_timestamp;
using OffsetTime = odbridge_offset_time;
using OffsetTimestamp = odbridge_offset_timestamp;

// C++20's std::chrono::sys_days. It is a DATE, and any finer time point is an instant.
using Days = std::chrono::time_point<std::chrono::system_clock,
                                     std::chrono::duration<int64_t, std::ratio<86400>>>;

namespace detail {

constexpr int64_t seconds_in_day = 86400;

// Counts from 1970, in years that start in March so that the leap day is last.
constexpr int64_t days_of(int64_t year, int64_t month, int64_t day) {
    const int64_t shifted = year - (month < 3) + 10000;
    const int64_t leap_days = shifted / 4 - shifted / 100 + shifted / 400;
    return shifted * 365 + leap_days + (153 * ((month + 9) % 12) + 2) / 5 + day - 4371894;
}

inline Date date_of(int64_t days) {
    if (days < days_of(-9999, 1, 1) || days > days_of(9999, 12, 31)) {
        refuse<DataError>("22008", "the time point is outside the years -9999 to 9999");
    }
    int64_t year = 1971 + days * 400 / 146097, month = 12;
    while (year > 9999 || (year > -9999 && days_of(year, 1, 1) > days)) year--;
    while (days_of(year, month, 1) > days) month--;
    return {static_cast<int32_t>(year), static_cast<uint8_t>(month),
            static_cast<uint8_t>(days - days_of(year, month, 1) + 1)};
}

// Refuses a time that `Duration` would cut, or could not hold.
template <class Duration>
Duration exactly(int64_t seconds, int64_t nanos) {
    using namespace std::chrono;
    const double rough = static_cast<double>(seconds);
    if (rough < duration<double>(Duration::min()).count() ||
        rough + 1 > duration<double>(Duration::max()).count()) {
        refuse<DataError>("22008", "the time is out of range for this std::chrono type");
    }
    const auto whole = duration_cast<Duration>(std::chrono::seconds(seconds));
    const auto part = duration_cast<Duration>(nanoseconds(nanos));
    if (!treat_as_floating_point_v<typename Duration::rep> &&
        (whole != std::chrono::seconds(seconds) || part != nanoseconds(nanos))) {
        refuse<DataError>("22008", "the time is finer than this std::chrono type");
    }
    return whole + part;
}

template <class Clock>
constexpr int64_t seconds_of(const Clock &time) {
    return time.hour * 3600 + time.minute * 60 + time.second;
}

template <class Duration>
Duration since_1970(const OffsetTimestamp &at) {
    const int64_t days = days_of(at.local.year, at.local.month, at.local.day);
    const int64_t seconds = days * seconds_in_day + seconds_of(at.local) - at.offset_seconds;
    return exactly<Duration>(seconds, at.local.nanosecond);
}

// The timestamp in UTC that is so long after the start of 1970.
template <class Rep, class Period>
Timestamp timestamp_of(std::chrono::duration<Rep, Period> elapsed) {
    using namespace std::chrono;
    const double rough = duration<double>(elapsed).count();
    if (!(rough > -1e12 && rough < 1e12)) refuse<DataError>("22008", "the time is out of range");
    auto whole = floor<seconds>(elapsed);
    // A floating-point count is only near the time that was meant.
    auto part = round<nanoseconds>(elapsed - whole);
    if (part == seconds(1)) {
        whole += seconds(1);
        part = {};
    }
    const auto days = floor<Days::duration>(whole);
    const Date date = date_of(days.count());
    const int64_t rest = (whole - days).count();
    return {date.year, date.month, date.day, static_cast<uint8_t>(rest / 3600),
            static_cast<uint8_t>(rest / 60 % 60), static_cast<uint8_t>(rest % 60),
            static_cast<uint32_t>(part.count())};
}

template <class Rep, class Period>
Time time_of(std::chrono::duration<Rep, Period> since_midnight) {
    const Timestamp at = timestamp_of(since_midnight);
    if (days_of(at.year, at.month, at.day) != 0) {
        refuse<DataError>("22008", "a duration is a time of day, from 0 to under 24 hours");
    }
    return {at.hour, at.minute, at.second, at.nanosecond};
}

}  // namespace detail
}  // namespace odbridge

#endif
