"""cramer, through its Python package."""

import math
from typing import Any

import cramer

from .problems import LAYER, PROGRAMME, Figures, Lognormal, Problem


def scenario(problem: Problem, ground_up: bool) -> dict[str, Any]:
    lines = [
        {
            "name": name,
            "frequency": {"family": "poisson", "mean": claims},
            "severity": {"family": "lognormal" if isinstance(law, Lognormal) else "lomax", **law._asdict()},
        }
        for name, claims, law in problem.lines
    ]
    layers = [{key: value for key, value in terms._asdict().items() if value != math.inf} for terms in problem.layers]
    if problem.quota_share:
        layers.append({"name": "quota", "share": problem.quota_share, "stage": 2})
    return {
        "study": "layers",
        "simulation": {"paths": problem.years, "check": False},
        "risk": {"levels": [problem.level], "ground_up": ground_up},
        "line": lines,
        "layer": layers,
    }


def solve(problem: Problem, ground_up: bool) -> Figures:
    losses = cramer.run(scenario(problem, ground_up), threads=1, progress=False)["losses"]
    # Only one level is asked for, so the view and the quantity pick a row.
    estimates = dict(zip(zip(losses["view"], losses["quantity"], strict=True), losses["estimate"], strict=True))
    return {figure: float(estimates[figure]) for figure in problem.references}


def layer() -> Figures:
    return solve(LAYER, ground_up=False)


def programme() -> Figures:
    return solve(PROGRAMME, ground_up=True)
