// Rows, and the loops over them.
#ifndef ODBRIDGE_RESULT_SET_HPP
#define ODBRIDGE_RESULT_SET_HPP

#include <iterator>
#include <ostream>
#include <tuple>

#include "value.hpp"

namespace odbridge {

enum class ResultSetType : int32_t {
    forward_only = ODBRIDGE_TYPE_FORWARD_ONLY,
    scroll_insensitive = ODBRIDGE_TYPE_SCROLL_INSENSITIVE,
    scroll_sensitive = ODBRIDGE_TYPE_SCROLL_SENSITIVE,
};

enum class Concurrency : int32_t {
    read_only = ODBRIDGE_CONCUR_READ_ONLY,
    updatable = ODBRIDGE_CONCUR_UPDATABLE,
};

namespace detail {

// A getter gives zeros for NULL, so only then is was_null asked.
class ColumnSource {
public:
    ColumnSource(odbridge_result_set *rows, int32_t column) : rows_(rows), column_(column) {}

    int32_t column() const { return column_; }
    auto boolean() const { return number<bool>(odbridge_result_set_get_boolean); }
    auto real() const { return number<float>(odbridge_result_set_get_exact_float); }
    auto double_precision() const { return number<double>(odbridge_result_set_get_exact_double); }
    auto integer() const { return number<int64_t>(odbridge_result_set_get_exact_long); }
    auto date() const { return dated<Date>(odbridge_result_set_get_date); }
    auto timestamp() const { return dated<Timestamp>(odbridge_result_set_get_timestamp); }
    auto time() const { return other<Time>(odbridge_result_set_get_time); }
    auto offset_time() const { return other<OffsetTime>(odbridge_result_set_get_offset_time); }
    auto offset_timestamp() const {
        return other<OffsetTimestamp>(odbridge_result_set_get_offset_timestamp);
    }
    auto text() const { return span<char>(odbridge_result_set_get_string); }
    auto decimal() const { return span<char>(odbridge_result_set_get_big_decimal); }
    auto bytes() const { return span<void>(odbridge_result_set_get_bytes); }

private:
    template <class T>
    std::optional<T> unless_null(const T &value, bool is_zero) const {
        if (is_zero && ask<bool>(odbridge_result_set_was_null, rows_)) return std::nullopt;
        return value;
    }

    template <class T, class Function>
    std::optional<T> number(Function function) const {
        const T value = ask<T>(function, rows_, column_);
        return unless_null(value, !value);
    }

    template <class T, class Function>
    std::optional<T> dated(Function function) const {
        const T value = ask<T>(function, rows_, column_);
        return unless_null(value, value.month == 0);
    }

    template <class T, class Function>
    std::optional<T> other(Function function) const {
        return unless_null(ask<T>(function, rows_, column_), true);
    }

    template <class Item, class Function>
    std::optional<std::string_view> span(Function function) const {
        const Item *start = nullptr;
        const auto length = ask<size_t>(function, rows_, column_, &start);
        if (!start) return std::nullopt;
        return std::string_view(static_cast<const char *>(start), length);
    }

    odbridge_result_set *rows_;
    int32_t column_;
};

// Steps a range that has `bool next()` and `current()`.
template <class Range>
class Iterator {
public:
    using iterator_category = std::input_iterator_tag;
    using reference = decltype(std::declval<Range &>().current());
    using value_type = std::decay_t<reference>;
    using difference_type = std::ptrdiff_t;
    using pointer = void;

    Iterator() = default;
    explicit Iterator(Range &range) : range_(&range) { ++*this; }

    reference operator*() const { return range_->current(); }
    Iterator &operator++() {
        if (!range_->next()) range_ = nullptr;
        return *this;
    }
    void operator++(int) { ++*this; }
    bool operator==(const Iterator &other) const { return range_ == other.range_; }
    bool operator!=(const Iterator &other) const { return range_ != other.range_; }

private:
    Range *range_ = nullptr;
};

}  // namespace detail

// A column or a parameter: its number from 1, or its name.
class Index {
public:
    template <class T, std::enable_if_t<std::is_integral_v<T>, int> = 0>
    Index(T number) : number_(detail::narrow<int32_t>(static_cast<int64_t>(number), 0)) {}
    template <class T, std::enable_if_t<std::is_convertible_v<const T &, std::string_view>, int> = 0>
    Index(const T &name) : name_(std::string_view(name)) {}

