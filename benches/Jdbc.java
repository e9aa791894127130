import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Timestamp;
import java.time.LocalDateTime;
import java.util.Locale;

/**
 * The workloads through a database's own JDBC driver. {@code java Jdbc URL MODE [ROWS]} prints the
 * mode, the seconds and the checksum. The modes are insert, read and point.
 */
public final class Jdbc {
    private static final String SELECT = "SELECT id, qty, price, name, created FROM bench";
    private static final int BATCH = 1024;
    private static final int FETCH_SIZE = 10_000;
    private static final int WARM_UP_ROWS = 50_000;

    private Jdbc() {}

    public static void main(String[] arguments) throws SQLException {
        String mode = arguments[1];
        int rows = arguments.length > 2 ? Integer.parseInt(arguments[2]) : 0;
        try (Connection connection = DriverManager.getConnection(arguments[0])) {
            warmUp(connection, mode, rows);
            long start = System.nanoTime();
            long checksum = switch (mode) {
                case "insert" -> insert(connection, rows);
                case "read" -> read(connection, SELECT);
                default -> point(connection, rows);
            };
            System.out.printf(Locale.ROOT, "%s %.4f %d%n", mode, (System.nanoTime() - start) / 1e9, checksum);
        }
    }

    /** Lets the JIT compiler see the code before the clock starts. */
    private static void warmUp(Connection connection, String mode, int rows) throws SQLException {
        switch (mode) {
            case "insert" -> {
                insert(connection, rows / 10);
                try (Statement statement = connection.createStatement()) {
                    statement.execute(connection.getMetaData().getURL().startsWith("jdbc:sqlite:")
                            ? "DELETE FROM bench" : "TRUNCATE TABLE bench");
                }
                connection.commit();
            }
            case "read" -> read(connection, SELECT + " LIMIT " + WARM_UP_ROWS);
            case "point" -> point(connection, rows / 4);
            default -> throw new IllegalArgumentException("unknown mode " + mode);
        }
    }

    private static long insert(Connection connection, int rows) throws SQLException {
        long done = 0;
        connection.setAutoCommit(false);
        try (PreparedStatement insert = connection.prepareStatement("INSERT INTO bench VALUES (?, ?, ?, ?, ?)")) {
            for (int row = 0; row < rows; row++) {
                insert.setLong(1, row);
                insert.setInt(2, row % 1000);
                insert.setDouble(3, row * 0.25);
                insert.setString(4, "customer number " + row);
                insert.setTimestamp(5, Timestamp.valueOf(
                        LocalDateTime.of(2024, 1 + row % 12, 1 + row % 28, row % 24, row % 60, row % 60)));
                insert.addBatch();
                if ((row + 1) % BATCH == 0 || row + 1 == rows) done += insert.executeBatch().length;
            }
        }
        connection.commit();
        return done;
    }

    private static long read(Connection connection, String sql) throws SQLException {
        // PostgreSQL's driver ignores the fetch size in auto-commit.
        connection.setAutoCommit(false);
        try (PreparedStatement query = connection.prepareStatement(sql)) {
            query.setFetchSize(FETCH_SIZE);
            return digest(query);
        }
    }

    private static long point(Connection connection, int lookups) throws SQLException {
        long sum = 0;
        try (PreparedStatement query = connection.prepareStatement(SELECT + " WHERE id = ?")) {
            for (long key = 0; key < lookups; key++) {
                query.setLong(1, key);
                sum += digest(query);
            }
        }
        return sum;
    }

    @SuppressWarnings("deprecation") // getDate is the cheapest way to a Timestamp's day.
    private static long digest(PreparedStatement query) throws SQLException {
        long sum = 0;
        try (ResultSet rows = query.executeQuery()) {
            while (rows.next()) {
                sum += rows.getLong(1) + rows.getInt(2) + (long) rows.getDouble(3)
                        + rows.getString(4).length() + rows.getTimestamp(5).getDate();
            }
        }
        return sum;
    }
}
