// Copies every table of a MariaDB database to SQLite: copy_tables MARIADB_URL SQLITE_URL
//
// It keeps the columns, NOT NULL and the primary keys. Every value arrives unchanged, or else
// nothing is copied.
#include <iostream>
#include <map>
#include <odbridge.hpp>

namespace {

using odbridge::Connection;
using std::nullopt;

struct Column {
    std::string name;
    std::string type;  // in SQLite
    bool required;
};

void append(std::string &list, const std::string &item) { list += (list.empty() ? "" : ", ") + item; }

// SQLite's numbers are signed 64-bit integers and doubles, so only text holds every DECIMAL and
// every BIGINT UNSIGNED.
std::string sqlite_type(int type, const std::string &name) {
    switch (type) {
        case ODBRIDGE_TYPES_BOOLEAN: return "BOOLEAN";
        case ODBRIDGE_TYPES_TINYINT:
        case ODBRIDGE_TYPES_SMALLINT:
        case ODBRIDGE_TYPES_INTEGER: return "BIGINT";  // INT UNSIGNED is among these
        case ODBRIDGE_TYPES_BIGINT: return name == "BIGINT" ? "BIGINT" : "TEXT";
        case ODBRIDGE_TYPES_REAL:
        case ODBRIDGE_TYPES_DOUBLE: return "DOUBLE";
        case ODBRIDGE_TYPES_BINARY:
        case ODBRIDGE_TYPES_VARBINARY:
        case ODBRIDGE_TYPES_LONGVARBINARY: return "BLOB";
        case ODBRIDGE_TYPES_DATE: return "DATE";
        case ODBRIDGE_TYPES_TIME: return "TIME";
        case ODBRIDGE_TYPES_TIMESTAMP: return "TIMESTAMP";
        default: return "TEXT";
    }
}

std::vector<Column> columns_of(const Connection &source, const std::string &table) {
    const auto meta = source.get_meta_data();
    std::vector<Column> columns;
    for (auto &row : meta.get_columns(nullopt, nullopt, meta.escape_pattern(table))) {
        columns.push_back({row.get<std::string>("COLUMN_NAME"),
                           sqlite_type(row.get<int>("DATA_TYPE"), row.get<std::string>("TYPE_NAME")),
                           row.get<int>("NULLABLE") == ODBRIDGE_COLUMN_NO_NULLS});
    }
    return columns;
}

std::string primary_key_of(const Connection &source, const Connection &target, const std::string &table) {
    // The rows come in the order of the names, not of the key.
    std::map<int, std::string> places;
    for (auto &row : source.get_meta_data().get_primary_keys(nullopt, nullopt, table)) {
        places[row.get<int>("KEY_SEQ")] = row.get<std::string>("COLUMN_NAME");
    }
    std::string key;
    for (const auto &[place, name] : places) append(key, target.quote_identifier(name));
    return key;
}

int64_t copy_table(Connection &source, Connection &target, const std::string &table) {
    const auto columns = columns_of(source, table);
    std::string definitions, names, markers;
    for (const auto &[name, type, required] : columns) {
        append(definitions, target.quote_identifier(name) + ' ' + type + (required ? " NOT NULL" : ""));
        append(names, source.quote_identifier(name));  // SELECT * would leave out invisible columns
        append(markers, "?");
    }
    const auto key = primary_key_of(source, target, table);
    if (!key.empty()) append(definitions, "PRIMARY KEY (" + key + ")");
    const auto copy = target.quote_identifier(table);
    target.execute("CREATE TABLE " + copy + " (" + definitions + ")");

    auto insert = target.prepare_statement("INSERT INTO " + copy + " VALUES (" + markers + ")");
    int64_t copied = 0;
    for (auto &row : source.query("SELECT " + names + " FROM " + source.quote_identifier(table))) {
        for (size_t number = 1; number <= columns.size(); ++number) {
            if (columns[number - 1].type == "TEXT") {
                insert.set(number, row.get<std::optional<std::string_view>>(number));
            } else {
                insert.set(number, row.get<odbridge::Value>(number));
            }
        }
        insert.add_batch();
        if (++copied % 1000 == 0) insert.execute_batch();
    }
    insert.execute_batch();
    return copied;
}

}  // namespace

int main(int argc, char **argv) {
    if (argc != 3) {
        std::cerr << "usage: copy_tables MARIADB_URL SQLITE_URL\n";
        return 2;
    }
    std::string place = "connecting";
    try {
        Connection source(argv[1]), target(argv[2]);
        // All tables are read as of one moment.
        source.set_transaction_isolation(odbridge::IsolationLevel::repeatable_read);
        auto reading = source.transaction();
        auto writing = target.transaction();
        for (auto &row : source.get_meta_data().get_tables(nullopt, nullopt, nullopt, {"TABLE"})) {
            const auto table = row.get<std::string>("TABLE_NAME");
            place = "table " + table;
            const auto copied = copy_table(source, target, table);
            std::cout << table << ": " << copied << '\n';
        }
        place = "committing";
        writing.commit();
    } catch (const odbridge::Error &error) {
        std::cerr << place << ": " << error.what() << " (" << error.sql_state() << ")\n";
        return 1;
    }
}
