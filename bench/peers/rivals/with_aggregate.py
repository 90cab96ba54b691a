"""aggregate, by FFT. It has one aggregate cover for all layers together, so it cannot give the net's VaR."""

import math
from typing import Any

from aggregate import build

from .problems import LAYER, PROGRAMME, Figure, Figures, Layer, Lognormal, Lomax, Problem


def in_scipy(law: Lognormal | Lomax) -> tuple[float, str, float]:
    """The scale, the name and the shape."""
    if isinstance(law, Lognormal):
        return math.exp(law.meanlog), "lognorm", law.sdlog
    return law.scale, "lomax", law.shape


def by_fft(problem: Problem, terms: Layer, steps: int, log2: int) -> Any:
    """`steps` across the layer and 2^`log2` in all: callers give the least powers of two that meet the precision."""
    # An exposure clause counts only the claims that reach the layer, and spends no lattice below it.
    rows = [(claims * law.survival(terms.attachment), *in_scipy(law)) for _, claims, law in problem.lines]
    hits, scales, names, shapes = (f"[{' '.join(map(str, column))}]" for column in zip(*rows, strict=True))
    program = f"agg Ceded {hits} claims {terms.limit} xs {terms.attachment} sev {scales} * {names} {shapes} poisson"
    if math.isfinite(terms.aggregate_limit):
        program += f" aggregate ceded to {terms.aggregate_limit} xs 0"
    return build(program, bs=terms.limit / steps, log2=log2)


def layer() -> Figures:
    (terms,) = LAYER.layers
    losses = by_fft(LAYER, terms, steps=64, log2=8)
    return {
        Figure(terms.name): float(losses.est_m),
        Figure(terms.name, "value_at_risk"): float(losses.q(LAYER.level)),
        Figure(terms.name, "tail_value_at_risk"): float(losses.tvar(LAYER.level)),
    }


def programme() -> Figures:
    means = {Figure(terms.name): float(by_fft(PROGRAMME, terms, steps=16, log2=7).est_m) for terms in PROGRAMME.layers}
    return {**means, Figure("net"): PROGRAMME.net_mean(means)}
