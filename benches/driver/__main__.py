"""Times the bridge beside hand-written ODBC and its peers, and prints one Markdown table.

A PATTERN is a regular expression, found anywhere in a name, in either case.
"""

import argparse
import math
import re
import sys
import time

from . import report
from .databases import Database
from .measure import measure
from .model import Contender, Workload
from .workloads import WORKLOADS

Job = tuple[Workload, Database, list[Contender]]


def pattern(text: str) -> re.Pattern[str]:
    try:
        return re.compile(text, re.IGNORECASE)
    except re.error as error:
        raise argparse.ArgumentTypeError(
            f"not a regular expression: {error}"
        ) from error


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    for option, what in (
        ("--only", "the workloads to run"),
        ("--database", "the databases to run on"),
        (
            "--contenders",
            "who runs beside the references; '.' adds those left out by default",
        ),
    ):
        parser.add_argument(option, type=pattern, metavar="PATTERN", help=what)
    add = parser.add_argument
    add(
        "--runs",
        type=int,
        default=report.FEWEST_RUNS,
        metavar="N",
        help="default: %(default)s",
    )
    add(
        "--scale",
        type=float,
        default=1.0,
        metavar="F",
        help="multiplies every number of rows",
    )
    add(
        "--every-round",
        action="store_true",
        help="run the peers and the longest runs in every round too",
    )
    add("--list", action="store_true", help="name what would run, and stop")
    return parser


def matches(wanted: re.Pattern[str] | None, name: str) -> bool:
    return wanted is None or wanted.search(name) is not None


def plan(options: argparse.Namespace) -> list[Job]:
    jobs: list[Job] = []
    for workload in WORKLOADS:
        chosen = [
            each
            for each in workload.contenders
            if matches(options.contenders, each.name)
            and (options.contenders or not each.on_request)
        ]
        if chosen and matches(options.only, workload.name):
            contenders = [
                c for c in workload.contenders if c in chosen or c.is_reference
            ]
            databases = [
                d for d in workload.databases if matches(options.database, d.name)
            ]
            for database in databases:
                present = [c for c in contenders if database in c.databases]
                jobs.append((workload, database, present))
    return jobs


def main() -> int:
    parser = make_parser()
    options = parser.parse_args()
    if options.runs < 1 or not 0 < options.scale < math.inf:
        parser.error("--runs and --scale must be positive")
    jobs = plan(options)
    if not jobs:
        parser.error("nothing matches the patterns; --list alone gives the names")
    if options.list:
        for workload, database, contenders in jobs:
            print(
                f"{workload.name} on {database.name}: {'; '.join(c.name for c in contenders)}"
            )
        return 0

    start = time.monotonic()
    table, failed = [report.HEADER], False
    for workload, database, contenders in jobs:
        elapsed = time.monotonic() - start
        print(
            f"bench: {elapsed:4.0f} s  {workload.name} on {database.name}",
            file=sys.stderr,
        )
        everyone = measure(
            workload,
            database,
            contenders,
            options.runs,
            options.scale,
            options.every_round,
        )
        table += report.lines(workload, database, everyone)
        failed |= any(series.failure is not None for series in everyone)
    print(
        report.caption(options.runs, options.scale, time.monotonic() - start),
        end="\n\n",
    )
    print("\n".join(table))
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
