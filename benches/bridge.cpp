// The read loop of bridge.c, through the C++ header.
//   bridge_cpp URL read      prints: read seconds checksum
#include <cstdio>
#include <odbridge.hpp>

int main(int count, char **arguments) {
    if (count != 3 || std::string_view(arguments[2]) != "read") {
        return std::fputs("usage: bridge_cpp URL read\n", stderr), 2;
    }
    odbridge::Connection connection(arguments[1]);
    const auto start = std::chrono::steady_clock::now();
    long sum = 0;
    for (auto [id, qty, price, name, created] :
         connection.query<int64_t, int32_t, double, std::string_view, odbridge::Timestamp>(
             "SELECT id, qty, price, name, created FROM bench")) {
        sum += id + qty + static_cast<long>(price) + static_cast<long>(name.size()) + created.day;
    }
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
    std::printf("read %.4f %ld\n", elapsed.count(), sum);
}
