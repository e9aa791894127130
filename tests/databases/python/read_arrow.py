"""Reads the table of tests/databases/arrow.rs with pyarrow: read_arrow.py LIBRARY URL."""

import ctypes
import sys
from ctypes import byref, c_bool, c_char_p, c_int64, c_void_p
from datetime import date, datetime, time
from decimal import Decimal

import pyarrow as pa

library = ctypes.CDLL(sys.argv[1])
library.odbridge_error_message.restype = c_char_p


class Failure(Exception):
    """A call of the C ABI failed."""


def call(name: str, *arguments: object) -> None:
    error = c_void_p()
    if getattr(library, f"odbridge_{name}")(*arguments, byref(error)) != 0:
        message = library.odbridge_error_message(error).decode()
        library.odbridge_error_free(error)
        raise Failure(message)


def query(columns: str) -> c_void_p:
    connection, statement, rows = c_void_p(), c_void_p(), c_void_p()
    call("connect", sys.argv[2].encode(), None, None, byref(connection))
    call("connection_create_statement", connection, byref(statement))
    sql = f"SELECT {columns} FROM t ORDER BY id"
    call("statement_execute_query", statement, sql.encode(), byref(rows))
    library.odbridge_statement_free(statement)
    library.odbridge_connection_free(connection)
    return rows


def into_arrow(
    rows: c_void_p, schema: pa.Schema | None = None, batch_rows: int = 0
) -> pa.RecordBatchReader:
    stream, wanted = (c_void_p * 5)(), None
    if schema is not None:
        wanted = (c_void_p * 9)()
        schema._export_to_c(ctypes.addressof(wanted))
    call("result_set_into_arrow", rows, wanted, c_int64(batch_rows), c_int64(0), stream)
    if wanted is not None:
        # Importing it again proves that it is still ours, and releases it.
        assert pa.Schema._import_from_c(ctypes.addressof(wanted)) == schema
    return pa.RecordBatchReader._import_from_c(ctypes.addressof(stream))


class Fails:
    """Expects its block to fail with an error that mentions some words."""

    def __init__(self, words: str) -> None:
        self.words = words

    def __enter__(self) -> None:
        pass

    def __exit__(self, _kind: object, error: object, _trace: object) -> bool:
        assert self.words in str(error), f"expected {self.words!r}, got {error!r}"
        return True


def reads_every_type_after_the_handles_are_freed() -> None:
    first = {
        "id": 1,
        "big": 1 - 2**63,
        "ratio": 0.1,
        "price": Decimal("-7.90"),
        "name": "Café ☕",
        "data": b"\x00\xff",
        "day": date(1969, 12, 31),
        "clock": time(23, 59, 58, 123456),
        "stamp": datetime.fromisoformat("2024-02-29 23:59:58.123456"),
    }
    rows = query(", ".join(first))
    reader = into_arrow(rows, batch_rows=1)
    with Fails("closed"):
        call("result_set_next", rows, byref(c_bool()))
    library.odbridge_result_set_free(rows)
    table = reader.read_all()
    table.validate(full=True)
    assert table.schema.field("price").type == pa.decimal128(10, 2)
    assert len(table.to_batches()) == 2
    assert table.to_pylist() == [first, dict.fromkeys(first) | {"id": 2}]


def a_refused_call_keeps_the_rows() -> None:
    rows = query("price")
    with Fails("0 fields"):
        into_arrow(rows, pa.schema([]))
    with Fails("rows_per_batch"):
        into_arrow(rows, batch_rows=-1)
    with Fails("NULL"):
        call("result_set_into_arrow", rows, None, c_int64(0), c_int64(0), None)
    table = into_arrow(rows, pa.schema([("text", pa.string())])).read_all()
    assert table.to_pydict() == {"text": ["-7.90", None]}
    library.odbridge_result_set_free(rows)


def a_misfit_reaches_the_consumer() -> None:
    rows = query("big")
    reader = into_arrow(rows, pa.schema([("small", pa.int8())]))
    library.odbridge_result_set_free(rows)
    with Fails("column 1 (big), row 1"):
        reader.read_all()


reads_every_type_after_the_handles_are_freed()
a_refused_call_keeps_the_rows()
a_misfit_reaches_the_consumer()
print("ok")
