"""The rows of the table: each workload, who runs it, and the targets."""

import os
import sys

from .databases import DATABASES, MARIADB, POSTGRESQL, SQLITE, Api, Database
from .model import BATCH, BENCHES, BUILT, MEGABYTE, Contender, Program, Target, Workload
from .tables import Table, checksum, data_bytes

JARS = (
    "sqlite-jdbc",
    "postgresql",
    "mariadb-java-client",
    "HikariCP",
    "slf4j-api",
    "slf4j-nop",
)
CLASS_PATH = os.pathsep.join(
    [str(BUILT), *(f"/usr/share/java/{jar}.jar" for jar in JARS)]
)
JAVA = ("java", "-XX:+UseSerialGC", "-Duser.timezone=UTC", "-cp", CLASS_PATH)

RUST = Program(Api.BRIDGE, (f"{BUILT}/contenders", "odbridge"))
C = Program(Api.BRIDGE, (f"{BUILT}/bridge",))
CPP = Program(Api.BRIDGE, (f"{BUILT}/bridge_cpp",))
RAW = Program(Api.ODBC, (f"{BUILT}/raw_odbc",))
RAW_TEXT = Program(Api.ODBC, (f"{BUILT}/raw_text",))
C_LARGE = Program(Api.BRIDGE, (f"{BUILT}/bridge_large",))
RAW_LARGE = Program(Api.ODBC, (f"{BUILT}/raw_large",))
ODBC_API = Program(Api.ODBC, (f"{BUILT}/contenders", "odbc-api"))
ARROW_ODBC = Program(Api.ODBC, (f"{BUILT}/contenders", "arrow-odbc"))
PYODBC = Program(Api.ODBC, (sys.executable, f"{BENCHES}/with_pyodbc.py"))
JDBC = Program(Api.JDBC, (*JAVA, "Jdbc"))
POOL = Program(Api.BRIDGE, (f"{BUILT}/contenders", "odbridge-pool"))
ROW_SETS = Program(Api.BRIDGE, (f"{BUILT}/contenders", "odbridge-row-sets"))
MEMORY = Program(Api.BRIDGE, (f"{BUILT}/contenders", "odbridge-memory"))
HIKARI = Program(Api.JDBC, (*JAVA, "Hikari"))
ORDERS = Program(Api.BRIDGE, (f"{BUILT}/contenders", "odbridge-orders"))
RAW_ORDERS = Program(Api.ODBC, (f"{BUILT}/raw_orders",))
PYODBC_ORDERS = Program(Api.ODBC, (sys.executable, f"{BENCHES}/orders_pyodbc.py"))
JDBC_ORDERS = Program(Api.JDBC, (*JAVA, "Orders"))

ALL = DATABASES
GENERIC = ";odbridge.dialect=generic"
# With the -1 that forces binary transfer, pgJDBC takes two round trips for each query.
PREPARE_ONCE = "&prepareThreshold=1"
READ_TARGET = Target(0.90, ratio_on={SQLITE: 1.50})
INSERT_TARGET = Target(1.00, ratio_on={SQLITE: 0.70, POSTGRESQL: 0.65})
LOOKUP_TARGET = Target(1.10)
STREAM_TARGET = Target(1.10, memory=lambda _rows: 64 * MEGABYTE)
SCROLL_TARGET = Target(1.25, memory=lambda _rows: 128 * MEGABYTE)
FEW_ROWS_TARGET = Target(memory=lambda _rows: 40 * MEGABYTE)
ALL_ROWS_TARGET = Target(memory=lambda _rows: 64 * MEGABYTE)
ONE_BATCH_TARGET = Target(1.10, memory=lambda rows: 2 * data_bytes(rows))


# One contender a line reads better than the formatter's one argument a line.
# fmt: off
def orders(name: str, database: Database, bridge: str = "", odbc: str = "", jdbc: str = "") -> Workload:
    """The order service, with the settings that give each API the same guarantees."""
    return Workload(name, Table.SHOP, 100, databases=(database,), contenders=(
        Contender("odbridge, Rust", ORDERS, "orders", Target(1.10), settings=bridge),
        Contender("raw", RAW_ORDERS, "orders", is_reference=True, settings=odbc),
        Contender("pyodbc", PYODBC_ORDERS, "orders", is_reference=True, settings=odbc),
        Contender("JDBC driver, HikariCP", JDBC_ORDERS, "orders", is_reference=True, settings=jdbc, warm_ups=300),
    ))


