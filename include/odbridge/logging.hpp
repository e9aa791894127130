// The library's log.
#ifndef ODBRIDGE_LOGGING_HPP
#define ODBRIDGE_LOGGING_HPP

#include <functional>

#include "handle.hpp"

namespace odbridge {

// Hears of messages up to `level`, an ODBRIDGE_LOG_ constant, on any thread and on several at once.
// It must not call the library, and what it throws is ignored. An empty function ends the logging.
inline void set_log_callback(int32_t level,
                             std::function<void(int32_t level, std::string_view message)> callback) {
    using Callback = decltype(callback);
    if (!callback) return call(odbridge_set_log_callback, level, nullptr, nullptr, nullptr);
    const auto tell = [](void *context, int32_t its_level, const char *message) noexcept {
        try {
            (*static_cast<Callback *>(context))(its_level, message);
        } catch (...) {
        }
    };
    call(odbridge_set_log_callback, level, +tell, new Callback(std::move(callback)),
         detail::destroy<Callback>);
}

}  // namespace odbridge

#endif
