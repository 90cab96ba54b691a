"""Running a scenario."""

import os
import warnings
from collections.abc import Iterable, Mapping
from typing import Any, SupportsIndex

from cramer import _engine
from cramer._progress import ProgressLine
from cramer._result import Result
from cramer._scenario import Writer


class CramerWarning(UserWarning):
    """A warning from a result's table `notes`, or word of a failed check."""


# The process whose pool of threads has started. A fork inherits the pool without its threads, and must not wait for them.
_pool_owner: int | None = None


def _usable_threads(threads: SupportsIndex | None) -> int:
    global _pool_owner
    if threads is not None and not 1 <= int(threads) <= 4096:
        raise _engine.InputError(f"threads: {threads} is not from 1 to 4096.\nLeave it out to use all.")
    if _pool_owner is None and threads != 1:
        _pool_owner = os.getpid()
    return int(threads or 0) if _pool_owner == os.getpid() else 1


def run(
    scenario: str | os.PathLike[str] | Mapping[str, Any],
    *,
    seed: SupportsIndex | None = None,
    threads: SupportsIndex | None = None,
    overrides: Mapping[str, object] | None = None,
    sweep: Mapping[str, Iterable[object]] | None = None,
    progress: bool | None = None,
) -> Result:
    """Runs a scenario, and gives the same bits as the program does.

    Args:
        scenario: The path of a TOML file, or a dict with its keys. A dict's files are looked for from the current
            folder, and its key `frame` takes a frame of pandas or polars or a dict of arrays.
        seed: In place of the scenario's.
        threads: By default, all that the process may use. They do not change the result.
        overrides: Keys to change, as in `{"layer.first.limit": 20}`.
        sweep: Values to compare, as in `{"layer.first.limit": [10, 20]}`; several keys give every combination. Each
            table then has a column `variant`, and the table `differences` sets the others against the first.
        progress: Whether a long run shows its progress. By default it does in a terminal and in a notebook.

    Raises:
        InputError: For a scenario or data that cannot be used, with the place, the cause and the remedy.
    """
    writer = Writer()
    text, path = (writer.scenario(scenario), "") if isinstance(scenario, Mapping) else (None, os.fspath(scenario))
    changes = {**(overrides or {}), **({} if seed is None else {"seed": seed})}
    assignments = [writer.override(key, value) for key, value in changes.items()]
    sweeps = [writer.sweep(key, values) for key, values in (sweep or {}).items()]
    with ProgressLine(progress) as line:
        result = Result(_engine.run(text, path, assignments, sweeps, writer.frames, _usable_threads(threads), line))
    notes = result["notes"]
    for note in notes[notes["kind"] == "warning"].to_dict("records"):
        variant = f" in the variant {note['variant']}" if note.get("variant") else ""
        warnings.warn(f"{note['subject']}{variant}: {note['note']}", CramerWarning, stacklevel=2)
    if result.failed_checks > 0:
        warnings.warn(
            f"{result.failed_checks} of the checks failed; see the table checks.", CramerWarning, stacklevel=2
        )
    return result
