"""Plain loops over years and claims, compiled by Numba."""

import math
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from numpy.typing import NDArray

from .problems import LAYER, PROGRAMME, Figure, Figures, Lomax

Array = NDArray[np.float64]


def layer_years(
    random: np.random.Generator, years: int, hits: float, meanlog: float, sdlog: float, attachment: float, limit: float
) -> Array:
    start = (math.log(attachment) - meanlog) / sdlog
    losses = np.zeros(years)
    for year in range(years):
        for _ in range(random.poisson(hits)):
            # Marsaglia's rejection from the normal tail, so that only claims that reach the layer are drawn.
            while True:
                normal = math.sqrt(start * start + 2 * random.standard_exponential())
                if random.random() * normal < start:
                    break
            losses[year] += min(math.exp(meanlog + sdlog * normal) - attachment, limit)
    return losses


def programme_years(random: np.random.Generator, years: int, lines: Array, layers: Array) -> tuple[Array, Array]:
    """Each layer's mean, and each year's loss net of the layers."""
    totals, ceded, net = np.zeros(len(layers)), np.zeros(len(layers)), np.empty(years)
    lowest = layers[:, 0].min()
    for year in range(years):
        kept = 0.0
        ceded[:] = 0
        for i in range(len(lines)):
            claims, is_lomax, a, b = lines[i, 0], lines[i, 1], lines[i, 2], lines[i, 3]
            for _ in range(random.poisson(claims)):
                if is_lomax:
                    loss = b * (math.exp(random.standard_exponential() / a) - 1)
                else:
                    loss = math.exp(a + b * random.standard_normal())
                kept += loss
                if loss > lowest:
                    for k in range(len(layers)):
                        ceded[k] += min(max(loss - layers[k, 0], 0.0), layers[k, 1])
        for k in range(len(layers)):
            paid = min(ceded[k], layers[k, 2])
            totals[k] += paid
            kept -= paid
        net[year] = kept
    return totals / years, net


# Typed by hand, so that mypy says the same with and without Numba installed.
jit: Any = numba.njit
compiled_layer: Callable[..., Array] = jit(layer_years, fastmath=True)
compiled_programme: Callable[..., tuple[Array, Array]] = jit(programme_years, fastmath=True)


def layer(years: int = LAYER.years) -> Figures:
    (line,), (terms,) = LAYER.lines, LAYER.layers
    hits = line.claims * line.severity.survival(terms.attachment)
    meanlog, sdlog = line.severity
    losses = compiled_layer(np.random.default_rng(1), years, hits, meanlog, sdlog, terms.attachment, terms.limit)
    value_at_risk = float(np.quantile(losses, LAYER.level))
    return {
        Figure(terms.name): float(losses.mean()),
        Figure(terms.name, "value_at_risk"): value_at_risk,
        Figure(terms.name, "tail_value_at_risk"): float(losses[losses > value_at_risk].mean()),
    }


def programme(years: int = PROGRAMME.years) -> Figures:
    lines = np.array([(claims, isinstance(law, Lomax), *law) for _, claims, law in PROGRAMME.lines])
    layers = np.array([(terms.attachment, terms.limit, terms.aggregate_limit) for terms in PROGRAMME.layers])
    means, net = compiled_programme(np.random.default_rng(1), years, lines, layers)
    net *= 1 - PROGRAMME.quota_share
    return {
        **{Figure(terms.name): float(mean) for terms, mean in zip(PROGRAMME.layers, means, strict=True)},
        Figure("net"): float(net.mean()),
        Figure("net", "value_at_risk"): float(np.quantile(net, PROGRAMME.level)),
    }
