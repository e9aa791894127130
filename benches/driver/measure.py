"""Runs the contenders in turn, and checks every answer."""

import subprocess
import sys
import time
from dataclasses import dataclass, field, replace
from statistics import median

from . import shop, tables
from .databases import Database
from .model import Contender, Workload
from .relay import relay_to
from .tables import Table

TIMEOUT_SECONDS = 900
# Contenders that decide no result run in so many rounds.
SIDE_ROUNDS = 3
# A workload that is over sooner than this gets more rounds, up to three times as many.
SHORTEST_SECONDS = 12
# A reference that takes this many times another's time, in each round so far, decides nothing.
PLAINLY_SLOWER = 1.4


class RunError(Exception):
    """A contender failed, or gave a wrong answer."""


@dataclass(frozen=True)
class Run:
    seconds: float
    cpu_seconds: float
    peak_bytes: int
    # Counted only through the relay.
    round_trips: int | None = None


@dataclass
class Series:
    """The runs of one contender. One that fails has a failure, and runs no more."""

    contender: Contender
    rows: int
    # By the number of the round.
    runs: dict[int, Run] = field(default_factory=dict)
    failure: str | None = None

    @property
    def seconds_per_row(self) -> float:
        return median(run.seconds for run in self.runs.values()) / self.rows

    def ratios(self, other: "Series") -> list[float]:
        """Its time per row over the other's, round by round, as the machine's speed drifts."""
        if self.contender.is_long and len(self.runs) == 1:
            return [self.seconds_per_row / other.seconds_per_row]
        return [
            run.seconds / self.rows / (other.runs[turn].seconds / other.rows)
            for turn, run in self.runs.items()
            if turn in other.runs
        ]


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


def run_orders(database: Database, catalog: str, series: Series) -> Run:
    """Runs an order service through the relay."""
    contender, orders = series.contender, series.rows
    program = contender.program
    with relay_to(database.settings(catalog)["Port"]) as relay:
        address = database.address(program.api, catalog, contender.settings, relay.port)
        arguments = [str(orders), str(contender.warm_ups), str(relay.flag)]
        run, answer = execute(
            [*program.command, address, contender.arguments, *arguments]
        )
    expect("the checksum", answer, shop.checksum(orders))
    written = shop.written_checksum(orders + contender.warm_ups)
    expect("the stored checksum", shop.stored_checksum(database, catalog), written)
    if relay.round_trips == 0:
        raise RunError("no round trip went through the relay")
    return replace(run, round_trips=relay.round_trips)


def run_once(
    workload: Workload, database: Database, series: Series, scale: float
) -> Run:
    rows, program = series.rows, series.contender.program
    table_rows = workload.table_rows_for(series.contender, database, scale)
    catalog = tables.prepare(database, workload.table, table_rows)
    if workload.table is Table.SHOP:
        return run_orders(database, catalog, series)
    arguments = series.contender.arguments.format(rows=rows).split()
    address = database.address(program.api, catalog, series.contender.settings)
    run, answer = execute([*program.command, address, *arguments])
    if workload.table is Table.EMPTY:
        expect("the count of rows", answer, rows)
        answer = tables.stored_checksum(database, catalog)
    if workload.answer is not None:
        expect("the answer", answer, workload.answer)
    elif workload.table is Table.LARGE:
        expect("the count of megabytes", answer, rows)
    elif workload.table is Table.NONE:
        expect("the count of steps", answer, rows)
    elif workload.scattered:
        expect("the checksum", answer, tables.scattered_checksum(rows, table_rows))
    else:
        expect("the checksum", answer, tables.checksum(workload.table, rows))
    if run.seconds <= 0:
        raise RunError("the run was too short to time: raise --scale")
    return run


def decides(series: Series, everyone: list[Series]) -> bool:
    """Whether a target is met or missed by this contender's time."""
    if not series.contender.is_reference:
        return series.contender.target is not None
    rivals = (series.ratios(each) for each in everyone if each.contender.is_reference)
    return not any(len(each) > 1 and min(each) > PLAINLY_SLOWER for each in rivals)


def line_up(
    everyone: list[Series], turn: int, runs: int, every_round: bool
) -> list[Series]:
    """Who runs in this round. Those who decide come first, so that they run close together."""
    main = [each for each in everyone if decides(each, everyone)]
    side = [each for each in everyone if all(each is not other for other in main)]
    if not every_round:
        main = [s for s in main if not s.contender.is_long or turn == runs // 2]
        side = [s for s in side if not s.contender.is_reference and turn < SIDE_ROUNDS]
    # Each round starts with another contender, so that none always has the coldest caches.
    first = turn % max(1, len(main))
    return [s for s in main[first:] + main[:first] + side if s.failure is None]


def measure(
    workload: Workload,
    database: Database,
    contenders: list[Contender],
    runs: int,
    scale: float,
    every_round: bool,
) -> list[Series]:
    everyone = [
        Series(each, workload.rows_for(each, database, scale)) for each in contenders
    ]
    extensible = scale == 1 and not any(each.is_long for each in contenders)
    deadline = time.monotonic() + (SHORTEST_SECONDS if extensible else 0)
    for turn in range(3 * runs):
        if turn >= runs and time.monotonic() >= deadline:
            break
        for series in line_up(everyone, turn, runs, every_round):
            try:
                series.runs[turn] = run_once(workload, database, series, scale)
            except RunError as error:
                series.failure = str(error)
                print(
                    f"bench: {series.contender.name} FAILED: {error}", file=sys.stderr
                )
    return everyone
