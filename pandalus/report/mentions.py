"""The species that a notice speaks of: their names, and how much they matter to the reader."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from pandalus.report.species import MOST_SHOWN, UNNAMED, ranked_species, shown_species

if TYPE_CHECKING:
    from pandalus.project.results import Results


@dataclass(frozen=True)
class Mentions:
    """``names`` has each species' name or else its code, by code, the most important first.

    The ``lesser`` species are those whose results are not shown.

    >>> known = Mentions({"7": "cod", "8": "8"}, lesser={"8"})
    >>> known.named("2012, species 7"), known.is_lesser("2012, species 8")
    ('2012, cod', True)
    """

    names: Mapping[str, str]
    lesser: Collection[str] = ()

    def codes(self, where: str, why: str = "") -> list[str]:
        """The species in a notice's place, or else the one in its reason."""
        if run := self._run.search(where):
            return self._code.findall(run[1])
        return self._quoted.findall(why)[:1]

    def named(self, text: str) -> str:
        """A place or a reason with names for codes. A setting that it quotes keeps its code."""
        if self.names == {UNNAMED: UNNAMED}:
            return re.sub(rf", species {UNNAMED}(?=$|[,)])", "", text)
        text = self._run.sub(lambda run: ", ".join(self.labels(self._code.findall(run[1]))), text)
        return self._quoted.sub(lambda code: f"of '{self.names[code[1]]}'", text)

    def labels(self, codes: Sequence[str]) -> list[str]:
        """Names for a list. One that opens with a bare number says that it is a species."""
        names = [self.names[code] for code in codes]
        return [f"species {names[0]}", *names[1:]] if names and names[0].isdecimal() else names

    def in_order(self, codes: Collection[str]) -> list[str]:
        """Some species, each once, the most important first."""
        return sorted(set(codes), key=self._ranks.__getitem__)

    def rank(self, where: str, why: str = "") -> int:
        """The place of a notice's foremost species. A notice of none comes before them all."""
        return min((self._ranks[code] for code in self.codes(where, why)), default=-1)

    def is_lesser(self, where: str, why: str = "") -> bool:
        """Whether a notice is of lesser species alone. A list that was cut short may hide any."""
        codes, run = self.codes(where, why), self._run.search(where)
        cut = run is not None and where[run.end() :].startswith(" and ")
        return bool(codes) and not cut and all(code in self.lesser for code in codes)

    @cached_property
    def _ranks(self) -> dict[str, int]:
        return {code: rank for rank, code in enumerate(self.names)}

    @cached_property
    def _any(self) -> str:
        return "|".join(map(re.escape, sorted(self.names, key=len, reverse=True))) or "(?!)"

    @cached_property
    def _code(self) -> re.Pattern[str]:
        return re.compile(rf"(?:{self._any})(?=$|[,)]| and \d)")

    @cached_property
    def _run(self) -> re.Pattern[str]:
        return re.compile(rf"\bspecies ({self._code.pattern}(?:, {self._code.pattern})*)")

    @cached_property
    def _quoted(self) -> re.Pattern[str]:
        return re.compile(rf"\bof '({self._any})'")


def mentions_of(results: Results) -> Mentions:
    """The species of a project's results.

    None is lesser once a later step has results, for that step may rest on any of them.
    """
    shown, ranked = shown_species(results), ranked_species(results)
    if ranked:  # the terminal shows these
        latest = results.table("biomass").query("region == 'total' and year == year.max()")
        shown += list(latest.nlargest(MOST_SHOWN, "biomass_t")["species"])
    every = (*shown, *ranked, *results.about.species_names)
    lesser = set(ranked) - set(shown) if results.steps == ("survey",) else ()
    return Mentions({code: results.species_name(code) for code in every}, lesser)
