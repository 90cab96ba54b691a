"""What a run found."""

import html
import os
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import pandas as pd

from cramer import _engine
from cramer._progress import ProgressLine


class _Text(str):
    """Shows at a prompt as it prints."""

    __slots__ = ()

    def __repr__(self) -> str:
        return str(self)


class Result:
    """The tables of one run: `result["losses"]` is a pandas frame. In Jupyter it shows as a report with charts."""

    def __init__(self, results: _engine.Results) -> None:
        self._results = results

    @property
    def study(self) -> str:
        """The scenario's study, such as "layers"."""
        return self._results.study()

    @property
    def tables(self) -> list[str]:
        """The names of the tables."""
        return self._results.tables()

    @property
    def failed_checks(self) -> int:
        """How many rows of the table `checks` did not pass."""
        return self._results.failed_checks()

    @property
    def years(self) -> pd.DataFrame:
        """With `risk.save_years`: a row for each year, and a column for each view. They are fetched at each use."""
        views = self._results.year_columns()
        if not views:
            raise _engine.InputError(
                "years: this result has none.\nRun layers or exposure with risk.save_years set to true."
            )
        with ProgressLine() as line:
            return pd.DataFrame(self._results.years(line).reshape(-1, len(views)), columns=views, copy=False)

    def __getitem__(self, table: str) -> pd.DataFrame:
        """A new frame each time, so changing it changes no result."""
        if table not in self:
            raise KeyError(f"This result has no table {table!r}. It has {', '.join(self.tables)}.")
        return pd.DataFrame({name: self._results.column(table, name) for name in self._results.columns(table)})

    def __contains__(self, table: object) -> bool:
        return table in self.tables

    def __iter__(self) -> Iterator[str]:
        return iter(self.tables)

    def summary(self, *, full: bool = False) -> str:
        """The text that `cramer run` prints; with `full`, every figure and note."""
        return _Text(self._results.full_summary() if full else self._results.summary())

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the HDF5 file that `cramer.load` reads. It replaces only an earlier result."""
        with ProgressLine() as line:
            self._results.save(path, line)

    def report(self, path: str | os.PathLike[str]) -> None:
        """Writes a page with charts, which works offline. It replaces only an earlier report."""
        self._results.save_report(path)

    def to_xlsx(self, path: str | os.PathLike[str]) -> None:
        """Writes a workbook with a sheet for each table. It replaces only one that no spreadsheet has saved since."""
        self._results.save_workbook(path)

    def __repr__(self) -> str:
        return self._results.summary()

    def _repr_html_(self) -> str:
        # In a frame, the page's style and scripts cannot disturb the notebook's.
        page = html.escape(self._results.report())
        return f'<iframe sandbox="allow-scripts" style="width:100%;height:720px;border:0" srcdoc="{page}"></iframe>'

    def __reduce__(self) -> tuple[Callable[[bytes], "Result"], tuple[bytes]]:
        """As its file, so that a worker process can return it."""
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "result.h5")
            self.save(path)
            return _from_bytes, (path.read_bytes(),)


def load(path: str | os.PathLike[str]) -> Result:
    """Reads a result that `Result.save` or `cramer run` wrote."""
    return Result(_engine.load(path))


def _from_bytes(stored: bytes) -> Result:
    # Saved years stay readable, because the result keeps the file open.
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "result.h5")
        path.write_bytes(stored)
        return load(path)