READERS = (
    Contender("odbridge, Rust", RUST, "read", READ_TARGET),
    Contender("odbridge, C", C, "read", READ_TARGET),
    Contender("odbridge, 15 digits", RUST, "read", Target(1.00), databases=(SQLITE,), settings=";odbridge.exact_values=false"),
    Contender("raw, bound blocks", RAW, "read-block", is_reference=True),
    Contender("raw, blocks of text", RAW, "read-text", is_reference=True),
)
WORKLOADS = (
    Workload("read", Table.PLAIN, 1_000_000, (
        *READERS,
        Contender("raw, SQLGetData", RAW, "read-each", tenth_on=ALL),
        Contender("odbc-api, rows", ODBC_API, "read-rows", tenth_on=ALL),
        Contender("odbc-api, columns", ODBC_API, "read-columns"),
        Contender("pyodbc", PYODBC, "read", tenth_on=ALL),
        Contender("JDBC driver", JDBC, "read"),
    )),
    Workload("read, 200,000 rows", Table.PLAIN, 200_000, READERS),
    Workload("read from C++", Table.PLAIN, 1_000_000, (
        Contender("odbridge, C++", CPP, "read", Target(1.05)),
        Contender("odbridge, C", C, "read", is_reference=True),
    )),
    # A columnar buffer would have to be sized for the longest value, which no caller knows.
    Workload("read TEXT", Table.TEXT, 1_000_000, (
        Contender("odbridge, Rust", RUST, "read", Target(0.80)),
        Contender("odbridge, C", C, "read", Target(0.80)),
        Contender("raw, SQLGetData", RAW_TEXT, "read-small", is_reference=True, databases=(SQLITE, MARIADB)),
        Contender("raw, SQLGetData", RAW_TEXT, "read-wide", is_reference=True, databases=(POSTGRESQL,)),
        Contender("odbc-api, rows", ODBC_API, "read-rows", tenth_on=ALL),
        Contender("pyodbc", PYODBC, "read", tenth_on=ALL),
        Contender("JDBC driver", JDBC, "read"),
    )),
    # raw_odbc.c inserts only whole batches.
    Workload("insert", Table.EMPTY, 200_000, step=BATCH, contenders=(
        Contender("odbridge, Rust", RUST, "insert {rows}", INSERT_TARGET),
        Contender("odbridge, C", C, "insert {rows}", INSERT_TARGET),
        Contender("raw, 128 tuples", RAW, "insert-values {rows}", is_reference=True),
        Contender("raw, arrays", RAW, "insert-array {rows}", is_reference=True, tenth_on=(SQLITE, POSTGRESQL)),
        Contender("raw, row by row", RAW, "insert-each {rows}", tenth_on=ALL, on_request=True),
        Contender("odbc-api, rows", ODBC_API, "insert-rows {rows}", tenth_on=ALL),
        Contender("odbc-api, columns", ODBC_API, "insert-columns {rows}", tenth_on=(SQLITE, POSTGRESQL)),
        Contender("pyodbc", PYODBC, "insert {rows}", tenth_on=ALL),
        Contender("JDBC driver", JDBC, "insert {rows}"),
    )),
    Workload("generic read", Table.PLAIN, 1_000_000, (
        Contender("odbridge, Rust", RUST, "read", Target(1.25, ratio_on={MARIADB: 2.0}), settings=GENERIC),
        Contender("raw, bound blocks", RAW, "read-block", is_reference=True),
        Contender("raw, blocks of text", RAW, "read-text", is_reference=True),
    )),
    Workload("generic insert", Table.EMPTY, 200_000, step=BATCH, contenders=(
        Contender("odbridge, Rust", RUST, "insert {rows}", Target(1.25), tenth_on=(POSTGRESQL,), settings=GENERIC),
        Contender("raw, arrays", RAW, "insert-array {rows}", is_reference=True, tenth_on=(POSTGRESQL,)),
    )),
    Workload("lookup", Table.PLAIN, 20_000, table_rows=1_000_000, contenders=(
        Contender("odbridge, Rust", RUST, "point {rows}", LOOKUP_TARGET),
        Contender("odbridge, C", C, "point {rows}", LOOKUP_TARGET),
        Contender("odbridge, query_one", RUST, "point-one {rows}", LOOKUP_TARGET),
        Contender("raw", RAW, "point {rows}", is_reference=True),
        Contender("odbc-api, rows", ODBC_API, "point-rows {rows}", tenth_on=ALL),
        Contender("odbc-api, columns", ODBC_API, "point-columns {rows}", tenth_on=ALL),
        Contender("pyodbc", PYODBC, "point {rows}", tenth_on=ALL),
        Contender("JDBC driver", JDBC, "point {rows}", databases=(SQLITE, MARIADB)),
        Contender("JDBC driver", JDBC, "point {rows}", databases=(POSTGRESQL,), settings=PREPARE_ONCE),
    )),
    Workload("pooled statement", Table.PLAIN, 20_000, table_rows=1_000_000, contenders=(
        Contender("odbridge, prepared each time", POOL, "pooled {rows}", Target(1.10)),
        Contender("odbridge, kept open", POOL, "kept {rows}", is_reference=True),
        Contender("odbridge, no statement pool", POOL, "unpooled {rows}", tenth_on=ALL),
    )),
    # Protocol=7.4-2 is psqlODBC's default. The commit frees pgJDBC's few savepoints.
    orders("orders", POSTGRESQL, odbc=";Protocol=7.4-2", jdbc=f"{PREPARE_ONCE}&autosave=always"),
    orders("orders", MARIADB),
    orders("orders, no statement rollback", POSTGRESQL, bridge=";odbridge.statement_rollback=false", jdbc=PREPARE_ONCE),
    # No borrow reaches the server, so one database stands for all.
    Workload("borrow, 1 thread", Table.NONE, 10_000_000, databases=(POSTGRESQL,), contenders=(
        Contender("odbridge, Rust", POOL, "borrow-1 {rows}", Target(1.00)),
        Contender("HikariCP", HIKARI, "borrow-1 {rows}", is_reference=True),
    )),
    Workload("borrow, 16 threads", Table.NONE, 10_000_000, step=16, databases=(POSTGRESQL,), contenders=(
        Contender("odbridge, Rust", POOL, "borrow-16 {rows}", Target(1.00)),
        Contender("HikariCP", HIKARI, "borrow-16 {rows}", is_reference=True),
    )),
    Workload("stream", Table.GENERATED, 10_000_000, (
        Contender("odbridge, Rust", RUST, "read 10000", STREAM_TARGET, is_long=True),
        Contender("odbridge, C", C, "read 10000", STREAM_TARGET, is_long=True, on_request=True),
        Contender("odbridge, Rust, a tenth", RUST, "read 10000", is_reference=True, tenth_on=ALL),
    )),
    Workload("stream with a parameter", Table.PLAIN, 1_000_000, (
        Contender("odbridge, Rust", MEMORY, "stream-from 10000", ALL_ROWS_TARGET, is_long=True),
    )),
    Workload("max rows", Table.PLAIN, 1_000_000, answer=checksum(Table.PLAIN, 10), contenders=(
        Contender("odbridge, Rust", MEMORY, "max-rows 10", FEW_ROWS_TARGET, is_long=True),
    )),
    # The answer is the SQLSTATE for more than one row.
    Workload("query_one", Table.PLAIN, 1_000_000, answer=21000, contenders=(
        Contender("odbridge, Rust", MEMORY, "too-many", FEW_ROWS_TARGET, is_long=True),
    )),
    Workload("pages", Table.PLAIN, 1_000_000, (
        Contender("odbridge, Rust", MEMORY, "pages 1000", ALL_ROWS_TARGET, is_long=True),
    )),
    Workload("scroll", Table.GENERATED, 5_000_000, databases=(SQLITE,), contenders=(
        Contender("odbridge, Rust", RUST, "scroll", SCROLL_TARGET, is_long=True),
        Contender("odbridge, Rust, a tenth", RUST, "scroll", is_reference=True, tenth_on=ALL),
    )),
    Workload("absolute", Table.GENERATED, 100_000, table_rows=5_000_000, scattered=True, databases=(SQLITE,), contenders=(
        Contender("odbridge, Rust", RUST, "absolute {rows}", SCROLL_TARGET, is_long=True),
        Contender("odbridge, Rust, a tenth", RUST, "absolute {rows}", is_reference=True, tenth_on=ALL),
    )),
    Workload("one batch", Table.EMPTY, 1_000_000, (
        Contender("odbridge, Rust", RUST, "one-batch {rows}", ONE_BATCH_TARGET, is_long=True),
        Contender("odbridge, Rust, a tenth", RUST, "one-batch {rows}", is_reference=True, tenth_on=ALL),
    )),
    Workload("large value", Table.LARGE, 200, (
        Contender("odbridge, C", C_LARGE, "large {rows}", Target(extra_memory=16 * MEGABYTE), is_long=True),
        Contender("raw, in pieces", RAW_LARGE, "large {rows}", is_reference=True, is_long=True),
    )),
    *(Workload(f"row set, {mode}", Table.PLAIN, 1_000_000, databases=databases, contenders=(
        Contender("odbridge, Rust", ROW_SETS, mode, Target(1.30)),
        Contender("odbridge, Rust, a tenth", ROW_SETS, mode, is_reference=True, tenth_on=ALL),
    )) for mode, databases in (("populate", ALL), ("join", (SQLITE,)), ("xml", (SQLITE,)))),
    Workload("Arrow", Table.PLAIN, 1_000_000, (
        Contender("odbridge, Rust", RUST, "arrow", Target(1.05)),
        Contender("arrow-odbc", ARROW_ODBC, "read", is_reference=True),
        Contender("arrow-odbc, two threads", ARROW_ODBC, "read-concurrently", is_reference=True),
    )),
)
# fmt: on
