"""Times one tool on one problem. Not in `__main__`, which a new interpreter cannot import."""

import importlib
import time
import timeit
from typing import NamedTuple

from .problems import Figures

REPETITIONS = 3


class Timing(NamedTuple):
    seconds: float
    first_call: float  # with the imports and any compilation
    figures: Figures


def measure(package: str, problem: str) -> Timing:
    start = time.perf_counter()
    solve = getattr(importlib.import_module(f"{__package__}.with_{package}"), problem)
    figures = solve()
    first_call = time.perf_counter() - start
    # timeit would stop the garbage collector, which a user's run has.
    seconds = min(timeit.repeat(solve, setup="import gc; gc.enable()", repeat=REPETITIONS, number=1))
    return Timing(seconds, first_call, figures)
