"""GEMAct, by FFT.

The net's VaR is left out. Only its simulation of a LayerTower could give it, and that loops over the years in Python:
minutes for each repetition at this precision.
"""

import math
from typing import Any

import numpy as np
import twiggy
from gemact import Frequency, Layer, LossModel, PolicyStructure, Severity

from .problems import LAYER, PROGRAMME, Figure, Figures

# GEMAct logs every step, and writing that out should not count against it.
twiggy.emitters.clear()

# Steps across a layer: the least power of two that meets the precision.
LAYER_STEPS = 64
PROGRAMME_STEPS = 16


def by_fft(frequency: Any, severity: Any, layers: list[Any], steps: int) -> Any:
    return LossModel(
        frequency=frequency,
        severity=severity,
        policystructure=PolicyStructure(layers),
        aggr_loss_dist_method="fft",
        sev_discr_method="massdispersal",  # faster than the default, local moments, even on a finer lattice
        n_sev_discr_nodes=steps + 1,
        n_aggr_dist_nodes=256,  # the fewest that it accepts
    )


def layer() -> Figures:
    (line,), (terms,) = LAYER.lines, LAYER.layers
    meanlog, sdlog = line.severity
    model = by_fft(
        Frequency("poisson", {"mu": line.claims}),
        Severity("lognormal", {"scale": math.exp(meanlog), "shape": sdlog}),
        [Layer(cover=terms.limit, deductible=terms.attachment)],
        LAYER_STEPS,
    )
    mean, value_at_risk = float(model.mean()), float(model.ppf(LAYER.level))
    # GEMAct has no TVaR, but it follows from the limited expected value.
    excess = mean - model.dist[0].lev(value_at_risk).item()
    return {
        Figure(terms.name): mean,
        Figure(terms.name, "value_at_risk"): value_at_risk,
        Figure(terms.name, "tail_value_at_risk"): value_at_risk + excess / (1 - LAYER.level),
    }


def pooled_lines() -> tuple[Any, Any]:
    """A model has one severity and there is no mixture, so the lines are pooled in a piecewise linear law."""
    claims = sum(line.claims for line in PROGRAMME.lines)
    knots = np.geomspace(1e4, 3e8, 300)
    above = [sum(line.claims * line.severity.survival(knot) for line in PROGRAMME.lines) for knot in knots[:-1]]
    law = {"points": np.append(0, knots), "cumprobs": 1 - np.array([claims, *above, 0]) / claims}
    return Frequency("poisson", {"mu": claims}), Severity("pwl", law)


def programme() -> Figures:
    layers = [Layer(cover=t.limit, deductible=t.attachment, aggr_cover=t.aggregate_limit) for t in PROGRAMME.layers]
    model = by_fft(*pooled_lines(), layers, PROGRAMME_STEPS)
    means = {Figure(terms.name): float(model.mean(idx=i)) for i, terms in enumerate(PROGRAMME.layers)}
    return {**means, Figure("net"): PROGRAMME.net_mean(means)}
