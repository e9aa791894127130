// Exceptions, and the calls that throw them.
#ifndef ODBRIDGE_ERROR_HPP
#define ODBRIDGE_ERROR_HPP

#include <cstdint>
#include <exception>
#include <memory>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "../odbridge.h"

namespace odbridge {

// One record of an error, or one warning.
struct Diagnostic {
    std::string sql_state;
    std::string message;
    int32_t vendor_code;
};

// JDBC's SQLException. The same mistake throws the same subclass on every database.
class Error : public std::runtime_error {
public:
    // `chain` is not empty.
    explicit Error(std::vector<Diagnostic> chain, std::vector<int64_t> update_counts = {},
                   int32_t xa_code = 0)
        : std::runtime_error(chain.at(0).message),
          details_(std::make_shared<Details>(
              Details{std::move(chain), std::move(update_counts), xa_code})) {}

    const std::string &sql_state() const noexcept { return chain()[0].sql_state; }
    int32_t vendor_code() const noexcept { return chain()[0].vendor_code; }
    // This error's own record, and those that follow it.
    const std::vector<Diagnostic> &chain() const noexcept { return details_->chain; }
    // For a failed batch, the counts of the entries that took effect.
    const std::vector<int64_t> &update_counts() const noexcept { return details_->update_counts; }
    // For a failed XA call, an ODBRIDGE_XA_ or ODBRIDGE_XAER_ constant; otherwise 0.
    int32_t xa_code() const noexcept { return details_->xa_code; }

private:
    struct Details {
        std::vector<Diagnostic> chain;
        std::vector<int64_t> update_counts;
        int32_t xa_code;
    };
    // Shared, so that copying an exception cannot throw.
    std::shared_ptr<const Details> details_;
};

// The same call may succeed later with nothing changed.
struct TransientError : Error { using Error::Error; };
// The call fails again until its cause is fixed.
struct NonTransientError : Error { using Error::Error; };
// The connection was lost; the work can be done again on a new one.
struct RecoverableError : Error { using Error::Error; };
struct CancelledError : Error { using Error::Error; };
struct ClientInfoError : Error { using Error::Error; };
// Others have changed the rows that a row set wanted to write.
struct SyncConflictError : Error { using Error::Error; };

struct TimeoutError : TransientError { using TransientError::TransientError; };
struct TransactionRollbackError : TransientError { using TransientError::TransientError; };
struct TransientConnectionError : TransientError { using TransientError::TransientError; };

struct DataError : NonTransientError { using NonTransientError::NonTransientError; };
struct SyntaxError : NonTransientError { using NonTransientError::NonTransientError; };
struct FeatureNotSupportedError : NonTransientError { using NonTransientError::NonTransientError; };
struct InvalidAuthorizationError : NonTransientError { using NonTransientError::NonTransientError; };
struct IntegrityConstraintViolationError : NonTransientError {
    using NonTransientError::NonTransientError;
};
struct NonTransientConnectionError : NonTransientError {
    using NonTransientError::NonTransientError;
};

namespace detail {

using OwnedError = std::unique_ptr<odbridge_error, void (*)(odbridge_error *)>;

inline std::vector<Diagnostic> records(const odbridge_error *error) {
    std::vector<Diagnostic> all;
    for (; error; error = odbridge_error_next(error)) {
        all.push_back({odbridge_error_sql_state(error), odbridge_error_message(error),
                       odbridge_error_vendor_code(error)});
    }
    return all;
}

inline std::vector<Diagnostic> warnings(odbridge_error *first) {
    return records(OwnedError(first, odbridge_error_free).get());
}

template <class Kind = Error>
[[noreturn]] void refuse(const char *sql_state, std::string message) {
    throw Kind({{sql_state, std::move(message), 0}});
}

// What a callback threw, on its way round the C call that it made fail.
inline std::exception_ptr &detour() {
    static thread_local std::exception_ptr thrown;
    return thrown;
}

// Runs a callback whose failure fails a call on this thread. That call then throws the same.
template <class Result, class Body>
Result or_detour(Result failure, Body &&body) noexcept {
    try {
        return body();
    } catch (...) {
        detour() = std::current_exception();
        return failure;
    }
}

[[noreturn]] inline void raise(odbridge_error *error) {
    OwnedError owned(error, odbridge_error_free);
    if (detour()) std::rethrow_exception(std::exchange(detour(), nullptr));
    if (!error) refuse("HY000", "the call failed, and there is no room for its error");
    size_t length = 0;
    const int64_t *counts = odbridge_error_update_counts(error, &length);
    auto as = [&](auto *kind) {
        return std::remove_pointer_t<decltype(kind)>(records(error), {counts, counts + length},
                                                     odbridge_error_xa_code(error));
    };
    switch (odbridge_error_kind(error)) {
#define ODBRIDGE_THROW(kind, type) \
    case ODBRIDGE_KIND_##kind: throw as(static_cast<type *>(nullptr));
        ODBRIDGE_THROW(FEATURE_NOT_SUPPORTED, FeatureNotSupportedError)
        ODBRIDGE_THROW(DATA, DataError)
        ODBRIDGE_THROW(INTEGRITY_CONSTRAINT_VIOLATION, IntegrityConstraintViolationError)
        ODBRIDGE_THROW(INVALID_AUTHORIZATION, InvalidAuthorizationError)
        ODBRIDGE_THROW(SYNTAX, SyntaxError)
        ODBRIDGE_THROW(NON_TRANSIENT_CONNECTION, NonTransientConnectionError)
        ODBRIDGE_THROW(TRANSIENT_CONNECTION, TransientConnectionError)
        ODBRIDGE_THROW(TRANSACTION_ROLLBACK, TransactionRollbackError)
        ODBRIDGE_THROW(TIMEOUT, TimeoutError)
        ODBRIDGE_THROW(RECOVERABLE, RecoverableError)
        ODBRIDGE_THROW(CANCELLED, CancelledError)
        ODBRIDGE_THROW(CLIENT_INFO, ClientInfoError)
        ODBRIDGE_THROW(SYNC_CONFLICT, SyncConflictError)
#undef ODBRIDGE_THROW
        default: throw as(static_cast<Error *>(nullptr));
    }
}

}  // namespace detail

// Calls a function of odbridge.h with all but its last argument, and throws if it fails.
template <class Function, class... Arguments>
inline void call(Function function, Arguments &&...arguments) {
    odbridge_error *error = nullptr;
    if (function(std::forward<Arguments>(arguments)..., &error) != ODBRIDGE_OK) detail::raise(error);
}

// As `call`, for a function whose result is its last argument but one.
template <class Result, class Function, class... Arguments>
inline Result ask(Function function, Arguments &&...arguments) {
    Result result{};
    odbridge::call(function, std::forward<Arguments>(arguments)..., &result);
    return result;
}

}  // namespace odbridge

#endif
