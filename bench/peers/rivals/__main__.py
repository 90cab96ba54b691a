"""Prints the table of timings. Exits with 1 if a tool fails or a figure is off its reference."""

import importlib.util
import multiprocessing
import os
import sys
from concurrent.futures import ProcessPoolExecutor
from typing import NamedTuple

from .problems import LAYER, PRECISION, PROGRAMME, Figure, Problem
from .timing import measure

TOLERANCE = 4 * PRECISION
THREAD_POOLS = ("OMP", "OPENBLAS", "MKL", "NUMEXPR", "NUMBA")
HEADER = ("problem", "tool", "method", "seconds", "times cramer's", "first call", "worst error", "missing figures")
NUMERIC_COLUMNS = range(3, 7)


class Tool(NamedTuple):
    name: str
    package: str
    simulates: bool


# cramer is first, because the others are measured against it.
TOOLS = (
    Tool("cramer", "cramer", simulates=True),
    Tool("Numba loop", "numba", simulates=True),
    Tool("PAL", "pal", simulates=True),
    Tool("GEMAct", "gemact", simulates=False),
    Tool("aggregate", "aggregate", simulates=False),
)


def label(figure: Figure) -> str:
    return f"{figure.view} {figure.quantity}"


def compare(problem: Problem) -> tuple[list[tuple[str, ...]], list[str]]:
    """A row for each tool, and what went wrong."""
    rows: list[tuple[str, ...]] = []
    failures: list[str] = []
    baseline = None
    for tool in TOOLS:
        if importlib.util.find_spec(tool.package) is None:
            rows.append((problem.name, tool.name, "not installed"))
            continue
        try:
            # A new interpreter each time, so that no first call gains from another tool's imports.
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
                timing = pool.submit(measure, tool.package, problem.name).result()
        except Exception as error:  # noqa: BLE001 (one broken tool should not cost the whole table)
            rows.append((problem.name, tool.name, "FAILED"))
            failures.append(f"{tool.name} on {problem.name}: {error!r}")
            continue
        if tool is TOOLS[0]:
            baseline = timing.seconds
        errors = {figure: abs(value / problem.references[figure] - 1) for figure, value in timing.figures.items()}
        failures += [
            f"{tool.name} on {problem.name}: {label(figure)} is {timing.figures[figure]:,.0f}, "
            f"not within {TOLERANCE:.0%} of {problem.references[figure]:,.0f}"
            for figure, relative in errors.items()
            if not relative <= TOLERANCE  # a NaN fails too
        ]
        rows.append(
            (
                problem.name,
                tool.name,
                f"{problem.years:,} years" if tool.simulates else "FFT",
                f"{timing.seconds:.4f}",
                f"{timing.seconds / baseline:.2f}" if baseline else "-",
                f"{timing.first_call:.2f}",
                f"{max(errors.values()):.2%}",
                ", ".join(label(figure) for figure in problem.references if figure not in errors) or "-",
            )
        )
    return rows, failures


def main() -> int:
    # Each measurement inherits these before it imports anything numerical.
    os.environ.update({f"{pool}_NUM_THREADS": "1" for pool in THREAD_POOLS})
    table: list[tuple[str, ...]] = [HEADER]
    failures: list[str] = []
    for problem in (LAYER, PROGRAMME):
        rows, failed = compare(problem)
        table += rows
        failures += failed
    widths = [max(len(row[i]) for row in table if i < len(row)) for i in range(len(HEADER))]
    for row in table:
        cells = (cell.rjust(widths[i]) if i in NUMERIC_COLUMNS else cell.ljust(widths[i]) for i, cell in enumerate(row))
        print("  ".join(cells).rstrip())
    for failure in failures:
        print(f"FAILED: {failure}", file=sys.stderr)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
