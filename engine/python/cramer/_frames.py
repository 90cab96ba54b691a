"""Frames of any kind, as the columns that the engine reads. Numbers stay numbers."""

import datetime
import numbers
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cramer._engine import InputError

Values: TypeAlias = NDArray[np.float64] | list[str]
Columns: TypeAlias = list[tuple[str, Values]]

# Beyond this a double would merge neighbouring whole numbers, which can only be identifiers.
_EXACT = 2**53
# Ctrl-C waits for a call of pandas or polars to end, so a slow one gets only so many rows.
_STRETCH = 2**18


def is_frame(value: object) -> bool:
    """True for a frame of pandas or polars. The second need not be installed."""
    return isinstance(value, pd.DataFrame) or hasattr(value, "get_columns")


def columns_of(frame: Any, place: str) -> Columns:
    """From a frame of pandas or polars, or a dict of arrays."""
    if isinstance(frame, pd.DataFrame):
        # The last level of a pivot table's headings tells its columns apart.
        named = [(name[-1] if isinstance(name, tuple) else name, column) for name, column in frame.items()]
        return [(_text(name), _values(column)) for name, column in [*_index_columns(frame), *named]]
    if is_frame(frame):
        return [(column.name, _values(_from_polars(column))) for column in frame.get_columns()]
    if isinstance(frame, Mapping):
        return [(_text(name), _values(_series(column, f"{place}, column {name}"))) for name, column in frame.items()]
    raise InputError(
        f"{place}: this is a {type(frame).__name__}, not a frame.\nGive a frame of pandas or polars, or a dict of arrays."
    )


def _index_columns(frame: pd.DataFrame) -> list[tuple[Any, "pd.Series[Any]"]]:
    """An index that has a name is data, as are the origins beside a triangle's numbered columns."""
    triangle = len(frame.columns) > 1 and all(str(name).isdigit() for name in frame.columns)
    names = ["origin"] if triangle and frame.index.names == [None] else frame.index.names
    return [
        (name, pd.Series(frame.index.get_level_values(level)))
        for level, name in enumerate(names)
        if name is not None and name not in frame.columns
    ]


def _stretches(column: Any) -> Iterator[Any]:
    """At least one, so that an empty column keeps its type."""
    rows = column.iloc if isinstance(column, pd.Series) else column
    return (rows[start : start + _STRETCH] for start in range(0, max(len(column), 1), _STRETCH))


def _from_polars(column: Any) -> "pd.Series[Any]":
    if column.dtype.base_type().__name__ in ("Date", "Datetime"):
        return pd.Series(column.dt.date().to_numpy())
    # Whole numbers beside a null would come as doubles, which long identifiers do not survive.
    plain = column.dtype.is_float() or (column.dtype.is_integer() and not column.has_nulls())
    if plain:
        return pd.Series(column.to_numpy())
    cells: pd.Series[Any] = pd.concat([pd.Series(part.to_list(), dtype=object) for part in _stretches(column)])
    return cells


def _series(column: Any, place: str) -> "pd.Series[Any]":
    if isinstance(column, pd.Series):
        return column
    if not hasattr(column, "__len__") or isinstance(column, str | bytes | Mapping) or getattr(column, "ndim", 1) != 1:
        raise InputError(f"{place}: this is not a column.\nGive a list, or an array of one dimension.")
    return pd.Series(column if isinstance(column, np.ndarray) else list(column))


def _values(column: "pd.Series[Any]") -> Values:
    kind = pd.api.types.infer_dtype(column, skipna=True)
    if kind in ("floating", "integer", "mixed-integer-float", "decimal"):
        values = _numbers(column, kind)
        if kind != "integer" or not (np.abs(values) >= _EXACT).any():
            return values
    cells: list[str] = []
    for part in _stretches(column):
        cells += part.fillna("").tolist() if kind == "string" else _texts(part)
    return cells


def _numbers(column: "pd.Series[Any]", kind: str) -> NDArray[np.float64]:
    if kind == "decimal":
        return np.concatenate([part.astype("float64") for part in _stretches(column)])
    return np.ascontiguousarray(column.to_numpy(np.float64, na_value=np.nan))


def _texts(column: "pd.Series[Any]") -> list[str]:
    if isinstance(column.array, pd.arrays.DatetimeArray):
        # Only the day is read, and there are far fewer days than times.
        column = column.dt.tz_localize(None).dt.normalize()
    try:
        codes, distinct = pd.factorize(column)
    except TypeError:  # Lists and the like, which no role can read.
        return [str(value) for value in column]
    spelt = np.array([*(_text(value) for value in distinct), ""], dtype=object)
    cells: list[str] = spelt[codes].tolist()
    return cells


def _text(value: object) -> str:
    if isinstance(value, datetime.date):
        return value.strftime("%Y-%m-%d")
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    if isinstance(value, numbers.Real | Decimal) and not isinstance(value, numbers.Integral):
        # Three decimals could pass for a group of thousands.
        text = repr(float(value)).removesuffix(".0")
        return f"{text}0" if len(text.partition(".")[2]) == 3 else text
    return str(value)
