"""Runs the contenders in turn, and checks every answer."""

import subprocess
import sys
from dataclasses import dataclass, field
from statistics import median

from . import tables
from .databases import Database
from .model import Contender, Workload
from .tables import Table

TIMEOUT_SECONDS = 900


class RunError(Exception):
    """A contender failed, or gave a wrong answer."""


@dataclass(frozen=True)
class Run:
    seconds: float
    cpu_seconds: float
    peak_bytes: int


@dataclass
class Series:
    """The runs of one contender. One that fails has a failure, and runs no more."""

    contender: Contender
    rows: int
    runs: list[Run] = field(default_factory=list)
    failure: str | None = None

    @property
    def seconds_per_row(self) -> float:
        return median(run.seconds for run in self.runs) / self.rows


def execute(command: list[str]) -> tuple[Run, int]:
    """Returns the run and its checksum."""
    # A child of this process would count this process's memory in its peak; a child of time does not.
    limited = ["timeout", "--foreground", str(TIMEOUT_SECONDS), *command]
    timed = ["time", "--format=\n%U %S %M", *limited]
    done = subprocess.run(
        timed, capture_output=True, text=True, errors="replace", check=False
    )
    messages, _, usage = done.stderr.rstrip().rpartition("\n")
    if done.returncode:
        raise RunError(messages.strip())
    user, system, peak_kibibytes = usage.split()
    _mode, seconds, checksum = done.stdout.split()
    run = Run(float(seconds), float(user) + float(system), int(peak_kibibytes) * 1024)
    return run, int(checksum)


def expect(what: str, actual: int, expected: int) -> None:
    if actual != expected:
        raise RunError(f"{what} is {actual}, and should be {expected}")


def run_once(
    workload: Workload, database: Database, series: Series, scale: float
) -> Run:
    rows, program = series.rows, series.contender.program
    table_rows = workload.table_rows_for(series.contender, database, scale)
    catalog = tables.prepare(database, workload.table, table_rows)
    arguments = series.contender.arguments.format(rows=rows).split()
    run, answer = execute(
        [*program.command, database.address(program.api, catalog), *arguments]
    )
    if workload.table is Table.EMPTY:
        expect("the count of rows", answer, rows)
        answer = tables.stored_checksum(database, catalog)
    if workload.scattered:
        expect("the checksum", answer, tables.scattered_checksum(rows, table_rows))
    else:
        expect("the checksum", answer, tables.checksum(workload.table, rows))
    if run.seconds <= 0:
        raise RunError("the run was too short to time: raise --scale")
    return run


def measure(
    workload: Workload,
    database: Database,
    contenders: list[Contender],
    runs: int,
    scale: float,
) -> list[Series]:
    everyone = [
        Series(each, workload.rows_for(each, database, scale)) for each in contenders
    ]
    for turn in range(runs):
        # Each round starts with another contender, so that none always has the coldest caches.
        first = turn % len(everyone)
        for series in everyone[first:] + everyone[:first]:
            if series.failure is not None:
                continue
            try:
                series.runs.append(run_once(workload, database, series, scale))
            except RunError as error:
                series.failure = str(error)
                print(
                    f"bench: {series.contender.name} FAILED: {error}", file=sys.stderr
                )
    return everyone
