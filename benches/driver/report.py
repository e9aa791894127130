"""The Markdown table."""

import os
import platform
import re
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from .databases import Database
from .measure import Series
from .model import MEGABYTE, Workload

FEWEST_RUNS = 5
HEADER = (
    "| Work | Database | Contender | Rows | µs a row | Ratio | Target | Result"
    " | Spread | CPU µs a row | Peak MB |\n"
    "| --- | --- | --- | ---: | ---: | ---: | --- | --- | ---: | ---: | ---: |"
)


def caption(runs: int, scale: float, seconds: float) -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    machine = f"{len(os.sched_getaffinity(0))} cores of {model[1] if model else platform.machine()}"
    text = (
        f"Medians of {runs} interleaved runs on {machine}, in {seconds / 60:.1f} minutes."
        " † ran on a tenth of the rows, and is compared by time per row."
    )
    if scale != 1 or runs < FEWEST_RUNS:
        text += (
            f"\n\n**A quick look at scale {scale:g}.** The targets are set for scale 1"
            f" and at least {FEWEST_RUNS} runs."
        )
    return text


def verdict(
    series: Series, database: Database, ratio: float | None, peak: int
) -> tuple[str, str]:
    """The cells for the target and the result."""
    target = series.contender.target
    if target is None:
        return ("reference" if series.contender.is_reference else ""), ""
    most = target.ratio_on.get(database, target.ratio)
    text = f"≤ {most:.2f}"
    missed = ["time"] if ratio is not None and ratio > most else []
    if target.memory:
        text += f", {target.memory(series.rows) / MEGABYTE:.0f} MB"
        missed += ["memory"] if peak > target.memory(series.rows) else []
    if missed:
        return text, f"**missed** {' and '.join(missed)}"
    return text, "no reference" if ratio is None else "met"


def figures(series: Series, database: Database, reference: float | None) -> list[str]:
    if series.failure is not None:
        return ["", "", "", "**FAILED**", "", "", ""]
    ratio = series.seconds_per_row / reference if reference else None
    times = [run.seconds for run in series.runs]
    cpu_seconds = median(run.cpu_seconds for run in series.runs)
    peak = max(run.peak_bytes for run in series.runs)
    return [
        f"{series.seconds_per_row * 1e6:.2f}",
        "" if ratio is None else f"{ratio:.2f}",
        *verdict(series, database, ratio, peak),
        f"{(max(times) - min(times)) / median(times):.0%}",
        f"{cpu_seconds / series.rows * 1e6:.2f}",
        f"{peak / MEGABYTE:.0f}",
    ]


def lines(
    workload: Workload, database: Database, everyone: list[Series]
) -> Iterator[str]:
    references = [series for series in everyone if series.contender.is_reference]
    # A reference that failed might have been the fastest.
    whole = all(series.failure is None for series in references)
    reference = min(series.seconds_per_row for series in references) if whole else None
    for series in everyone:
        mark = " †" if database in series.contender.tenth_on else ""
        cells = [
            workload.name,
            database.name,
            series.contender.name,
            f"{series.rows:,}{mark}",
        ]
        yield f"| {' | '.join(cells + figures(series, database, reference))} |"
