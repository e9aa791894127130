import java.io.*;
import java.math.BigDecimal;
import java.nio.file.*;
import java.sql.*;
import javax.sql.rowset.*;

/** The JDK's side of an exchange of XML. Each of `read FILE` and `write FILE` lists the rows. */
public final class Exchange {
    private Exchange() {}

    public static void main(String[] arguments) throws IOException, SQLException {
        WebRowSet rows = RowSetProvider.newFactory().createWebRowSet();
        Path file = Path.of(arguments[1]);
        if (arguments[0].equals("read")) {
            try (Reader in = Files.newBufferedReader(file)) {
                rows.readXml(in);
            }
        } else {
            fill(rows);
            try (Writer out = Files.newBufferedWriter(file)) {
                rows.writeXml(out);
            }
        }
        PrintStream out = new PrintStream(System.out, true, "UTF-8");
        rows.setShowDeleted(true);
        for (rows.beforeFirst(); rows.next(); out.println()) {
            out.print(rows.rowDeleted() ? "deleted" : rows.rowInserted() ? "inserted" : "current");
            for (int column = 1; column <= rows.getMetaData().getColumnCount(); column++) {
                out.print("|");
                if (!rows.rowInserted() && rows.columnUpdated(column)) {
                    ResultSet original = rows.getOriginalRow();
                    original.next();
                    out.print(original.getObject(column) + " to ");
                }
                out.print(rows.getObject(column));
            }
        }
    }

    private static void fill(WebRowSet rows) throws SQLException {
        int[] types = {
            Types.INTEGER, Types.VARCHAR, Types.BOOLEAN, Types.BIGINT, Types.DOUBLE, Types.DECIMAL,
            Types.DATE, Types.TIME, Types.TIMESTAMP
        };
        RowSetMetaDataImpl columns = new RowSetMetaDataImpl();
        columns.setColumnCount(types.length);
        for (int column = 1; column <= types.length; column++) {
            columns.setColumnName(column, String.valueOf((char) ('a' + column - 1)));
            columns.setColumnType(column, types[column - 1]);
            columns.setNullable(column, ResultSetMetaData.columnNullable);
        }
        rows.setMetaData(columns);
        rows.setTableName("t");
        Object[][] data = {
            {
                1, " <Caf\u00e9 & \ud83d\ude00> ", true, Long.MIN_VALUE, 0.1, new BigDecimal("1.50"),
                Date.valueOf("2031-07-03"), Time.valueOf("09:30:00"),
                Timestamp.valueOf("2031-01-03 23:59:59.123")
            },
            {2, ""}, {3, null}, {4, "gone"}, {5, "new"}
        };
        for (Object[] row : data) {
            rows.moveToInsertRow();
            for (int column = 1; column <= types.length; column++) {
                rows.updateObject(column, column <= row.length ? row[column - 1] : null);
            }
            rows.insertRow();
            rows.moveToCurrentRow();
            rows.next();
            if (rows.getInt(1) < 5) {
                rows.setOriginalRow();
            }
        }
        rows.absolute(3);
        rows.updateString(2, "changed");
        rows.updateLong(4, 7);
        rows.updateRow();
        rows.absolute(4);
        rows.deleteRow();
    }
}