    int32_t number() const { return number_; }
    const std::optional<std::string_view> &name() const { return name_; }

private:
    int32_t number_ = 0;
    std::optional<std::string_view> name_;
};

class ResultSetMetaData
    : public Handle<odbridge_result_set_meta_data, odbridge_result_set_meta_data_free> {
public:
    using Handle::Handle;

    int32_t get_column_count() const {
        return ask<int32_t>(odbridge_result_set_meta_data_get_column_count);
    }
#define ODBRIDGE_GETTER(Result, Raw, name) \
    Result name(int32_t column) const { return ask<Raw>(odbridge_result_set_meta_data_##name, column); }
    ODBRIDGE_GETTER(std::string, const char *, get_column_label)
    ODBRIDGE_GETTER(std::string, const char *, get_column_name)
    ODBRIDGE_GETTER(std::string, const char *, get_column_type_name)
    ODBRIDGE_GETTER(std::string, const char *, get_table_name)
    ODBRIDGE_GETTER(std::string, const char *, get_schema_name)
    ODBRIDGE_GETTER(std::string, const char *, get_catalog_name)
    ODBRIDGE_GETTER(int32_t, int32_t, get_column_type)
    ODBRIDGE_GETTER(int32_t, int32_t, get_column_display_size)
    ODBRIDGE_GETTER(int32_t, int32_t, get_precision)
    ODBRIDGE_GETTER(int32_t, int32_t, get_scale)
    ODBRIDGE_GETTER(int32_t, int32_t, is_nullable)
    ODBRIDGE_GETTER(bool, bool, is_auto_increment)
    ODBRIDGE_GETTER(bool, bool, is_signed)
    ODBRIDGE_GETTER(bool, bool, is_writable)
#undef ODBRIDGE_GETTER
};

template <class Owner, class... Columns>
class Rows;

// The rows of a query, and a cursor that starts before the first. It keeps its statement alive.
class ResultSet : public Handle<odbridge_result_set, odbridge_result_set_free> {
public:
    using Handle::Handle;

    bool next() { return ask<bool>(odbridge_result_set_next); }

    // Reads a column. NULL throws unless T is a std::optional or a Value, and so does a number
    // or a time that T cannot hold. A std::string_view lasts until the cursor moves.
    template <class T>
    T get(const Index &column) const {
        if constexpr (std::is_same_v<T, Value>) {
            return make<Value>(odbridge_result_set_get_object, number_of(column));
        } else {
            return detail::read_strictly<T>(detail::ColumnSource(handle(), number_of(column)));
        }
    }

    // Writes a long value to `out` a piece at a time, as bytes or as UTF-8. False for NULL.
    bool get_binary_stream(const Index &column, std::ostream &out) const {
        return copy(odbridge_result_set_get_binary_stream, column, out);
    }
    bool get_character_stream(const Index &column, std::ostream &out) const {
        return copy(odbridge_result_set_get_character_stream, column, out);
    }

    // The remaining rows as a range: of tuples, or of plain values if there is one column.
    template <class... Columns>
    Rows<ResultSet &, Columns...> as() & {
        return Rows<ResultSet &, Columns...>(*this);
    }
    template <class... Columns>
    Rows<ResultSet, Columns...> as() && {
        return Rows<ResultSet, Columns...>(std::move(*this));
    }

    // As a range, it gives itself on each remaining row.
    ResultSet &current() { return *this; }
    auto begin() { return detail::Iterator<ResultSet>(*this); }
    auto end() { return detail::Iterator<ResultSet>(); }

    int32_t find_column(const Text &label) const {
        return ask<int32_t>(odbridge_result_set_find_column, label);
    }
    ResultSetMetaData get_meta_data() const {
        return make<ResultSetMetaData>(odbridge_result_set_get_meta_data);
    }
    std::vector<Diagnostic> get_warnings() const {
        return detail::warnings(ask<odbridge_error *>(odbridge_result_set_get_warnings));
    }

    // These need a scrollable result.
    bool previous() { return ask<bool>(odbridge_result_set_previous); }
    bool first() { return ask<bool>(odbridge_result_set_first); }
    bool last() { return ask<bool>(odbridge_result_set_last); }
    bool absolute(int64_t row) { return ask<bool>(odbridge_result_set_absolute, row); }
    bool relative(int64_t rows) { return ask<bool>(odbridge_result_set_relative, rows); }
    void before_first() { run(odbridge_result_set_before_first); }
    void after_last() { run(odbridge_result_set_after_last); }
    int64_t get_row() const { return ask<int64_t>(odbridge_result_set_get_row); }

    // These need an updatable one. update_row or insert_row writes what `update` has set.
    template <class T>
    void update(const Index &column, const T &value) {
        run(odbridge_result_set_update_object, number_of(column), detail::as_value(value).handle());
    }
    void update_row() { run(odbridge_result_set_update_row); }
    void cancel_row_updates() { run(odbridge_result_set_cancel_row_updates); }
    void delete_row() { run(odbridge_result_set_delete_row); }
    void move_to_insert_row() { run(odbridge_result_set_move_to_insert_row); }
    void insert_row() { run(odbridge_result_set_insert_row); }
    void move_to_current_row() { run(odbridge_result_set_move_to_current_row); }
    void refresh_row() { run(odbridge_result_set_refresh_row); }
    bool row_updated() const { return ask<bool>(odbridge_result_set_row_updated); }
    bool row_inserted() const { return ask<bool>(odbridge_result_set_row_inserted); }
    bool row_deleted() const { return ask<bool>(odbridge_result_set_row_deleted); }

    void close() { run(odbridge_result_set_close); }
    bool is_closed() const { return ask<bool>(odbridge_result_set_is_closed); }

    int32_t number_of(const Index &column) const {
        return column.name() ? find_column(*column.name()) : column.number();
    }

private:
    template <class Function>
    bool copy(Function function, const Index &column, std::ostream &out) const {
        using Stream = Handle<odbridge_stream, odbridge_stream_free>;
        const auto stream = make<Stream>(function, number_of(column));
        std::vector<char> piece(stream.handle() ? 65536 : 0);
        while (stream.handle()) {
            const auto size =
                odbridge::ask<size_t>(odbridge_stream_read, stream.handle(), piece.data(), piece.size());
            if (size == 0) return true;
            if (!out.write(piece.data(), static_cast<std::streamsize>(size))) {
                detail::refuse("HY000", "the stream could not be written");
            }
        }
        return false;
    }
};

// The remaining rows of a result, which it owns if it was made from a temporary.
template <class Owner, class... Columns>
class Rows {
    static_assert(sizeof...(Columns) > 0, "name the type of each column");

public:
    explicit Rows(Owner &&rows) : rows_(std::forward<Owner>(rows)) { count_columns(); }

    bool next() { return rows_.next(); }
    using Row = std::conditional_t<sizeof...(Columns) == 1,
                                   std::tuple_element_t<0, std::tuple<Columns...>>,
                                   std::tuple<Columns...>>;
    Row current() const { return read(std::index_sequence_for<Columns...>()); }
    auto begin() { return detail::Iterator<Rows>(*this); }
    auto end() { return detail::Iterator<Rows>(); }

private:
    void count_columns() {
        const auto count = odbridge::ask<int32_t>(odbridge_result_set_get_column_count, rows_.handle());
        if (static_cast<size_t>(count) != sizeof...(Columns)) {
            detail::refuse("07009", "the row has " + std::to_string(count) + " columns, but " +
                                        std::to_string(sizeof...(Columns)) + " types were named");
        }
    }

    template <size_t... Places>
    Row read(std::index_sequence<Places...>) const {
        if constexpr (sizeof...(Columns) == 1) {
            return rows_.template get<Columns...>(1);
        } else {
            return std::tuple<Columns...>{rows_.template get<Columns>(Places + 1)...};
        }
    }

    Owner rows_;
};

}  // namespace odbridge

#endif
