"""The yucca field by Gillespie's direct method, compiled with Numba."""

import numpy as np
from numba import njit
from numpy.typing import NDArray
from yucca import ALPHA, DAYS, KAPPA, LAMBDA, MU, OMEGA, PHI, PSI, R0, SIGMA, C, G, H, plants

Array = NDArray[np.float64]


@njit
def update(rates: Array, sums: Array, plant: int, a: float, n: float) -> float:
    """Recomputes one plant's four hazards, and returns the change in their sum."""
    growth = a * (R0 + KAPPA * np.log10(a + 1.0))
    rates[plant, 0] = ALPHA + max(growth, 0.0)
    rates[plant, 1] = max(-growth, 0.0) + LAMBDA * a * n / (H + a)
    rates[plant, 2] = MU * n / (1.0 + SIGMA * a)
    rates[plant, 3] = PSI + OMEGA * n / (1.0 + C * n)
    before = sums[plant]
    sums[plant] = rates[plant, 0] + rates[plant, 1] + rates[plant, 2] + rates[plant, 3]
    return sums[plant] - before


@njit
def pick(weights: Array, mark: float) -> tuple[int, float]:
    for index in range(len(weights) - 1):
        if mark < weights[index]:
            return index, mark
        mark -= weights[index]
    return len(weights) - 1, mark


@njit
def simulate(start: Array, kernel: Array, rng: np.random.Generator) -> Array:
    count = len(start)
    aphids, ladybugs = start.copy(), np.zeros(count)
    rates, sums, weights = np.zeros((count, 4)), np.zeros(count), np.full(count + 1, G)
    daily = np.zeros((DAYS + 1, 2))
    time, day, total = 0.0, 0, 0.0
    for plant in range(count):
        total += update(rates, sums, plant, aphids[plant], 0.0)
    while True:
        time += rng.standard_exponential() / total
        while day <= time:
            daily[day, 0], daily[day, 1] = aphids.sum(), ladybugs.sum()
            day += 1
            if day > DAYS:
                return daily
        plant, mark = pick(sums, rng.random() * total)
        if mark < rates[plant, 0]:
            aphids[plant] += 1
        elif mark < rates[plant, 0] + rates[plant, 1]:
            aphids[plant] -= 1
        elif mark < rates[plant, 0] + rates[plant, 1] + rates[plant, 2]:
            ladybugs[plant] -= 1
            for to in range(count):
                weights[to] = PHI * ladybugs[to] / (1.0 + C * ladybugs[to]) * kernel[plant, to]
            to, _ = pick(weights, rng.random() * weights.sum())
            if to < count:
                ladybugs[to] += 1
                total += update(rates, sums, to, aphids[to], ladybugs[to])
        else:
            ladybugs[plant] += 1
        total += update(rates, sums, plant, aphids[plant], ladybugs[plant])


START, KERNEL = plants()


def run(seed: int) -> Array:
    return simulate(START, KERNEL, np.random.default_rng(seed))
