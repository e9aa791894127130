import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.*;
import java.sql.*;
import java.util.*;

/** Runs statements through a database's own JDBC driver. `client.rs` describes the requests. */
public final class Judge {
    private static final HexFormat HEX = HexFormat.of();
    private static final Set<Integer> BINARY =
        Set.of(Types.BINARY, Types.VARBINARY, Types.LONGVARBINARY, Types.BLOB);

    private final Deque<Connection> connections = new ArrayDeque<>();
    private final PrintWriter out = new PrintWriter(System.out, false, UTF_8);

    private Judge() {}

    public static void main(String[] arguments) throws IOException {
        new Judge().serve();
    }

    private void serve() throws IOException {
        BufferedReader in = new BufferedReader(new InputStreamReader(System.in, UTF_8));
        out.println("ready");
        for (String line = in.readLine(); line != null; line = in.readLine()) {
            String[] request = line.split(" ", -1);
            try {
                obey(request[0], new String(HEX.parseHex(request[1]), UTF_8));
            } catch (SQLException error) {
                out.println("error" + field(error.getSQLState()) + field(error.getMessage()));
            }
            out.println("end");
            out.flush();
        }
    }

    private void obey(String request, String text) throws SQLException {
        switch (request) {
            case "open" -> connections.push(DriverManager.getConnection(text));
            case "close" -> connections.pop().close();
            case "plain" -> {
                try (Statement statement = connections.peek().createStatement()) {
                    writeResults(statement, statement.execute(text));
                }
            }
            case "prepared" -> {
                try (PreparedStatement statement = connections.peek().prepareStatement(text)) {
                    writeResults(statement, statement.execute());
                }
            }
            default -> throw new IllegalArgumentException(request);
        }
    }

    private void writeResults(Statement statement, boolean hasRows) throws SQLException {
        // SQLite's driver has one result, and never says that there are no more.
        boolean single = connections.peek().getClass().getName().startsWith("org.sqlite.");
        while (hasRows || statement.getUpdateCount() != -1) {
            if (hasRows) {
                writeRows(statement.getResultSet());
            } else {
                out.println("count" + field(String.valueOf(statement.getUpdateCount())));
            }
            if (single) {
                return;
            }
            hasRows = statement.getMoreResults();
        }
    }

    private void writeRows(ResultSet rows) throws SQLException {
        ResultSetMetaData metaData = rows.getMetaData();
        int columns = metaData.getColumnCount();
        StringBuilder line = new StringBuilder("columns");
        for (int column = 1; column <= columns; column++) {
            line.append(field(metaData.getColumnLabel(column)));
        }
        out.println(line);
        while (rows.next()) {
            line = new StringBuilder("row");
            for (int column = 1; column <= columns; column++) {
                boolean binary = BINARY.contains(metaData.getColumnType(column));
                line.append(binary ? field(rows.getBytes(column)) : field(rows.getString(column)));
            }
            out.println(line);
        }
    }

    private static String field(String text) {
        return field(text == null ? null : text.getBytes(UTF_8));
    }

    private static String field(byte[] bytes) {
        return bytes == null ? " -" : " " + HEX.formatHex(bytes);
    }
}
