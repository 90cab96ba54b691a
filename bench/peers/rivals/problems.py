"""The two problems, their references, and the precision that every tool must reach."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

# Of each figure: the standard error of a simulation, or the error of a lattice.
PRECISION = 0.005


class Figure(NamedTuple):
    view: str
    quantity: Literal["mean", "value_at_risk", "tail_value_at_risk"] = "mean"


Figures = dict[Figure, float]


class Lognormal(NamedTuple):
    meanlog: float
    sdlog: float

    @property
    def mean(self) -> float:
        return math.exp(self.meanlog + self.sdlog**2 / 2)

    def survival(self, loss: float) -> float:
        return math.erfc((math.log(loss) - self.meanlog) / (self.sdlog * math.sqrt(2))) / 2


class Lomax(NamedTuple):
    shape: float
    scale: float

    @property
    def mean(self) -> float:
        return self.scale / (self.shape - 1)

    def survival(self, loss: float) -> float:
        return math.pow(1 + loss / self.scale, -self.shape)


class Line(NamedTuple):
    name: str
    claims: float  # the Poisson mean
    severity: Lognormal | Lomax


class Layer(NamedTuple):
    name: str
    attachment: float
    limit: float
    reinstatements: float = math.inf

    @property
    def aggregate_limit(self) -> float:
        return (self.reinstatements + 1) * self.limit


@dataclass(frozen=True)
class Problem:
    name: str
    lines: tuple[Line, ...]
    layers: tuple[Layer, ...]
    quota_share: float  # ceded from what the layers leave
    level: float  # of VaR and TVaR
    years: int
    references: Figures

    def net_mean(self, layer_means: Figures) -> float:
        """Means add, so a lattice gives this one without the joint law that the net's VaR needs."""
        gross = sum(line.claims * line.severity.mean for line in self.lines)
        return (1 - self.quota_share) * (gross - sum(layer_means[Figure(layer.name)] for layer in self.layers))


LAYER = Problem(
    name="layer",
    lines=(Line("claims", 50, Lognormal(11, 1.5)),),
    layers=(Layer("layer", 1e6, 4e6),),
    quota_share=0,
    level=0.99,
    # The VaR needs the most: p (1 - p) / (density * VaR * PRECISION)² is 180,900.
    years=181_000,
    references={
        Figure("layer"): 1462139.81,
        Figure("layer", "value_at_risk"): 7571235.21,
        Figure("layer", "tail_value_at_risk"): 8841406.74,
    },
)

PROGRAMME = Problem(
    name="programme",
    lines=(
        Line("motor", 30, Lognormal(10.5, 1.3)),
        Line("fire", 15, Lomax(2.6, 3e5)),
        Line("liability", 5, Lognormal(11.5, 1.5)),
    ),
    layers=(Layer("first", 5e5, 5e5, 5), Layer("second", 1e6, 2e6, 2), Layer("third", 3e6, 7e6, 1)),
    quota_share=0.3,
    level=0.995,
    # The third layer's mean needs the most: its coefficient of variation is 4.63, and (4.63 / PRECISION)² is 858,000.
    years=860_000,
    references={
        # From cramer's lattice; the net mean follows from these three.
        Figure("first"): 712681.0,
        Figure("second"): 565451.6,
        Figure("third"): 191379.2,
        Figure("net"): 3779698.0,
        # No lattice gives this: 1e8 years of cramer, with a standard error of 0.02%.
        Figure("net", "value_at_risk"): 6584178.0,
    },
)
