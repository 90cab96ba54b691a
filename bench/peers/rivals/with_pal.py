"""PAL, the Proteus Actuarial Library, which only simulates."""

import numpy as np
from pal import FreqSevSims, FrequencySeverityModel, StochasticScalar, set_random_seed
from pal.contracts import XoL
from pal.distributions import GPD, LogNormal, Poisson, Uniform

from .problems import LAYER, PROGRAMME, Figure, Figures, Layer, Lognormal, Lomax

# Years at a time: small arrays stay in the cache, which is faster than all years at once.
BATCH = 10_000


def severity(law: Lognormal | Lomax) -> LogNormal | GPD:
    if isinstance(law, Lognormal):
        return LogNormal(law.meanlog, law.sdlog)
    return GPD(1 / law.shape, law.scale / law.shape, 0)


def recoveries(terms: Layer, claims: FreqSevSims) -> StochasticScalar:
    contract = XoL(terms.name, terms.limit, terms.attachment, premium=0, aggregate_limit=terms.aggregate_limit)
    return contract.apply(claims).recoveries.aggregate()


def layer() -> Figures:
    set_random_seed(1)
    (line,), (terms,) = LAYER.lines, LAYER.layers
    # Only claims that reach the layer are drawn, as in the other simulators.
    reach = line.severity.survival(terms.attachment)
    ranks = FrequencySeverityModel(Poisson(line.claims * reach), Uniform(1 - reach, 1)).generate(LAYER.years)
    sizes = StochasticScalar(severity(line.severity).invcdf(StochasticScalar(ranks.values)))
    losses = recoveries(terms, FreqSevSims(ranks.sim_index, sizes.values, LAYER.years))
    return {
        Figure(terms.name): float(losses.mean()),
        Figure(terms.name, "value_at_risk"): float(losses.percentile(100 * LAYER.level)),
        Figure(terms.name, "tail_value_at_risk"): float(losses.tvar(100 * LAYER.level)),
    }


def programme() -> Figures:
    set_random_seed(1)
    models = [FrequencySeverityModel(Poisson(line.claims), severity(line.severity)) for line in PROGRAMME.lines]
    lowest = min(terms.attachment for terms in PROGRAMME.layers)
    gross = np.zeros(PROGRAMME.years)
    years, sizes = [], []
    for start in range(0, PROGRAMME.years, BATCH):
        for model in models:
            claims = model.generate(min(BATCH, PROGRAMME.years - start))
            gross[start : start + BATCH] += claims.aggregate().values
            # The layers need only the one claim in twenty that reaches them.
            large = np.flatnonzero(claims.values > lowest)
            years.append(start + claims.sim_index[large])
            sizes.append(claims.values[large])
    pooled = FreqSevSims(np.concatenate(years), np.concatenate(sizes), PROGRAMME.years)
    ceded = {terms.name: recoveries(terms, pooled) for terms in PROGRAMME.layers}
    net = StochasticScalar((1 - PROGRAMME.quota_share) * (gross - sum(losses.values for losses in ceded.values())))
    return {
        **{Figure(name): float(losses.mean()) for name, losses in ceded.items()},
        Figure("net"): float(net.mean()),
        Figure("net", "value_at_risk"): float(net.percentile(100 * PROGRAMME.level)),
    }
