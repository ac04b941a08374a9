"""The yucca field as a Mesa event model: each plant keeps one event in the simulator's queue."""

import math
from typing import Any

import mesa
import numpy as np
from mesa.experimental.devs import DEVSimulator
from numpy.typing import NDArray
from yucca import ALPHA, DAYS, KAPPA, LAMBDA, MU, OMEGA, PHI, PSI, R0, SIGMA, C, G, H, plants

START, KERNEL = plants()


class Plant(mesa.Agent):
    def __init__(self, model: "Field", site: int) -> None:
        super().__init__(model)
        self.site, self.aphids, self.ladybugs = site, int(START[site]), 0
        self.event: Any = None
        self.schedule()

    def schedule(self) -> None:
        a, n = self.aphids, self.ladybugs
        growth = a * (R0 + KAPPA * math.log10(a + 1))
        self.births = ALPHA + max(growth, 0)
        self.deaths = self.births + max(-growth, 0) + LAMBDA * a * n / (H + a)
        self.take_offs = self.deaths + MU * n / (1 + SIGMA * a)
        self.total = self.take_offs + PSI + OMEGA * n / (1 + C * n)
        wait = self.random.expovariate(self.total)
        self.event = self.model.simulator.schedule_event_relative(self.act, wait)

    def add_ladybugs(self, change: int) -> None:
        self.ladybugs += change
        self.model.pulls[self.site] = PHI * self.ladybugs / (1 + C * self.ladybugs)

    def act(self) -> None:
        mark = self.random.random() * self.total
        if mark < self.deaths:
            self.aphids += 1 if mark < self.births else -1
        elif mark < self.take_offs:
            self.fly()
        else:
            self.add_ladybugs(1)
        self.schedule()

    def fly(self) -> None:
        self.add_ladybugs(-1)
        weights = (self.model.pulls * KERNEL[self.site]).cumsum()
        site = weights.searchsorted(self.random.random() * (weights[-1] + G), side="right")
        if site < len(weights):
            plant = self.model.plants[site]
            plant.add_ladybugs(1)
            if plant is not self:
                plant.event.cancel()
                plant.schedule()


class Field(mesa.Model):
    def __init__(self, seed: int) -> None:
        super().__init__(seed=seed)
        self.simulator = DEVSimulator()
        self.simulator.setup(self)
        self.pulls = np.zeros(len(START))
        self.plants = [Plant(self, site) for site in range(len(START))]


def run(seed: int) -> NDArray[np.float64]:
    field, daily = Field(seed), []
    for day in range(DAYS + 1):
        field.simulator.run_until(day)
        daily.append(np.sum([(plant.aphids, plant.ladybugs) for plant in field.plants], axis=0))
    return np.array(daily, dtype=float)
