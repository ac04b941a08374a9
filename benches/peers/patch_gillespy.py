"""The patch in GillesPy2's C++ solver."""

import gillespy2
import numpy as np
from numpy.typing import NDArray
from patch import DAYS, INTERVALS, REACTIONS, START, VALUES

MODEL = gillespy2.Model(name="patch")
MODEL.add_species([gillespy2.Species(name, count) for name, count in START.items()])
MODEL.add_parameter([gillespy2.Parameter(name, value) for name, value in VALUES.items()])
for index, (rate, species, change) in enumerate(REACTIONS):
    side = {"products" if change > 0 else "reactants": {species: 1}}
    MODEL.add_reaction(gillespy2.Reaction(f"reaction{index}", propensity_function=rate, **side))
MODEL.timespan(np.linspace(0, DAYS, INTERVALS + 1))
SOLVER = gillespy2.SSACSolver(model=MODEL)


def run_many(runs: int) -> list[NDArray[np.float64]]:
    """One call, as its users would make, starts its solver once."""
    results = SOLVER.run(number_of_trajectories=runs, seed=1)
    return [np.column_stack([result[species] for species in "XYZ"]) for result in results]
