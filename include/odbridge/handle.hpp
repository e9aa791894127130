// What every class is built from: an owned handle, and the arguments that C takes.
#ifndef ODBRIDGE_HANDLE_HPP
#define ODBRIDGE_HANDLE_HPP

#include <chrono>
#include <istream>
#include <limits>
#include <optional>
#include <string_view>

#include "error.hpp"

namespace odbridge {

// SQL or a name, as any kind of string. It is only for arguments, since it borrows.
class Text {
public:
    Text(const char *text) : borrowed_(text) {}
    Text(std::nullopt_t) : borrowed_(nullptr) {}
    Text(const std::string &text) : borrowed_(checked(text).data()) {}
    Text(const std::optional<std::string> &text) : borrowed_(text ? checked(*text).data() : nullptr) {}
    Text(std::string_view text) : borrowed_(nullptr), copy_(checked(text)) {}

    operator const char *() const noexcept { return copy_ ? copy_->c_str() : borrowed_; }

private:
    static std::string_view checked(std::string_view text) {
        if (text.find('\0') != text.npos) {
            detail::refuse<DataError>("22021", "SQL and names cannot hold a NUL character");
        }
        return text;
    }

    const char *borrowed_;
    std::optional<std::string> copy_;
};

// Owns a C handle. An object that was moved from throws HY009 when it is used.
template <class C, void (*Free)(C *)>
class Handle {
public:
    Handle() noexcept = default;
    // Takes over `handle`.
    explicit Handle(C *handle) noexcept : handle_(handle) {}
    Handle(Handle &&other) noexcept : handle_(other.release_handle()) {}
    Handle &operator=(Handle &&other) noexcept {
        Free(std::exchange(handle_, other.release_handle()));
        return *this;
    }
    ~Handle() { Free(handle_); }

    // For the functions of odbridge.h. It stays this object's.
    C *handle() const noexcept { return handle_; }
    // Gives the handle up, for the caller to free.
    C *release_handle() noexcept { return std::exchange(handle_, nullptr); }

protected:
    template <class Function, class... Arguments>
    void run(Function function, Arguments &&...arguments) const {
        odbridge::call(function, handle_, std::forward<Arguments>(arguments)...);
    }

    template <class Result, class Function, class... Arguments>
    Result ask(Function function, Arguments &&...arguments) const {
        return odbridge::ask<Result>(function, handle_, std::forward<Arguments>(arguments)...);
    }

    // For a function that gives a new handle.
    template <class Owner, class Function, class... Arguments>
    Owner make(Function function, Arguments &&...arguments) const {
        using Raw = decltype(std::declval<Owner>().handle());
        return Owner(ask<Raw>(function, std::forward<Arguments>(arguments)...));
    }

    // For a function that gives a new handle, or NULL.
    template <class Owner, class Function>
    std::optional<Owner> maybe(Function function) const {
        Owner made = make<Owner>(function);
        return made.handle() ? std::optional<Owner>(std::move(made)) : std::nullopt;
    }

    template <class Function, class... Arguments>
    std::optional<std::string> text(Function function, Arguments &&...arguments) const {
        const char *found = ask<const char *>(function, std::forward<Arguments>(arguments)...);
        return found ? std::optional<std::string>(found) : std::nullopt;
    }

private:
    C *handle_ = nullptr;
};

namespace detail {

// Rounds up, so that a short limit does not become none.
template <class Unit, class Rep, class Period>
int32_t count_of(std::chrono::duration<Rep, Period> limit) {
    const auto count = std::chrono::duration<double, typename Unit::period>(limit).count();
    if (!(count >= 0 && count <= std::numeric_limits<int32_t>::max())) {
        refuse("HY024", "the time is negative or too long");
    }
    return static_cast<int32_t>(std::chrono::ceil<Unit>(limit).count());
}

template <class Object>
void destroy(void *object) noexcept {
    delete static_cast<Object *>(object);
}

// An odbridge_read_callback on a std::istream.
inline int64_t read_stream(void *context, void *buffer, size_t capacity) noexcept {
    return or_detour<int64_t>(-1, [&]() -> int64_t {
        auto &stream = *static_cast<std::istream *>(context);
        // A stream that failed, such as a file that did not open, is not an empty one.
        if (stream.bad() || (stream.fail() && !stream.eof())) return -1;
        return stream.rdbuf()->sgetn(static_cast<char *>(buffer),
                                     static_cast<std::streamsize>(capacity));
    });
}

}  // namespace detail
}  // namespace odbridge

#endif
