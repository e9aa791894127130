// The C++ header on a real database. Usage: program URL, whose database is empty.
#include <odbridge.hpp>

#include <atomic>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <sstream>
#include <thread>

using namespace odbridge;
using namespace std::chrono_literals;
using std::chrono::system_clock;

#define CHECK(...) check((__VA_ARGS__), #__VA_ARGS__, __LINE__)
#define THROWS(Kind, state, ...) \
    try { \
        (void)(__VA_ARGS__); \
        check(false, "it did not throw", __LINE__); \
    } catch (const Kind &thrown) { \
        check(thrown.sql_state().find(state) == 0, thrown.what(), __LINE__); \
    }

struct Cents {
    int64_t count;
};

template <>
struct odbridge::Converter<Cents> {
    using Stored = int64_t;
    static Cents from_sql(Stored count) { return {count}; }
    static Stored to_sql(const Cents &it) { return it.count; }
};

namespace {

void check(bool holds, const char *what, int line) {
    if (holds) return;
    std::fprintf(stderr, "line %d: %s\n", line, what);
    std::exit(1);
}

static_assert(!std::is_copy_constructible_v<Connection> && std::is_nothrow_move_assignable_v<ResultSet>);
static_assert(std::is_nothrow_copy_constructible_v<DataError>);

const char *url;

std::string by_database(Connection &connection, const char *sqlite, const char *postgresql, const char *mariadb) {
    const auto name = connection.get_meta_data().get_text(ODBRIDGE_META_DATABASE_PRODUCT_NAME);
    return name == "SQLite" ? sqlite : name == "PostgreSQL" ? postgresql : mariadb;
}

template <class T>
T round_trip(Connection &connection, const std::string &column, const T &value) {
    connection.execute("UPDATE kinds SET " + column + " = ?", value);
    auto read = connection.query_one<T>("SELECT " + column + " FROM kinds");
    return Value::of(read).template get<T>();
}

void values(Connection &it) {
    it.execute("CREATE TABLE kinds (i BIGINT, f DOUBLE PRECISION, n DECIMAL(9, 2), s VARCHAR(9), "
               "o BOOLEAN, d DATE, t TIME, " +
               by_database(it, "b BLOB, z TIMESTAMP)", "b BYTEA, z TIMESTAMPTZ)", "b LONGBLOB, z DATETIME(6))"));
    it.execute("INSERT INTO kinds (i) VALUES (NULL)");
    CHECK(round_trip(it, "i", INT64_MIN) == INT64_MIN && round_trip(it, "i", 0u) == 0);
    CHECK(round_trip(it, "i", Cents{799}).count == 799 && round_trip(it, "i", size_t{7}) == 7);
    CHECK(!round_trip(it, "i", std::optional<int>()) && round_trip(it, "f", 0.1) == 0.1);
    CHECK(round_trip(it, "o", true) && round_trip(it, "o", std::optional(false)) == false);
    CHECK(round_trip(it, "n", Decimal{"1.5"}).text == "1.50");
    CHECK(round_trip(it, "s", std::string("é☕")) == "é☕");
    CHECK(round_trip(it, "b", Bytes{0, 255}) == Bytes{0, 255} && round_trip(it, "b", Bytes{}).empty());
    CHECK(round_trip(it, "t", std::chrono::seconds(9h + 1s)) == 9h + 1s);
    CHECK(round_trip(it, "d", Date{2031, 3, 3}).day == 3);
    CHECK(Value::of(UINT64_MAX).get<uint64_t>() == UINT64_MAX);
    using Instant = std::chrono::time_point<system_clock, std::chrono::microseconds>;
    using Second = std::chrono::time_point<system_clock, std::chrono::seconds>;
    CHECK(round_trip(it, "z", Instant(-1us)) == Instant(-1us));
    THROWS(DataError, "22008", it.query_one<Second>("SELECT z FROM kinds"));
    CHECK(round_trip(it, "z", Timestamp{9999, 1, 1, 0, 0, 0, 0}).year == 9999);
    THROWS(DataError, "22008", it.query_one<system_clock::time_point>("SELECT z FROM kinds"));
    THROWS(DataError, "22008", Value::of(24h));
    CHECK(Value::of(std::chrono::duration<double>(1.001)).get<Time>().nanosecond == 1000000);
    CHECK(round_trip(it, "s", '7') == '7');
    THROWS(DataError, "22001", Value::of("no").get<char>());
    const char codes[2][3] = {{'U', 'S', 'D'}, "$"};
    CHECK(Value::of(codes[0]).get<std::string>() == "USD");
    CHECK(Value::of(codes[1]).get<std::string>() == "$");
    const auto kept = named("text", std::string(40, 'x'));
    CHECK(it.query_one<int>("SELECT {fn LENGTH(:text)}", kept) == 40);
    THROWS(DataError, "22003", it.query_one<double>("SELECT 9007199254740993"));
    THROWS(DataError, "22003", it.query_one<float>("SELECT 16777217"));
    THROWS(DataError, "22003", Value::of(9007199254740993).get<double>());
    THROWS(DataError, "22003", Value::of(16777217).get<float>());

    it.execute("UPDATE kinds SET s = ?, i = ?", std::string_view(), 300);
    CHECK(it.query_one<std::optional<std::string>>("SELECT s FROM kinds") == "");
    THROWS(DataError, "22003", it.query_one<uint8_t>("SELECT i FROM kinds"));
    THROWS(DataError, "22003", it.query_one<uint64_t>("SELECT -i FROM kinds"));
    THROWS(DataError, "22", it.query_one<int>("SELECT n FROM kinds"));
    it.execute("UPDATE kinds SET s = ?, i = ?, d = ?", static_cast<const char *>(nullptr), std::nullopt, nullptr);
    THROWS(DataError, "22002", it.query_one<int>("SELECT i FROM kinds"));
    THROWS(DataError, "22002", it.query_one<std::string>("SELECT s FROM kinds"));
    CHECK(it.query_one<Value>("SELECT s FROM kinds").is_null());
    CHECK(!it.query_one<std::optional<Date>>("SELECT d FROM kinds"));
    THROWS(DataError, "22021", it.execute(std::string("DELETE FROM kinds\0 WHERE 1 = 0", 30)));
}

void calendar() {
    CHECK(Value::of(Days(Days::duration(11016))).get<std::string>() == "2000-02-29");
    for (auto day = detail::days_of(-9999, 1, 1); day <= detail::days_of(9999, 12, 31); day += 97) {
        const Date date = detail::date_of(day);
        CHECK(date.day <= 31 && detail::days_of(date.year, date.month, date.day) == day);
    }
    CHECK(Value::of(Date{1, 1, 1}).get<Days>().time_since_epoch().count() == -719162);
    THROWS(DataError, "22008", Value::of(Days::max()));
}

void statements(Connection &it) {
    it.execute("CREATE TABLE t (a INTEGER PRIMARY KEY, name VARCHAR(9))");
    auto insert = it.prepare_statement("INSERT INTO t VALUES (?, ?)");
    for (int a : {1, 2, 2}) insert.add_batch(a, a == 1 ? std::optional("Mocha") : std::nullopt);
    try {
        insert.execute_batch();
        CHECK(false);
    } catch (const IntegrityConstraintViolationError &error) {
        CHECK(error.update_counts() == std::vector<int64_t>{1, 1} && error.chain()[0].message == error.what());
    }
    THROWS(Error, "07002", insert.execute_update(3));
    THROWS(SyntaxError, "42", it.execute("SELEC"));
    THROWS(NonTransientError, "IM002", Connection("jdbc:odbc:nowhere"));

    std::string seen;
    const auto sql = "SELECT * FROM t WHERE a > :low ORDER BY a";
    for (auto [a, name] : it.query<int, std::optional<std::string_view>>(sql, named("low", 0))) {
        seen += std::to_string(a) + std::string(name.value_or("-"));
    }
    for (auto &row : it.query("SELECT * FROM t ORDER BY a DESC")) seen += row.get<std::string>("A");
    CHECK(seen == "1Mocha2-21");
    THROWS(Error, "07009", it.query<int>("SELECT * FROM t"));
    THROWS(Error, "21000", it.query_one<int>("SELECT a FROM t"));
    THROWS(Error, "02000", it.query_one<int>("SELECT a FROM t WHERE a > ?", 9));

    StatementOptions options;
    options.result_set_type(ResultSetType::scroll_insensitive).concurrency(Concurrency::updatable);
    auto rows = it.create_statement(options).execute_query("SELECT * FROM t ORDER BY a");
    CHECK(rows.last() && rows.get_meta_data().get_column_label(2) == "name");
    rows.update("name", "Java");
    rows.update_row();
    auto moved = std::move(rows);
    THROWS(Error, "HY009", rows.next());
    CHECK(moved.get<std::string>(2) == "Java");
    auto keys = it.get_meta_data().get_primary_keys(std::nullopt, std::nullopt, "t");
    CHECK(keys.next() && keys.get<std::string>("COLUMN_NAME") == "a");

    auto function = it.prepare_call("{? = call abs(?)}");
    function.register_out_parameter(1, ODBRIDGE_TYPES_INTEGER);
    function.set(2, -7);
    function.execute();
    CHECK(function.get<int>(1) == 7);
}

struct Own {};

void transactions(Connection &it) {
    auto outer = it.transaction();
    it.execute("INSERT INTO t (a) VALUES (3)");
    try {
        auto inner = it.transaction();
        it.execute("INSERT INTO t (a) VALUES (4)");
        throw Own();
    } catch (const Own &) {
    }
    outer.commit();
    THROWS(Error, "25000", outer.commit());
    CHECK(it.get_auto_commit() && Connection(url).query_one<int>("SELECT MAX(a) FROM t") == 3);
}

// Throws when it is read or written.
struct Faulty : std::streambuf {
    int_type underflow() override { throw Own(); }
    int_type overflow(int_type) override { throw Own(); }
};

template <class Body>
bool throws_own(Body body) {
    try {
        body();
    } catch (const Own &) {
        return true;
    }
    return false;
}

void streams(Connection &it) {
    auto update = it.prepare_statement("UPDATE kinds SET b = ?");
    std::istringstream in(std::string(200000, '\0'));
    std::ostringstream out;
    update.set_binary_stream(1, in);
    update.execute_update();
    for (auto &row : it.query("SELECT b, s FROM kinds")) {
        CHECK(row.get_binary_stream(1, out) && !row.get_character_stream(2, out));
    }
    CHECK(out.str() == in.str());
    Faulty faulty;
    std::istream broken(&faulty);
    std::ifstream missing("no such file");
    CHECK(throws_own([&] { update.set_binary_stream(1, broken); }));
    THROWS(Error, "58030", update.set_binary_stream(1, missing));
}

void row_sets(Connection &it) {
    FilteredRowSet rows;
    int changes = 0;
    void *added = rows.add_row_set_listener([&](RowSetEvent event, const ResultSet &row) {
        if (event == RowSetEvent::row_changed) changes += row.get<int>("a");
        throw Own();
    });
    rows.set_command("SELECT * FROM t WHERE a > ? ORDER BY a", 0);
    rows.execute(it);
    CHECK(throws_own([&] { rows.set_filter([](const ResultSet &) -> bool { throw Own(); }); }));
    rows.set_filter([](const ResultSet &row) { return row.get<int>("a") > 1; });
    CHECK(rows.size() == 2 && rows.first());
    rows.update("name", "ours");
    rows.update_row();
    rows.remove_row_set_listener(added);
    rows.update_row();
    CHECK(changes == 2);

    std::stringstream xml;
    Faulty faulty;
    std::ostream broken(&faulty);
    broken.exceptions(std::ios::badbit);
    CHECK(throws_own([&] { rows.write_xml(broken); }));
    rows.write_xml(xml);
    WebRowSet copy;
    copy.read_xml(xml);
    it.execute("UPDATE t SET name = 'theirs' WHERE a = 2");
    THROWS(SyncConflictError, "RS001", copy.accept_changes(it));
    auto conflicts = copy.get_sync_resolver().value();
    CHECK(conflicts.next_conflict() && !conflicts.get_conflict_value("a"));
    conflicts.set_resolved_value("name", conflicts.get_conflict_value("name")->get<std::string>() + "!");
    copy.accept_changes(it);

    CachedRowSet numbers;
    numbers.populate(it.query("SELECT 2 AS n"));
    JoinRowSet both;
    both.add_row_set(copy, {"a"});
    both.add_row_set(numbers, {1});
    CHECK(both.size() == 1);
    for (auto [a, name] : both.as<int, std::string>()) CHECK(a == 2 && name == "theirs!");
}

void names_and_operators(Connection &it) {
    for (const char *name : {"a_`\"b", "ax`\"b"}) {
        it.execute("CREATE TABLE " + it.quote_identifier(name) + " (born DATE)");
    }
    const auto table = it.quote_identifier("a_`\"b");
    const Date leap{2024, 2, 29};
    it.execute("INSERT INTO " + table + " VALUES (?), (?)", leap, leap);
    CHECK(it.query_all<Date>("SELECT * FROM " + table) == std::vector<Date>(2, leap));
    CHECK(leap != Date{2024, 2, 28} && OffsetTime{{1, 2, 3, 0}, 0} != OffsetTime{{1, 2, 3, 0}, 60});

    const auto meta = it.get_meta_data();
    auto found = meta.get_tables(it.get_catalog(), it.get_schema(), meta.escape_pattern("a_`\"b"));
    CHECK(found.next() && found.get<std::string>("TABLE_NAME") == "a_`\"b" && !found.next());

    std::ostringstream out;
    out << leap << ' ' << Decimal{"7.90"} << ' ' << Value() << ' ' << Value::of(3);
    CHECK(out.str() == "2024-02-29 7.90 NULL 3");
}

void pooling() {
    static std::atomic<int> leaks{0};
    set_log_callback(ODBRIDGE_LOG_WARNING, [](int32_t level, std::string_view message) {
        leaks += level == ODBRIDGE_LOG_WARNING && message.find("\"orders\"") != message.npos;
        throw Own();
    });
    PoolOptions options;
    options.name("orders").initial_pool_size(1).max_pool_size(1).validate_after(1h);
    Pool pool(url, options.borrow_timeout(300ms).leak_threshold(10ms));
    registry::bind("shop", pool);
    {
        auto held = registry::lookup("shop").get_connection();
        THROWS(TimeoutError, "HYT00", pool.get_connection());
        while (leaks == 0) std::this_thread::sleep_for(10ms);
    }
    registry::unbind("shop");
    CHECK(pool.get_connection().is_valid(30s) && pool.get_statistic(ODBRIDGE_POOL_OPENED) == 1);
    set_log_callback(ODBRIDGE_LOG_WARNING, nullptr);
    THROWS(Error, "HY024", set_log_callback(9, nullptr));

    OdbcDataSource source(url);
    source.set_credentials_callback([]() -> Credentials { throw std::runtime_error("sealed"); });
    try {
        source.get_connection();
        CHECK(false);
    } catch (const Error &error) {
        CHECK(std::string(error.what()).find("sealed") != std::string::npos);
    }
}

}  // namespace

int main(int count, char **arguments) try {
    CHECK(count == 2 && std::string(odbridge_version()) == ODBRIDGE_VERSION);
    CHECK(odbridge_version_number() == ODBRIDGE_VERSION_NUMBER);
    url = arguments[1];
    Connection connection(url);
    values(connection);
    calendar();
    statements(connection);
    transactions(connection);
    streams(connection);
    row_sets(connection);
    names_and_operators(connection);
    pooling();
} catch (const std::exception &error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
