"""The order service of driver/shop.py through pyodbc. Prints the mode, the seconds and the checksum.

orders_pyodbc.py CONNECTION_STRING orders ORDERS WARM_UPS FLAG
"""

import sys
import time
from datetime import datetime
from decimal import Decimal
from functools import cache
from pathlib import Path

import pyodbc

CUSTOMERS = 1000
CATEGORIES = 200
FIND_CUSTOMER = "SELECT name FROM customers WHERE id = ?"
LIST_PRODUCTS = "SELECT id, name, price FROM products WHERE category = ? ORDER BY id"
INSERT_ORDER = "INSERT INTO orders VALUES (?, ?, ?, ?)"
INSERT_LINES = "INSERT INTO order_lines VALUES "
TAKE_STOCK = "UPDATE products SET stock = stock - ? WHERE id BETWEEN ? AND ?"
FIND_ORDER = "SELECT placed, total FROM orders WHERE id = ?"


@cache
def cursor_for(_sql: str, shop: pyodbc.Connection) -> pyodbc.Cursor:
    """A cursor keeps its last statement prepared, so each statement has its own."""
    return shop.cursor()


def execute(shop: pyodbc.Connection, sql: str, *values: object) -> pyodbc.Cursor:
    # pyodbc knows the statement by the identity of its string.
    return cursor_for(sql, shop).execute(sys.intern(sql), *values)


def place(shop: pyodbc.Connection, n: int, basket: list[tuple[int, Decimal]]) -> int:
    """Gives the number of products whose stock changed."""
    units = 1 + n % 4
    total = sum(price * units for _, price in basket)
    placed = datetime(2024, 1 + n % 12, 1 + n % 28, 12, 30)
    shop.autocommit = False
    execute(shop, INSERT_ORDER, n, n % CUSTOMERS, placed, total)
    # executemany takes more round trips, even with fast_executemany.
    tuples = ", ".join(["(?, ?, ?, ?)"] * len(basket))
    values = (value for key, price in basket for value in (n, key, units, price))
    execute(shop, INSERT_LINES + tuples, *values)
    updated: int = execute(
        shop, TAKE_STOCK, units, basket[0][0], basket[-1][0]
    ).rowcount
    shop.commit()
    shop.autocommit = True
    return updated


def serve(shop: pyodbc.Connection, n: int) -> int:
    [(customer,)] = execute(shop, FIND_CUSTOMER, n % CUSTOMERS).fetchall()
    products = execute(shop, LIST_PRODUCTS, n % CATEGORIES).fetchall()
    updated = place(shop, n, [(key, price) for key, _, price in products[: 3 + n % 3]])
    [(placed, total)] = execute(shop, FIND_ORDER, n).fetchall()
    listed = sum(key + len(name) + price * 100 for key, name, price in products)
    return int(len(customer) + listed + updated + placed.day + total * 100)


def main(address: str, mode: str, orders: int, warm_ups: int, flag: Path) -> None:
    shop = pyodbc.connect(address, autocommit=True)
    # UTF-8 is what both drivers hold, so this saves a trip through UTF-16.
    shop.setencoding("utf-8", pyodbc.SQL_CHAR)
    for sql_type in (pyodbc.SQL_CHAR, pyodbc.SQL_WCHAR):
        shop.setdecoding(sql_type, "utf-8", pyodbc.SQL_CHAR)
    for n in range(orders, orders + warm_ups):
        serve(shop, n)
    flag.touch()
    start = time.perf_counter()
    checksum = sum(serve(shop, n) for n in range(orders))
    seconds = time.perf_counter() - start
    flag.unlink()
    print(f"{mode} {seconds:.6f} {checksum}")


if __name__ == "__main__":
    _, address, mode, orders, warm_ups, flag = sys.argv
    main(address, mode, int(orders), int(warm_ups), Path(flag))
