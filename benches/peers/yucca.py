"""The values of scenarios/yucca.toml, under the thesis's symbols."""

import tomllib
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

SCENARIOS = Path(__file__).parents[2] / "scenarios"
KEYS = tomllib.loads((SCENARIOS / "yucca.toml").read_text(encoding="utf-8"))
APHIDS, LADYBUGS = KEYS["aphids"], KEYS["ladybugs"]
FEEDING, FLIGHT = LADYBUGS["feeding"], LADYBUGS["flight"]

DAYS = KEYS["run"]["duration"]
ALPHA, R0, KAPPA = float(APHIDS["immigration"]), APHIDS["growth"], -APHIDS["crowding"]
PSI, OMEGA = LADYBUGS["immigration"], float(LADYBUGS["attracted_immigration"])
LAMBDA, H = float(FEEDING["max_rate"]), float(FEEDING["half_saturation"])
MU, SIGMA, PHI = FLIGHT["take_off"], FLIGHT["retention"], FLIGHT["attraction"]
C, G = FLIGHT["attraction_saturation"], FLIGHT["leave_weight"]


def plants() -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The starting aphids, and exp(−(δ + ε) d) between every two plants."""
    x, y, aphids = np.loadtxt(SCENARIOS / KEYS["plants"]["file"], delimiter=",", skiprows=1).T
    distance = np.hypot(x[:, None] - x, y[:, None] - y)
    decay = FLIGHT["distance_decay"] + FLIGHT["attraction_decay"]
    return aphids.copy(), np.exp(-decay * distance)
