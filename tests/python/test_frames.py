import datetime
from decimal import Decimal
from unittest import mock

import numpy as np
import pandas as pd
import polars as pl
import pytest

import cramer
from cramer import _frames

LOSSES = [1.234, 2.5, 1 / 3, 7.125, 11.0, 19.875]


def mean_of(frame, **keys):
    """The exponential law's estimate, which is the mean loss."""
    scenario = {
        "study": "severity",
        "data": {"frame": frame, **keys},
        "severity": {"models": ["exponential"]},
        "simulation": {"paths": 1},
    }
    return cramer.run(scenario)["estimates"]["estimate"][0]


@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame({"Loss": LOSSES, "notes": [[1], None, {}, 3, "a", 4.5]}),
        pd.DataFrame({"loss": pd.array(LOSSES, dtype="Float64")}, index=[9, 3, 4, 1, 7, 8]),
        pd.DataFrame({"loss": [Decimal(repr(loss)) for loss in LOSSES]}),
        pd.DataFrame({"loss": ["$1.234", 2.5, 1 / 3, 7.125, 11, "19.875"]}),
        pd.DataFrame({"id": ["a", "b", "c", "d", "e", "f", None, "Total"], "loss": [*LOSSES, None, sum(LOSSES)]}),
        pl.DataFrame({"loss": LOSSES, "when": [datetime.date(2020, 1, 1)] * 6}),
        {"loss": np.repeat(LOSSES, 2)[::2]},
        {"loss": tuple(LOSSES), "peril": list("abcdef")},
    ],
)
@pytest.mark.filterwarnings("ignore::cramer.CramerWarning")
def test_every_kind_of_frame_is_read(frame):
    assert mean_of(frame) == pytest.approx(np.mean(LOSSES), rel=1e-12)


def test_numbers_are_not_read_as_text():
    assert mean_of({"loss": LOSSES}, decimal=",") == pytest.approx(np.mean(LOSSES), rel=1e-12)


def test_filters_flags_and_categories():
    frame = pd.DataFrame(
        {"loss": [*LOSSES, 50, 60], "zone": pd.Categorical([1] * 7 + [2]), "censored": [False] * 6 + [True] * 2}
    )
    assert mean_of(frame, where={"zone": 1}) == pytest.approx((sum(LOSSES) + 50) / 6, rel=1e-12)


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        ({"a": [1, 2, 3], "loss": [1.0, -2.0, 3.0]}, r'frame data, row 1: "-2" in column 2 \(loss\)'),
        (pd.DataFrame({"loss": [1.0, 2.0, np.nan]}), r"row 2: the empty cell in column 1 \(loss\)"),
        (pl.DataFrame({"loss": ["1", "two"]}), r'row 1: "two"'),
        ({"amount": [1, 2]}, 'no column "loss"'),
        ({"a": [1], "loss": [1, 2]}, "one length"),
        ({"loss": np.ones((2, 2))}, "column loss: this is not a column"),
        ([1, 2, 3], "not a frame"),
        ({}, "no columns"),
    ],
)
def test_an_error_names_the_frames_column_and_row(frame, message):
    with pytest.raises(cramer.InputError, match=message):
        mean_of(frame)


@pytest.mark.parametrize("convert", [pd.DataFrame, pl.DataFrame])
def test_dates_fall_in_their_periods(convert):
    days = [datetime.datetime(2020, 12, 31, 23, 30), datetime.datetime(2021, 1, 2), datetime.datetime(2021, 2, 1)]
    periods = cramer.run({"study": "sequential", "data": {"frame": convert({"date": days, "loss": [1, 2, 4]})}})[
        "periods"
    ]
    assert periods["period"].tolist() == ["2020", "2021"]
    assert periods["claims"].tolist() == [1, 2]


def test_a_pivot_table_is_a_triangle():
    cells = pd.DataFrame(
        {"ay": [1, 1, 1, 2, 2, 3], "age": [12, 24, 36, 12, 24, 12], "paid": [100, 150, 160, 200, 300, 300]}
    )
    for frame in (
        cells.pivot_table(index="ay", columns="age"),
        cells.pivot_table(index="ay", columns="age", values="paid").rename_axis(None),
    ):
        result = cramer.run(
            {"study": "reserve", "data": {"frame": frame, "cumulative": True}, "simulation": {"paths": 10}}
        )
        assert result["origins"]["reserve"].tolist() == pytest.approx([0, 20, 180, 200])


@pytest.mark.filterwarnings("ignore::cramer.CramerWarning")
@pytest.mark.parametrize("convert", [pd.DataFrame, pl.DataFrame])
def test_long_identifiers_stay_apart(convert):
    policies = [2**60, 2**60 + 1, 2**60 + 2]
    frame = convert({"policy": policies, "claims": [0, 1, 3]})
    result = cramer.run({"study": "bonus_malus", "data": {"frame": frame}, "simulation": {"paths": 1}})
    assert result["policies"]["policy"].tolist() == [str(policy) for policy in policies]


@pytest.mark.parametrize("convert", [pd.DataFrame, pl.DataFrame])
def test_a_column_is_the_same_when_taken_in_stretches(convert, monkeypatch):
    frame = convert(
        {
            "text": ["a", None, "b", "a", "c"],
            "flag": [True, False, None, True, True],
            "id": [1, 2, 3, 4, 2**60 + 1],
            "amount": [Decimal("1.5"), Decimal(2), None, None, Decimal(3)],
            "day": [datetime.date(2020, 1, day) for day in range(1, 6)],
        }
    )
    whole = _frames.columns_of(frame, "data")
    monkeypatch.setattr(_frames, "_STRETCH", 2)
    np.testing.assert_equal(_frames.columns_of(frame, "data"), whole)
    assert [len(values) for _, values in _frames.columns_of(frame.head(0), "data")] == [0] * 5


@pytest.mark.parametrize("convert", [pd.DataFrame, pl.DataFrame])
def test_times_are_spelt_once_for_each_local_day(convert, monkeypatch):
    # In this zone, 4 November 2018 had no midnight.
    times = pd.date_range("2018-11-03 23:00", periods=999, freq="min", tz="America/Sao_Paulo")
    frame = convert({"date": [*times.to_pydatetime(), None]})
    monkeypatch.setattr(_frames, "_text", spell := mock.Mock(wraps=_frames._text))
    assert _frames.columns_of(frame, "data") == [("date", ["2018-11-03"] * 60 + ["2018-11-04"] * 939 + [""])]
    assert spell.call_count < 10
