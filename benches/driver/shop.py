"""The tables of the order service, and what its programs must read and leave behind.

Order n is three requests:
1. Find customer n % CUSTOMERS, and list the products of category n % CATEGORIES.
2. In one transaction, insert the order and a line for each of the first 3 + n % 3 of those products,
   and take 1 + n % 4 units of each from the stock.
3. Read back the order's time and total.

A program takes ORDERS WARM_UPS FLAG after its mode. It warms up on the orders from ORDERS on, and
then times those before, while the file FLAG exists.
"""

from .databases import Database

CUSTOMERS = 1000
CATEGORIES = 200
LISTED = 5
STOCK = 1_000_000
SCHEMA = (
    "DROP TABLE IF EXISTS order_lines, orders, products, customers",
    "CREATE TABLE customers (id INTEGER PRIMARY KEY, name VARCHAR(40) NOT NULL)",
    (
        "CREATE TABLE products (id INTEGER PRIMARY KEY, category INTEGER NOT NULL,"
        " name VARCHAR(40) NOT NULL, price DECIMAL(12, 2) NOT NULL, stock INTEGER NOT NULL)"
    ),
    "CREATE INDEX by_category ON products (category)",
    (
        "CREATE TABLE orders (id INTEGER PRIMARY KEY,"
        " customer INTEGER NOT NULL REFERENCES customers (id),"
        " placed TIMESTAMP NULL, total DECIMAL(12, 2) NOT NULL)"
    ),
    (
        "CREATE TABLE order_lines (order_id INTEGER REFERENCES orders (id),"
        " product INTEGER REFERENCES products (id), units INTEGER NOT NULL,"
        " price DECIMAL(12, 2) NOT NULL, PRIMARY KEY (order_id, product))"
    ),
)


def restock(database: Database, catalog: str) -> None:
    """Makes the tables again, with no orders."""

    def fill(table: str, columns: str, rows: int) -> str:
        numbers = database.numbers.format(last=rows - 1)
        return f"INSERT INTO {table} SELECT {columns} FROM ({numbers}) AS numbers"

    product = f"n, floor(n / {LISTED}), concat('product ', n), (199 + 7 * n) * 0.01"
    database.execute(
        catalog,
        *SCHEMA,
        fill("customers", f"n, {database.short_name}", CUSTOMERS),
        fill("products", f"{product}, {STOCK}", CATEGORIES * LISTED),
    )


def cents(product: int) -> int:
    return 199 + 7 * product


def listed(n: int) -> range:
    first = n % CATEGORIES * LISTED
    return range(first, first + LISTED)


def basket(n: int) -> range:
    return listed(n)[: 3 + n % 3]


def units(n: int) -> int:
    return 1 + n % 4


def total_cents(n: int) -> int:
    return units(n) * sum(map(cents, basket(n)))


def checksum(orders: int) -> int:
    """The sum of each number read, each name's length, each update count and each order's day."""
    return sum(
        len(f"customer number {n % CUSTOMERS}")
        + sum(key + len(f"product {key}") + cents(key) for key in listed(n))
        + len(basket(n))
        + (1 + n % 28)
        + total_cents(n)
        for n in range(orders)
    )


def written_checksum(orders: int) -> int:
    """What stored_checksum must give after so many orders."""
    return sum(
        (n + n % CUSTOMERS + total_cents(n))
        + sum(n + key + units(n) * cents(key) for key in basket(n))
        + sum(units(n) * (1 + key) for key in basket(n))
        for n in range(orders)
    )


def stored_checksum(database: Database, catalog: str) -> int:
    """The checksum of the orders, their lines and the stock taken, computed by the database."""
    parts = (
        "sum(id + customer + total * 100), 0) FROM orders",
        "sum(order_id + product + units * price * 100), 0) FROM order_lines",
        f"sum(({STOCK} - stock) * (1 + id)), 0) FROM products",
    )
    sums = " + ".join(f"(SELECT coalesce({part})" for part in parts)
    [total] = database.execute(catalog, f"SELECT {sums}")
    return round(float(str(total)))
