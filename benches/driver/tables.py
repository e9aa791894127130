"""The data. Every program uses a table named bench, so each table has a catalog of its own."""

from enum import Enum, auto
from functools import cache

from . import shop
from .databases import Database

LONG_NAME_BYTES = 1_000_000
LONG_NAME_EVERY = 10_000
# A prime, whose multiples land far apart in a table of any size.
STRIDE = 2_654_435_761


class Table(Enum):
    PLAIN = auto()
    # The name has no bound, and one in LONG_NAME_EVERY is long.
    TEXT = auto()
    # A view that computes the rows of PLAIN, so nothing is loaded.
    GENERATED = auto()
    # Made again before each run, and checked after it.
    EMPTY = auto()
    # One binary column, made again before each run. A row is a megabyte of its one value.
    LARGE = auto()
    # The work reads nothing. A row is one step of it.
    NONE = auto()
    # The tables of shop.py in its place, made again before each run. A row is one order.
    SHOP = auto()


def definition(name_type: str = "VARCHAR(40)") -> str:
    return (
        "CREATE TABLE bench (id BIGINT PRIMARY KEY, qty INTEGER,"
        f" price DOUBLE PRECISION, name {name_type}, created TIMESTAMP NULL)"
    )


def generator(database: Database, table: Table, rows: int) -> str:
    name = database.short_name
    if table is Table.TEXT:
        long_name = database.long_name.format(length=LONG_NAME_BYTES)
        name = f"CASE WHEN n % {LONG_NAME_EVERY} = 0 THEN {long_name} ELSE {name} END"
    return (
        f"SELECT n AS id, n % 1000 AS qty, {database.price} AS price,"
        f" {name} AS name, {database.created} AS created"
        f" FROM ({database.numbers.format(last=rows - 1)}) AS numbers"
    )


@cache
def load(database: Database, table: Table, rows: int) -> str:
    """Makes a catalog that holds the table, and returns its name."""
    catalog = f"{table.name.lower()}_{rows}"
    database.create_catalog(catalog)
    query = generator(database, table, rows)
    if table is Table.GENERATED:
        database.execute(catalog, f"CREATE VIEW bench AS {query}")
    elif table in (Table.PLAIN, Table.TEXT):
        create = definition(database.text_type) if table is Table.TEXT else definition()
        fill = f"INSERT INTO bench {query}"
        database.execute(catalog, create, fill, database.after_load)
    return catalog


def prepare(database: Database, table: Table, rows: int) -> str:
    """Readies the table for one run, and returns its catalog."""
    if table not in (Table.EMPTY, Table.LARGE, Table.SHOP):
        return load(database, table, rows)
    catalog = load(database, table, 0)
    if table is Table.SHOP:
        shop.restock(database, catalog)
        return catalog
    large = f"CREATE TABLE bench (data {database.blob_type})"
    create = large if table is Table.LARGE else definition()
    database.execute(catalog, "DROP TABLE IF EXISTS bench", create)
    return catalog


def stored_checksum(database: Database, catalog: str) -> int:
    """The checksum of what a run wrote, computed by the database."""
    whole_price = "price - (id % 4) * 0.25"
    row = f"id + qty + {whole_price} + length(name) + {database.day_created}"
    [total] = database.execute(catalog, f"SELECT coalesce(sum({row}), 0) FROM bench")
    return round(float(str(total)))


def name_bytes(rows: int) -> int:
    further_digits = sum(max(0, rows - 10**power) for power in range(1, 19))
    return rows * len("customer number 0") + int(further_digits)


def data_bytes(rows: int) -> int:
    """The size of the values as a Rust program holds them: i64, i32, f64, DateTime and text."""
    return rows * (8 + 4 + 8 + 12) + name_bytes(rows)


@cache
def checksum(table: Table, rows: int) -> int:
    """The sum of id, qty, the whole part of price, the length of name and the day of created."""

    def remainders(divisor: int) -> int:
        return rows // divisor * sum(range(divisor)) + sum(range(rows % divisor))

    ids = rows * (rows - 1) // 2
    prices = (ids - remainders(4)) // 4
    names = name_bytes(rows)
    if table is Table.TEXT:
        for n in range(0, rows, LONG_NAME_EVERY):
            names += LONG_NAME_BYTES - len(f"customer number {n}")
    return ids + remainders(1000) + prices + names + rows + remainders(28)


@cache
def scattered_checksum(jumps: int, rows: int) -> int:
    """The checksum of the rows at the first multiples of STRIDE."""
    visited = (jump * STRIDE % rows for jump in range(jumps))
    return sum(
        n + n % 1000 + n // 4 + len(f"customer number {n}") + 1 + n % 28
        for n in visited
    )
