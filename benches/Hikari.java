import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.FutureTask;

/**
 * Borrows from HikariCP and gives back. {@code java Hikari URL borrow-THREADS BORROWS} prints the
 * mode, the seconds and the number of open connections that it was given.
 */
public final class Hikari {
    private static final int SIZE = 10;
    private static final int WARM_UPS = 5;

    private Hikari() {}

    public static void main(String[] arguments) throws Exception {
        String mode = arguments[1];
        int threads = Integer.parseInt(mode.substring("borrow-".length()));
        int borrows = Integer.parseInt(arguments[2]);
        HikariConfig config = new HikariConfig();
        config.setJdbcUrl(arguments[0]);
        config.setMaximumPoolSize(SIZE);
        try (HikariDataSource pool = new HikariDataSource(config)) {
            while (pool.getHikariPoolMXBean().getTotalConnections() < SIZE) Thread.sleep(10);
            // Several, so that the JIT compiler also sees the loop end and the threads change.
            for (int round = 0; round < WARM_UPS; round++) run(pool, threads, borrows / WARM_UPS);
            long start = System.nanoTime();
            long open = run(pool, threads, borrows);
            System.out.printf(Locale.ROOT, "%s %.6f %d%n", mode, (System.nanoTime() - start) / 1e9, open);
        }
    }

    private static long run(HikariDataSource pool, int threads, int borrows) throws Exception {
        List<FutureTask<Long>> workers = new ArrayList<>();
        for (int number = 0; number < threads; number++) {
            workers.add(new FutureTask<>(() -> borrow(pool, borrows / threads)));
            new Thread(workers.get(number)).start();
        }
        long open = 0;
        for (FutureTask<Long> worker : workers) open += worker.get();
        return open;
    }

    private static long borrow(HikariDataSource pool, int borrows) throws SQLException {
        long open = 0;
        for (int done = 0; done < borrows; done++) {
            try (Connection connection = pool.getConnection()) {
                if (!connection.isClosed()) open++;
            }
        }
        return open;
    }
}
