import math
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from unittest import mock

import numpy as np
import pytest

import cramer
from cramer import _progress

pytestmark = pytest.mark.filterwarnings("ignore::cramer.CramerWarning")


def layers(paths=20_000, **more):
    """Poisson(2) claims of mean 3, of which a layer above 3 takes 6/e a year."""
    return {
        "study": "layers",
        "line": [{"frequency": {"family": "poisson", "mean": 2}, "severity": {"family": "exponential", "mean": 3}}],
        "layer": [{"name": "first", "attachment": 3}],
        "simulation": {"paths": paths},
        **more,
    }


def layer_mean(result):
    return result["losses"].query("view == 'first' and quantity == 'mean'").iloc[0]


def run_layers(seed):
    return cramer.run(layers(risk={"save_years": True}), seed=seed)


@pytest.mark.parametrize(
    "name",
    ["tower", "danish_tail", "doray", "hachemeister", "catastrophe_programme", "synthetic_panel", "danish_sequential"],
)
def test_an_example_as_a_dict_of_frames_gives_the_programs_bits(name, program, assert_same_bits):
    assert program("example", name).returncode == 0
    result = cramer.run(cramer.example(name), seed=2, overrides={"simulation.paths": 200})
    assert_same_bits(result, f"{name}.toml", "--seed", 2, "--set", "simulation.paths=200")


def test_a_file_takes_overrides_and_any_threads(program, assert_same_bits):
    program("example", "tower", "-o", "sub")
    changes = {"layer.1.limit": np.float32(20), "simulation.paths": np.int64(5000)}
    result = cramer.run(Path("sub/tower.toml"), seed=np.int8(3), threads=1, overrides=changes)
    assert_same_bits(
        result, "sub/tower.toml", "--seed", 3, "--set", "layer.1.limit=20", "--set", "simulation.paths=5000"
    )


def test_numpy_tuples_infinity_and_none_are_accepted():
    scenario = layers(
        layer=({"name": np.str_("first"), "attachment": np.float64(3), "limit": math.inf, "share": None},),
        risk={"levels": np.array([0.9, 0.99]), "return_periods": range(10, 30, 10), "ground_up": np.True_},
        title='a "quoted" \\ title\nof two lines, \u00e9\U0001f525',
    )
    result = cramer.run(scenario)
    mean = layer_mean(result)
    assert abs(mean["estimate"] - 6 / math.e) < 4 * mean["std_error"]
    assert set(result["losses"]["level"].dropna()) == {0.9, 0.99}
    assert result["checks"]["passed"].dtype == np.int64


@pytest.mark.parametrize(
    ("scenario", "message"),
    [
        (layers(layer=[{"attachment": 1}, {"attachment": -1}]), "^layer.2.attachment: "),
        (layers(layer=[{"atachment": 1}]), "Did you mean"),
        (layers(layer=[{"attachment": {1, 2}}]), "^layer.1.attachment: a scenario cannot hold a set"),
        (layers(seed=math.nan), "^seed: "),
        ("missing.toml", "cannot read this scenario"),
    ],
)
def test_bad_input_is_a_value_error_with_its_place(scenario, message):
    with pytest.raises(cramer.InputError, match=message) as caught:
        cramer.run(scenario)
    assert isinstance(caught.value, ValueError)


def test_warnings_and_failed_checks_reach_the_caller():
    reference = {"table": "lines", "column": "mean_count", "value": 3, "tolerance": 0.01}
    with pytest.warns(cramer.CramerWarning) as caught:
        cramer.run(layers(simulation={"paths": 1000, "relative_error": 1e-6}, reference=[reference]))
    text = " ".join(str(warning.message) for warning in caught)
    assert "was not met" in text
    assert "1 of the checks failed" in text
    assert caught[0].filename == __file__


