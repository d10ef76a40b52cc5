"""Simulated surveys of a known stock. This is the part that runs in parallel."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from survey.planning.allocation import allocate, in_proportion
from survey.planning.ground import Ground
from survey.planning.placing import Placer, random_order
from survey.planning.settings import PlanSettings


class Design(NamedTuple):
    """A way to survey."""

    stations: int
    allocation: str
    placing: str


@dataclass(frozen=True)
class World:
    """All that a worker needs: the ground, each cell's true density, and the strata's bounds."""

    ground: Ground
    density: np.ndarray
    area: np.ndarray
    minimum: np.ndarray
    maximum: np.ndarray
    settings: PlanSettings
    seed: int

    @property
    def biomass(self) -> float:
        """The true biomass: each stratum's area times the mean density of its open ground."""
        cells = self.ground.cells.table
        sums = (
            cells.assign(mass=cells["share"] * self.density)
            .groupby("stratum")[["mass", "share"]]
            .sum()
        )
        return float(self.area @ (sums["mass"] / sums["share"])[self.ground.strata["stratum"]])


def run_surveys(world: World, design: Design, replicates: range) -> np.ndarray:
    """Rows of estimated biomass and variance. Each replicate has a random stream of its own."""
    placer = world.ground.placer(world.settings.packing)
    rows = []
    for replicate in replicates:
        rng = np.random.default_rng([world.seed, design.stations, replicate])
        counts = _allocation(world, placer, design, rng)
        mean, variance = _survey(world, placer, counts, design.placing, rng)
        rows.append((world.area @ mean, world.area**2 @ (variance / counts)))
    return np.array(rows)


def _allocation(
    world: World, placer: Placer, design: Design, rng: np.random.Generator
) -> np.ndarray:
    """An optimal allocation is learnt from simulated earlier surveys, never from the truth."""
    frame = (world.area, world.minimum, world.maximum)
    counts = in_proportion(design.stations, *frame)
    if design.allocation == "proportional":
        return counts
    ages = np.arange(world.settings.trials.pilot_surveys)
    pilots = [_survey(world, placer, counts, "random", rng)[1] for _ in ages]
    variance = np.average(pilots, axis=0, weights=(1 - world.settings.smoothing) ** ages)
    return allocate(design.stations, world.area**2 * variance, *frame)


def _survey(
    world: World, placer: Placer, counts: np.ndarray, placing: str, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Each stratum's mean and variance of haul densities."""
    if placing == "buffered":
        cells = np.array(placer.place(counts, rng).cells)
    else:
        strata = zip(placer.members, counts, strict=True)
        cells = np.concatenate([random_order(own, placer.share, rng)[:n] for own, n in strata])
    noise = world.settings.trials.haul_cv**2
    caught = world.density[cells] * (rng.gamma(1 / noise, noise, len(cells)) if noise else 1)
    stratum = placer.owner[cells]
    mean = np.bincount(stratum, caught) / counts
    return mean, np.bincount(stratum, (caught - mean[stratum]) ** 2) / (counts - 1)
