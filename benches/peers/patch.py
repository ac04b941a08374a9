"""scenarios/patch.toml as a reaction network.

Reaction simulators have no hazard that rises between events, so h is a species that counts in
steps of 0.0001. That adds about 3% to a run's events, and some noise that the patch does not have.
"""

import tomllib
from pathlib import Path

SCENARIO = Path(__file__).parents[2] / "scenarios/patch.toml"
KEYS = tomllib.loads(SCENARIO.read_text(encoding="utf-8"))
APHIDS, ANTS, LADYBUGS = KEYS["aphids"], KEYS["ants"], KEYS["ladybugs"]
STEP = 1e-4

DAYS = KEYS["run"]["duration"]
INTERVALS = round(DAYS / KEYS["run"]["sample_every"])
START = {"X": APHIDS["initial"], "Y": ANTS["initial"], "Z": LADYBUGS["initial"], "H": 0}
VALUES = {
    "r1": APHIDS["growth"],
    "a12": APHIDS["ant_benefit"],
    "e1": APHIDS["ant_half_saturation"],
    "r2": ANTS["growth"],
    "d2": ANTS["crowding"],
    "a21": ANTS["aphid_benefit"],
    "e2": ANTS["aphid_half_saturation"],
    "k": LADYBUGS["ant_interference"],
    "hstep": STEP,
    "rise": APHIDS["crowding"] / STEP,
    "tiny": 1e-12,
}
# The rate, the species that changes, and by how much. ν = p = 1 and b = 0 are written in.
REACTIONS = [
    ("X * (r1 + a12 * Y / (e1 + Y))", "X", 1),
    ("X * (hstep * H + Z / (tiny + X + Z))", "X", -1),
    ("Y * (r2 + a21 * X / (e2 + X))", "Y", 1),
    ("d2 * Y * Y", "Y", -1),
    ("rise * X", "H", 1),
    ("Z * (Z / (tiny + X + Z) + k * Y)", "Z", -1),
]