def test_years_files_and_displays():
    result = run_layers(1)
    years = result.years
    assert list(years.columns) == ["first", "gross", "net"]
    assert len(years) == 20_000
    assert years["first"].mean() == pytest.approx(layer_mean(result)["estimate"], rel=1e-9)
    result.save("r.h5")
    stored = cramer.load(Path("r.h5"))
    assert stored.years.equals(years)
    assert stored["losses"].equals(result["losses"])
    assert stored.summary() == result.summary()
    result.report("r.html")
    assert "value_at_risk" in Path("r.html").read_text()
    assert result._repr_html_().startswith("<iframe")
    Path("mine.html").write_text("my own page")
    with pytest.raises(cramer.InputError):
        result.report("mine.html")
    with pytest.raises(KeyError, match="losses"):
        result["loses"]
    with pytest.raises(cramer.InputError, match="save_years"):
        _ = cramer.run(layers()).years


def test_threads_and_processes_give_the_same_bits():
    expected = [run_layers(seed) for seed in range(4)]
    with ThreadPoolExecutor(4) as threads:
        found = [list(threads.map(run_layers, range(4)))]
    for method in ("fork", "spawn"):
        with multiprocessing.get_context(method).Pool(2) as pool:
            found.append(pool.map_async(run_layers, range(4)).get(timeout=300))
            with pytest.raises(cramer.InputError):
                pool.apply_async(run_layers, (-1,)).get(timeout=300)
    for results in found:
        for result, same in zip(results, expected, strict=True):
            assert result["losses"].equals(same["losses"])
            assert result.years.equals(same.years)


def test_other_threads_go_on_and_ctrl_c_ends_an_endless_run(capsys):
    # The timer could never fire if the run held the interpreter's lock.
    threading.Timer(1.5, os.kill, (os.getpid(), signal.SIGINT)).start()
    start = time.monotonic()
    with pytest.raises(KeyboardInterrupt):
        cramer.run(layers(paths=1e12), progress=True)
    assert time.monotonic() - start > 1
    assert "cramer: " in capsys.readouterr().err
    assert cramer.run(layers()).failed_checks == 0


@pytest.mark.parametrize("imports", ["h5py, cramer", "cramer, h5py"])
def test_it_works_beside_h5py(imports):
    script = f"""import {imports}
result = cramer.run({layers()!r})
result.save("r.h5")
with h5py.File("r.h5") as file:
    assert file["tables/losses/estimate"][0] == cramer.load("r.h5")["losses"]["estimate"][0]
"""
    subprocess.run([sys.executable, "-c", script], check=True, timeout=300)


def test_the_guide_runs():
    guide = (Path(__file__).parents[2] / "docs" / "python.md").read_text()
    names = {}
    exec("".join(block.partition("```")[0] for block in guide.split("```python\n")[1:]), names)
    # The guide's claims are Lomax with shape 2.5 and scale 30, and 40 a year.
    assert names["ranking"].query("model == 'lomax'")["aic_above_best"].item() < 6
    exact = 40 * 20 * ((1 + 100 / 30) ** -1.5 - (1 + 200 / 30) ** -1.5)
    assert names["prices"].query("view == 'first' and quantity == 'mean'")["estimate"].item() == pytest.approx(
        exact, rel=0.3
    )
    assert names["capital"]["estimate"].item() > 0


def test_a_notebook_gets_one_output_of_progress_which_ends_empty(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "IPython", ipython := mock.Mock())
    monkeypatch.setattr(_progress, "_PATIENCE", 0)
    with _progress.ProgressLine(True) as line:
        line("simulating", 0.25, 1)
        line("simulating", 0.5, 2)
    ipython.display.display.assert_called_once()
    half, last = (call.args[0] for call in ipython.display.display.return_value.update.call_args_list)
    assert "50%" in half["text/plain"]
    assert last == {"text/plain": ""}
    assert capsys.readouterr().err == ""

    monkeypatch.setattr("multiprocessing.parent_process", mock.Mock())
    _progress.ProgressLine(True)("simulating", 0.25, 1)
    assert "25%" in capsys.readouterr().err
