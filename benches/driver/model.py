"""What a workload and a contender are."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from .databases import DATABASES, Api, Database
from .tables import Table

BENCHES = Path(__file__).parents[1]
BUILT = BENCHES.parent / "target/measure"
BATCH = 1024
MEGABYTE = 1_000_000


@dataclass(frozen=True)
class Program:
    """Run as COMMAND ADDRESS MODE [ROWS], it prints: MODE SECONDS CHECKSUM."""

    api: Api
    command: tuple[str, ...]


@dataclass(frozen=True)
class Target:
    """The most that a contender may take."""

    # Time per row over that of the fastest reference, and the databases with another limit.
    ratio: float = math.inf
    ratio_on: dict[Database, float] = field(default_factory=dict)
    # Bytes of peak memory, for a number of rows.
    memory: Callable[[int], int] | None = None
    # Bytes of peak memory above that of the fastest reference.
    extra_memory: int | None = None


@dataclass(frozen=True, eq=False)
class Contender:
    name: str
    program: Program
    # The mode and its arguments, in which {rows} is the number of rows.
    arguments: str
    target: Target | None = None
    # Ratios are taken against the fastest of a workload's references, so these always run.
    is_reference: bool = False
    # Where it runs on a tenth of the rows.
    tenth_on: tuple[Database, ...] = ()
    # Where it runs at all.
    databases: tuple[Database, ...] = DATABASES
    # It runs once unless --every-round is given: it lasts as long as ten runs of its reference, or
    # only its memory counts.
    is_long: bool = False
    # It runs only when --contenders names it.
    on_request: bool = False
    # What it adds to the database's URL.
    settings: str = ""
    # The orders that it serves before its clock starts.
    warm_ups: int = 20


@dataclass(frozen=True)
class Workload:
    name: str
    table: Table
    rows: int
    contenders: tuple[Contender, ...]
    databases: tuple[Database, ...] = DATABASES
    # The size of the table, when the work touches only its first rows.
    table_rows: int | None = None
    # The work touches rows all over the table, and a tenth of it gets a tenth of the table.
    scattered: bool = False
    # The number of rows is rounded up to a multiple of this.
    step: int = 1
    # What a program must print, if not the checksum of all the rows.
    answer: int | None = None

    def rows_for(self, contender: Contender, database: Database, scale: float) -> int:
        rows = scaled(
            self.rows, scale / 10 if database in contender.tenth_on else scale
        )
        return rows + -rows % self.step

    def table_rows_for(
        self, contender: Contender, database: Database, scale: float
    ) -> int:
        if self.table_rows is None:
            return self.rows_for(contender, database, scale)
        shrinks = self.scattered and database in contender.tenth_on
        return scaled(self.table_rows, scale / 10 if shrinks else scale)


def scaled(rows: int, scale: float) -> int:
    return max(1, round(rows * scale))
