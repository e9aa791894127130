// The README's C++ program.
#include <iostream>
#include <odbridge.hpp>

int main() {
    odbridge::Connection connection("jdbc:odbc:Driver=SQLite3;Database=:memory:");
    connection.execute("CREATE TABLE coffees (name VARCHAR(32), bags INTEGER)");
    connection.execute("INSERT INTO coffees VALUES (?, ?)", "Espresso", 60);

    for (auto [name, bags] : connection.query<std::string, int>("SELECT name, bags FROM coffees")) {
        std::cout << name << ": " << bags << '\n';
    }
}
