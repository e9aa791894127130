"""The three databases: how each contender reaches one, and where their SQL differs."""

import os
from dataclasses import dataclass
from enum import Enum, auto
from pathlib import Path

import pyodbc


class Api(Enum):
    """The form in which a program takes the address of a database."""

    BRIDGE = auto()
    ODBC = auto()
    JDBC = auto()


def parse(connection_string: str) -> dict[str, str]:
    return dict(pair.split("=", 1) for pair in connection_string.split(";") if pair)


@dataclass(frozen=True)
class Database:
    name: str
    jdbc_url: str
    # SQL: a query for the numbers n from 0 to {last}, then a type and expressions over n.
    numbers: str
    text_type: str
    blob_type: str
    price: str
    short_name: str
    long_name: str
    created: str
    # SQL over a stored row.
    day_created: str
    # Does now what the server would otherwise do during a timed run.
    after_load: str
    # The bridge always gets the default URL.
    peer_options: str = ""
    is_file: bool = False

    def settings(self, catalog: str | None) -> dict[str, str]:
        """The connection settings of scripts/with-databases, turned to another catalog."""
        url = os.environ[f"ODBRIDGE_TEST_{self.name.upper()}"]
        settings = parse(url.removeprefix("jdbc:odbc:"))
        if catalog:
            file = Path(settings["Database"]).with_name(f"{catalog}.db")
            settings["Database"] = str(file) if self.is_file else catalog
        return settings

    def address(
        self, api: Api, catalog: str | None, extra: str = "", port: int | None = None
    ) -> str:
        """The extra settings are in the API's own syntax, and win over peer_options."""
        settings = self.settings(catalog)
        if port is not None:
            settings["Port"] = str(port)
        if api is Api.JDBC:
            return self.jdbc_url.format_map(settings) + extra
        settings |= parse(extra if api is Api.BRIDGE else self.peer_options + extra)
        text = ";".join(f"{key}={value}" for key, value in settings.items())
        return f"jdbc:odbc:{text}" if api is Api.BRIDGE else text

    def execute(self, catalog: str | None, *statements: str) -> list[object]:
        """Runs the statements, and returns the first row of the last, if it has rows."""
        connection = pyodbc.connect(self.address(Api.ODBC, catalog), autocommit=True)
        try:
            cursor = connection.cursor()
            for statement in statements:
                cursor.execute(statement)
            return list(cursor.fetchone() or ()) if cursor.description else []
        finally:
            connection.close()

    def create_catalog(self, catalog: str) -> None:
        if not self.is_file:
            self.execute(None, f"CREATE DATABASE {catalog}")


SERVER = "//{Server}:{Port}/{Database}?user={UID}&password={PWD}"

SQLITE = Database(
    name="SQLite",
    jdbc_url="jdbc:sqlite:{Database}?date_class=TEXT&date_string_format=yyyy-MM-dd HH:mm:ss",
    numbers="WITH RECURSIVE up(n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM up WHERE n < {last})"
    " SELECT n FROM up",
    text_type="TEXT",
    blob_type="BLOB",
    price="n * 0.25",
    short_name="'customer number ' || n",
    long_name="printf('%.*c', {length}, 'x')",
    created="printf('2024-%02d-%02d %02d:%02d:%02d',"
    " 1 + n % 12, 1 + n % 28, n % 24, n % 60, n % 60)",
    day_created="substr(created, 9, 2)",
    after_load="ANALYZE",
    is_file=True,
)
POSTGRESQL = Database(
    name="PostgreSQL",
    jdbc_url=f"jdbc:postgresql:{SERVER}&reWriteBatchedInserts=true&prepareThreshold=-1",
    numbers="SELECT generate_series(0, {last}) AS n",
    text_type="TEXT",
    blob_type="BYTEA",
    price="n * 0.25::float8",
    short_name="'customer number ' || n",
    long_name="repeat('x', {length})",
    created="make_timestamp(2024, 1 + n % 12, 1 + n % 28, n % 24, n % 60, n % 60)",
    day_created="CAST(extract(DAY FROM created) AS INTEGER)",
    after_load="VACUUM (FREEZE, ANALYZE) bench",
    # No savepoint round each statement, which halves the round trips in a transaction.
    peer_options=";Protocol=7.4-0",
)
MARIADB = Database(
    name="MariaDB",
    jdbc_url=f"jdbc:mariadb:{SERVER}&useServerPrepStmts=true&useBulkStmts=true",
    numbers="SELECT CAST(seq AS SIGNED) AS n FROM seq_0_to_{last}",
    text_type="LONGTEXT",
    blob_type="LONGBLOB",
    price="n * 0.25e0",
    short_name="concat('customer number ', n)",
    long_name="repeat('x', {length})",
    created="CAST(concat(2024, '-', 1 + n % 12, '-', 1 + n % 28,"
    " ' ', n % 24, ':', n % 60, ':', n % 60) AS DATETIME)",
    day_created="dayofmonth(created)",
    after_load="ANALYZE TABLE bench",
)
DATABASES = (SQLITE, POSTGRESQL, MARIADB)
