"""The scenarios that are built into the engine."""

import contextlib
import csv
import tomllib
from typing import Any

import pandas as pd

from cramer import _engine


def examples() -> list[str]:
    """The names that `example` takes."""
    return sorted(_engine.example_names())


def example(name: str) -> dict[str, Any]:
    """A built-in scenario as a dict, ready to change and run. Its data come as pandas frames.

    Its `reference` values are left out, because they would fail as soon as it is changed. `cramer example NAME` writes
    the scenario with them, and with the credits of its data.
    """
    if name not in examples():
        raise _engine.InputError(
            f"{name}: there is no built-in scenario of this name.\nUse one of {', '.join(examples())}."
        )
    scenario = tomllib.loads(_engine.example_file(f"{name}.toml"))
    scenario.pop("reference", None)
    _load_frames(scenario)
    return scenario


def _load_frames(value: object) -> None:
    if isinstance(value, list):
        for item in value:
            _load_frames(item)
    elif isinstance(value, dict):
        _load_frames(list(value.values()))
        if "file" in value:
            header, *rows = csv.reader(_engine.example_file(value.pop("file")).splitlines())
            value["frame"] = pd.DataFrame({name: _typed([row[i] for row in rows]) for i, name in enumerate(header)})


def _typed(cells: list[str]) -> list[int] | list[float] | list[str]:
    """Python's own conversion is exact, as the program's is; that of some versions of pandas is not."""
    with contextlib.suppress(ValueError):
        return [int(cell) for cell in cells]
    with contextlib.suppress(ValueError):
        return [float(cell or "nan") for cell in cells]
    return cells
