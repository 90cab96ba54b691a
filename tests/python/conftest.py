import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def program():
    """Runs the `cramer` command."""

    def run(*arguments):
        return subprocess.run(
            [sys.executable, "-m", "cramer", *map(str, arguments)],
            capture_output=True,
            text=True,
            timeout=300,
            check=False,
        )

    return run


@pytest.fixture
def assert_same_bits(program):
    """Holds a result against what the program makes of a scenario file."""

    def check(result, scenario, *flags):
        tables = json.loads(program("run", scenario, "--json", *flags).stdout)["tables"]
        assert result.tables == list(tables)
        for name in set(tables) - {"notes", "scenario_lines", "checks"}:
            for column, values in result[name].items():
                expected = tables[name][column]
                if pd.api.types.is_numeric_dtype(values):
                    np.testing.assert_array_equal(values, np.array(expected, dtype=float), err_msg=f"{name}.{column}")
                else:
                    assert values.tolist() == expected

    return check
