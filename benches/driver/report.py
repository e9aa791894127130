"""The Markdown table."""

import math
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
    "| Work | Database | Contender | Rows | Runs | µs a row | Ratio | Target | Result"
    " | Spread | CPU µs a row | Peak MB | Round trips |\n"
    "| --- | --- | --- | ---: | ---: | ---: | ---: | --- | --- | ---: | ---: | ---: | ---: |"
)


def caption(runs: int, scale: float, seconds: float) -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    machine = f"{len(os.sched_getaffinity(0))} cores of {model[1] if model else platform.machine()}"
    text = (
        f"Medians of interleaved runs on {machine}, in {seconds / 60:.1f} minutes."
        " † ran on a tenth of the rows, and is compared by time per row."
    )
    if scale != 1 or runs < FEWEST_RUNS:
        text += (
            f"\n\n**A quick look at scale {scale:g}.** The targets are set for scale 1"
            f" and at least {FEWEST_RUNS} runs."
        )
    return text


def peak_bytes(series: Series) -> int:
    return max(run.peak_bytes for run in series.runs.values())


def verdict(
    series: Series, database: Database, ratio: float | None, reference: Series | None
) -> tuple[str, str]:
    """The cells for the target and the result."""
    target = series.contender.target
    if target is None:
        return ("reference" if series.contender.is_reference else ""), ""
    most = target.ratio_on.get(database, target.ratio)
    limits = [f"≤ {most:.2f}"] if math.isfinite(most) else []
    peak = peak_bytes(series)
    missed = ["time"] if ratio is not None and ratio > most else []
    if target.memory:
        limits.append(f"{target.memory(series.rows) / MEGABYTE:.0f} MB")
        missed += ["memory"] if peak > target.memory(series.rows) else []
    if target.extra_memory:
        limits.append(f"≤ +{target.extra_memory / MEGABYTE:.0f} MB")
        if reference and peak > peak_bytes(reference) + target.extra_memory:
            missed.append("memory")
    text = ", ".join(limits)
    if missed:
        return text, f"**missed** {' and '.join(missed)}"
    is_relative = math.isfinite(most) or target.extra_memory is not None
    return text, "no reference" if is_relative and ratio is None else "met"


def figures(series: Series, database: Database, reference: Series | None) -> list[str]:
    if series.failure is not None:
        return ["", "", "", "", "**FAILED**", "", "", "", ""]
    runs = series.runs.values()
    ratios = series.ratios(reference) if reference else []
    ratio = median(ratios) if ratios else None
    times = [run.seconds for run in runs]
    varying = ratios if ratios and series is not reference else times
    spread = (max(varying) - min(varying)) / median(varying)
    cpu_seconds = median(run.cpu_seconds for run in runs)
    trips = [run.round_trips for run in runs if run.round_trips is not None]
    return [
        str(len(runs)),
        f"{series.seconds_per_row * 1e6:.2f}",
        "" if ratio is None else f"{ratio:.2f}",
        *verdict(series, database, ratio, reference),
        f"{spread:.0%}" if len(varying) > 1 else "",
        f"{cpu_seconds / series.rows * 1e6:.2f}",
        f"{peak_bytes(series) / MEGABYTE:.0f}",
        f"{median(trips) / series.rows:.1f}" if trips else "",
    ]


def fastest(references: list[Series]) -> Series:
    """One for all rounds, as the fastest of each round would be the luckiest."""
    best = references[0]
    for other in references[1:]:
        if median(other.ratios(best)) < 1:
            best = other
    return best


def lines(
    workload: Workload, database: Database, everyone: list[Series]
) -> Iterator[str]:
    references = [series for series in everyone if series.contender.is_reference]
    # A reference that failed might have been the fastest.
    whole = all(series.failure is None for series in references)
    reference = fastest(references) if references and whole else None
    for series in everyone:
        mark = " †" if database in series.contender.tenth_on else ""
        cells = [
            workload.name,
            database.name,
            series.contender.name,
            f"{series.rows:,}{mark}",
        ]
        yield f"| {' | '.join(cells + figures(series, database, reference))} |"
