import com.zaxxer.hikari.HikariDataSource;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Timestamp;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import javax.sql.DataSource;

/**
 * The order service of driver/shop.py, on a database's own JDBC driver under HikariCP. {@code java
 * Orders URL orders ORDERS WARM_UPS FLAG} prints the mode, the seconds and the checksum.
 */
public final class Orders {
    private static final int CUSTOMERS = 1000;
    private static final int CATEGORIES = 200;

    private record Product(int id, String name, BigDecimal price) {}

    private Orders() {}

    public static void main(String[] arguments) throws IOException, SQLException {
        int orders = Integer.parseInt(arguments[2]);
        try (HikariDataSource pool = new HikariDataSource()) {
            pool.setJdbcUrl(arguments[0]);
            serve(pool, orders, Integer.parseInt(arguments[3]));
            Path flag = Files.createFile(Path.of(arguments[4]));
            long start = System.nanoTime();
            long checksum = serve(pool, 0, orders);
            double seconds = (System.nanoTime() - start) / 1e9;
            Files.delete(flag);
            System.out.printf(Locale.ROOT, "%s %.6f %d%n", arguments[1], seconds, checksum);
        }
    }

    private static long serve(DataSource pool, int first, int count) throws SQLException {
        long sum = 0;
        for (int n = first; n < first + count; n++) {
            List<Product> products;
            try (Connection shop = pool.getConnection()) {
                sum += findCustomer(shop, n % CUSTOMERS).length();
                products = listProducts(shop, n % CATEGORIES);
            }
            for (Product product : products) sum += product.id() + product.name().length() + cents(product.price());
            try (Connection shop = pool.getConnection()) {
                sum += place(shop, n, products.subList(0, 3 + n % 3));
            }
            try (Connection shop = pool.getConnection()) {
                sum += readBack(shop, n);
            }
        }
        return sum;
    }

    private static String findCustomer(Connection shop, int id) throws SQLException {
        try (PreparedStatement query = shop.prepareStatement("SELECT name FROM customers WHERE id = ?")) {
            query.setInt(1, id);
            ResultSet rows = query.executeQuery();
            rows.next();
            return rows.getString(1);
        }
    }

    private static List<Product> listProducts(Connection shop, int category) throws SQLException {
        String sql = "SELECT id, name, price FROM products WHERE category = ? ORDER BY id";
        try (PreparedStatement query = shop.prepareStatement(sql)) {
            query.setInt(1, category);
            ResultSet rows = query.executeQuery();
            List<Product> products = new ArrayList<>();
            while (rows.next()) products.add(new Product(rows.getInt(1), rows.getString(2), rows.getBigDecimal(3)));
            return products;
        }
    }

    /** Gives the number of products whose stock changed. The pool turns auto-commit on again. */
    private static int place(Connection shop, int n, List<Product> basket) throws SQLException {
        int units = 1 + n % 4;
        BigDecimal total = BigDecimal.ZERO;
        for (Product product : basket) total = total.add(product.price().multiply(BigDecimal.valueOf(units)));

        shop.setAutoCommit(false);
        try (PreparedStatement order = shop.prepareStatement("INSERT INTO orders VALUES (?, ?, ?, ?)");
                PreparedStatement lines = shop.prepareStatement("INSERT INTO order_lines VALUES (?, ?, ?, ?)");
                PreparedStatement stock =
                        shop.prepareStatement("UPDATE products SET stock = stock - ? WHERE id BETWEEN ? AND ?")) {
            order.setInt(1, n);
            order.setInt(2, n % CUSTOMERS);
            order.setTimestamp(3, Timestamp.valueOf(LocalDateTime.of(2024, 1 + n % 12, 1 + n % 28, 12, 30)));
            order.setBigDecimal(4, total);
            order.executeUpdate();
            for (Product product : basket) {
                lines.setInt(1, n);
                lines.setInt(2, product.id());
                lines.setInt(3, units);
                lines.setBigDecimal(4, product.price());
                lines.addBatch();
            }
            lines.executeBatch();
            stock.setInt(1, units);
            stock.setInt(2, basket.get(0).id());
            stock.setInt(3, basket.get(basket.size() - 1).id());
            int updated = stock.executeUpdate();
            shop.commit();
            return updated;
        }
    }

    private static long readBack(Connection shop, int id) throws SQLException {
        try (PreparedStatement query = shop.prepareStatement("SELECT placed, total FROM orders WHERE id = ?")) {
            query.setInt(1, id);
            ResultSet rows = query.executeQuery();
            rows.next();
            return rows.getTimestamp(1).toLocalDateTime().getDayOfMonth() + cents(rows.getBigDecimal(2));
        }
    }

    private static long cents(BigDecimal amount) {
        return amount.movePointRight(2).longValueExact();
    }
}
