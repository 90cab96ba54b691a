import math

import numpy as np
import pytest

import cramer

SCENARIO = """
study = "layers"
line = { frequency = { family = "poisson", mean = 2 }, severity = { family = "exponential", mean = 3 } }
layer = { name = "first", attachment = 3 }
simulation.paths = 2e4
"""


def test_a_sweep_gives_the_programs_bits_and_the_true_difference(tmp_path, assert_same_bits):
    (tmp_path / "a.toml").write_text(SCENARIO)
    result = cramer.run("a.toml", sweep={"layer.first.attachment": np.array([3, 6])})
    assert_same_bits(result, "a.toml", "--sweep", "layer.first.attachment=3,6")
    change = result["differences"].query("subject == 'first' and quantity == 'mean'").iloc[0]
    assert abs(change["estimate"] - 6 * (math.exp(-2) - math.exp(-1))) < 4 * change["std_error"]
    assert "Side by side" in result.summary()
    assert "tail_value_at_risk" in result.summary(full=True)


def test_frames_can_be_swept():
    losses = -np.log(np.linspace(0.005, 0.995, 100))
    scenario = {"study": "severity", "data": {"frame": {"loss": losses}}, "severity": {"models": "exponential"}}
    result = cramer.run(scenario, sweep={"data.frame": [{"loss": losses}, {"loss": 3 * losses}]})
    means = result["estimates"].query("quantity == 'mean'")["estimate"]
    assert means.tolist() == pytest.approx([losses.mean(), 3 * losses.mean()])


@pytest.mark.parametrize("values", [5, "5,6", [5], []])
def test_a_sweep_needs_several_values(tmp_path, values):
    (tmp_path / "a.toml").write_text(SCENARIO)
    with pytest.raises(cramer.InputError, match="two"):
        cramer.run("a.toml", sweep={"layer.first.limit": values})
