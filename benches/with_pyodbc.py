"""The workloads through pyodbc. Prints the mode, the seconds and the checksum.

with_pyodbc.py CONNECTION_STRING MODE [ROWS]
"""

import sys
import time
from datetime import datetime

import pyodbc

SELECT = "SELECT id, qty, price, name, created FROM bench"
BATCH = 1024
# fast_executemany sizes its arrays by the driver's description, which none of the three gets right.
PARAMETERS = [
    (pyodbc.SQL_BIGINT, 0, 0),
    (pyodbc.SQL_INTEGER, 0, 0),
    (pyodbc.SQL_DOUBLE, 0, 0),
    (pyodbc.SQL_VARCHAR, 40, 0),
    (pyodbc.SQL_TYPE_TIMESTAMP, 19, 0),
]


def digest(cursor: pyodbc.Cursor) -> int:
    total = 0
    for key, qty, price, name, created in cursor:
        total += key + qty + int(price) + len(name) + created.day
    return total


def read(cursor: pyodbc.Cursor, _rows: int) -> int:
    return digest(cursor.execute(SELECT))


def point(cursor: pyodbc.Cursor, lookups: int) -> int:
    # pyodbc keeps the statement prepared while it is given the same string.
    sql = SELECT + " WHERE id = ?"
    return sum(digest(cursor.execute(sql, key)) for key in range(lookups))


def values(n: int) -> tuple[int, int, float, str, datetime]:
    created = datetime(2024, 1 + n % 12, 1 + n % 28, n % 24, n % 60, n % 60)
    return n, n % 1000, n * 0.25, f"customer number {n}", created


def insert(cursor: pyodbc.Cursor, rows: int) -> int:
    cursor.connection.autocommit = False
    # fast_executemany crashes the process on SQLite, whatever the settings.
    if cursor.connection.getinfo(pyodbc.SQL_DBMS_NAME) != "SQLite":
        cursor.fast_executemany = True
        cursor.setinputsizes(PARAMETERS)
        # It binds text as UTF-16 whatever the encoding, so UTF-8 would be stored garbled.
        cursor.connection.setencoding("utf-16le", pyodbc.SQL_WCHAR)
    for first in range(0, rows, BATCH):
        batch = [values(n) for n in range(first, min(first + BATCH, rows))]
        cursor.executemany("INSERT INTO bench VALUES (?, ?, ?, ?, ?)", batch)
    cursor.commit()
    return rows


def main(connection_string: str, mode: str, rows: str = "0") -> None:
    work = {"read": read, "point": point, "insert": insert}[mode]
    connection = pyodbc.connect(connection_string, autocommit=True)
    # UTF-8 is what all three drivers hold, so this saves a trip through UTF-16.
    connection.setencoding("utf-8", pyodbc.SQL_CHAR)
    for sql_type in (pyodbc.SQL_CHAR, pyodbc.SQL_WCHAR):
        connection.setdecoding(sql_type, "utf-8", pyodbc.SQL_CHAR)
    start = time.perf_counter()
    checksum = work(connection.cursor(), int(rows))
    print(f"{mode} {time.perf_counter() - start:.4f} {checksum}")


if __name__ == "__main__":
    main(*sys.argv[1:])
