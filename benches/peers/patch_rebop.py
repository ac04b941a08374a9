"""The patch in rebop."""

import numpy as np
import rebop
from numpy.typing import NDArray
from patch import DAYS, INTERVALS, REACTIONS, START, VALUES

MODEL = rebop.Gillespie()
for rate, species, change in REACTIONS:
    MODEL.add_reaction(rate, [species] * (change < 0), [species] * (change > 0))


def run(seed: int) -> NDArray[np.float64]:
    result = MODEL.run(START, DAYS, INTERVALS, params=VALUES, rng=seed)
    return np.column_stack([result[species] for species in "XYZ"]).astype(float)
