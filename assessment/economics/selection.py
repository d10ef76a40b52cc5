"""Logistic selection by age, for any mesh size."""

from collections.abc import Iterator, Sequence

import numpy as np

from assessment.economics.growth import Array, age_at_length, length_at_age
from assessment.economics.settings import EconomicsSettings, Growth, Selection
from schemas import Notice, Problem


def selection_at_age(ages: Array, l50_mm: float, l75_mm: float, growth: Growth) -> Array:
    """Equation 6: the logistic curve that is 1/2 at the age of L50 and 3/4 at that of L75.

    >>> growth = Growth(l_inf_mm=40, k=np.log(2))
    >>> selection_at_age(np.arange(4.0), 20, 30, growth).round(3).tolist()
    [0.25, 0.5, 0.75, 0.9]
    """
    t50, t75 = age_at_length([l50_mm, l75_mm], growth)
    return np.exp(-np.logaddexp(0, np.log(3) * (t50 - ages) / (t75 - t50)))


def retention_lengths(mesh_mm: float, known: Sequence[Selection]) -> tuple[float, float]:
    """L50 and L75: interpolated between the known meshes, and in proportion to mesh beyond them.

    >>> retention_lengths(60, [Selection(mesh_mm=40, l50_mm=18, l75_mm=20)])
    (27.0, 30.0)
    """
    meshes, l50, l75 = np.array(sorted((s.mesh_mm, s.l50_mm, s.l75_mm) for s in known)).T
    beyond = mesh_mm / np.clip(mesh_mm, meshes[0], meshes[-1])
    return (
        float(beyond * np.interp(mesh_mm, meshes, l50)),
        float(beyond * np.interp(mesh_mm, meshes, l75)),
    )


def meshes_in_use(settings: EconomicsSettings) -> dict[float, str]:
    """Each mesh size that the settings name, smallest first, with the setting that names it."""
    named = {s.mesh_mm: f"scenarios[{s.name}].mesh_mm" for s in settings.scenarios if s.mesh_mm}
    named[settings.present_mesh_mm] = "mesh_mm"
    named |= {s.mesh_mm: f"selection[{s.mesh_mm:g} mm]" for s in settings.selection}
    return {mesh: f"economics.{named[mesh]}" for mesh in sorted(named)}


def selection_problems(settings: EconomicsSettings, growth: Growth) -> Iterator[Problem]:
    """Meshes that select at a length that no animal reaches."""
    for mesh, place in meshes_in_use(settings).items():
        l50, l75 = retention_lengths(mesh, settings.selection)
        name, length = ("L50", l50) if l50 >= growth.l_inf_mm else ("L75", l75)
        if length >= growth.l_inf_mm:
            yield Problem(
                f"{name} of the {mesh:g} mm mesh is {length:.4g} mm, at or above L-infinity "
                f"({growth.l_inf_mm:.4g} mm), so no age reaches it.",
                "Correct the selection or the growth curve; both must use the same kind of length.",
                column=place,
            )


def selection_notices(settings: EconomicsSettings, growth: Growth) -> Iterator[Notice]:
    """Meshes whose selection was not given, or looks like a slip."""
    smallest, before = float(length_at_age(settings.first_age, growth)), 0.0
    for mesh, place in meshes_in_use(settings).items():
        l50, l75 = retention_lengths(mesh, settings.selection)
        if l75 < smallest / 2:
            why = f"L75 is {l75:.3g} mm, but the recruits are {smallest:.3g} mm. Are both in mm?"
            yield Notice("warning", "Selection looks wrong", place, why)
        if l50 < before:
            why = f"L50 is {l50:.3g} mm, below that of a smaller mesh ({before:.3g} mm)."
            yield Notice("warning", "Selection looks wrong", place, why)
        before = l50
        if all(mesh != known.mesh_mm for known in settings.selection):
            why = f"L50 {l50:.3g} mm and L75 {l75:.3g} mm are inferred from the given meshes."
            yield Notice("assumed", "Selection not given", f"{place} = {mesh:g}", why)
