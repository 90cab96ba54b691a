"""The layer of speed/layers.cpp in vectorised NumPy. Prints the years simulated and the seconds taken."""

import time

import numpy as np


def layer_losses(random: np.random.Generator, years: int) -> "np.typing.NDArray[np.float64]":
    counts = random.poisson(50, years)
    claims = random.lognormal(11, 1.5, counts.sum())
    np.clip(claims - 1e6, 0, 4e6, out=claims)
    # reduceat needs no empty year, and Poisson(50) has one in 1e21.
    return np.add.reduceat(claims, np.cumsum(counts) - counts)


def main() -> None:
    random = np.random.default_rng(1)
    start = time.perf_counter()
    # Batches that fit the cache are the fastest.
    losses = np.concatenate([layer_losses(random, 1000) for _ in range(300)])
    np.quantile(losses, [0.99, 0.995])
    print(losses.size, time.perf_counter() - start)


if __name__ == "__main__":
    main()
