"""The first page's list of what to beware of: every topic that a step warned of."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from pandalus.report.blocks import Point
from pandalus.report.mentions import Mentions
from pandalus.report.numbers import listing
from schemas.wording import counted, listed_years

# The nearer a step is to the advice, the earlier its warnings stand.
STEPS = {
    "assess": "Assessment",
    "tac": "TAC rule",
    "survey": "Survey",
    "cpue": "Catch rates",
    "spatial": "Spatial model",
    "economics": "Economics",
}
LONGEST_REASON = 230
LONGEST_PLACE = 60
_YEARS = re.compile(r"(\d{4})(?:[-–](\d{4}))?")


@dataclass(frozen=True)
class Topic:
    """One step's warnings on one subject: where they hold, and one case with its reason."""

    step: str
    name: str
    scope: str
    reason: str

    @property
    def placed(self) -> str:
        """The name, with the years and species."""
        return f"{self.name} ({self.scope})" if self.scope else self.name


def wordings(
    warnings: pd.DataFrame, species: Mentions, caveats: Sequence[str] = ()
) -> list[list[Point]]:
    """The list in ever fewer words. Each wording names every topic.

    ``caveats`` are the project's own. Warnings of lesser species come last, without their reasons.
    """
    cases = zip(warnings["where"], warnings["why"], strict=True)
    slight = np.array([species.is_lesser(*case) for case in cases], dtype=bool)
    topics, lesser = _topics(warnings[~slight], species), _topics(warnings[slight], species)
    whole = [Point("", text) for text in caveats]
    openings = [Point("", " ".join(_opening(text, 0) for text in caveats))] if caveats else []
    graded = [
        [*map(_explained, topics[:count]), *_by_step(topics[count:], placed=True), *whole]
        for count in range(len(topics), -1, -1)
    ]
    brief = [[*_by_step(topics, placed=placed), *openings] for placed in (True, False)]
    if not lesser:
        return [*graded, *brief]
    placed, bare = (
        Point("Species not shown in full:", f"{'. '.join(said)}.")
        for said in ([each.placed for each in lesser], [each.name for each in lesser])
    )
    return [[*graded[0], placed], *([*wording, bare] for wording in (*graded, *brief))]


def _topics(warnings: pd.DataFrame, species: Mentions) -> list[Topic]:
    return [
        Topic(step, str(name), _scope(rows, species), _reason(rows, species))
        for step in STEPS
        for name, rows in warnings[warnings["step"] == step].groupby("topic", sort=False)
    ]


def _explained(topic: Topic) -> Point:
    scope = f"; {topic.scope}" if topic.scope else ""
    step = STEPS[topic.step] if topic.step == "tac" else STEPS[topic.step].lower()
    return Point(topic.name, f"({step}{scope}). {topic.reason}")


def _by_step(topics: Sequence[Topic], placed: bool) -> list[Point]:
    names: dict[str, list[str]] = {}
    for topic in topics:
        names.setdefault(topic.step, []).append(topic.placed if placed else topic.name)
    return [Point(f"{STEPS[step]}:", f"{'. '.join(said)}.") for step, said in names.items()]


def _scope(rows: pd.DataFrame, species: Mentions) -> str:
    """The years and species of some notices, or else their places."""
    distinct = [place for place in rows["where"].unique() if place]
    if len(distinct) == 1 and len(distinct[0]) <= LONGEST_PLACE:
        return species.named(distinct[0])
    years = {year for place in distinct for year in _years_in(place)}
    cases = zip(rows["where"], rows["why"], strict=True)
    codes = species.in_order({code for case in cases for code in species.codes(*case)})
    names = species.labels(codes) if len(species.names) > 1 else []
    parts = [listed_years(years) if years else "", listing(names, most=3)]
    if len(names) > 4:
        parts[1] = f"{len(names):,} species, among them {listing(names[:3])}"
    if any(parts):
        return "; ".join(filter(None, parts))
    short = "; ".join(species.named(place) for place in distinct)
    return short if len(short) <= LONGEST_PLACE else counted(len(rows), "case")


def _years_in(place: str) -> list[int]:
    """The years that a place begins with. Later numbers may be hauls, rows or species."""
    years: list[int] = []
    for part in place.split(", "):
        if not (span := _YEARS.fullmatch(part)):
            break
        years += range(int(span[1]), int(span[2] or span[1]) + 1)
    return years


def _reason(rows: pd.DataFrame, species: Mentions) -> str:
    """The reason that all share, or else the cases that fit: foremost species, latest first."""
    if rows["why"].nunique() == 1:
        return _opening(species.named(rows["why"].iloc[0]), LONGEST_REASON)

    def weight(case: tuple[str, str]) -> tuple[int, int]:
        return species.rank(*case), -max(_years_in(case[0]), default=0)

    told: list[str] = []
    for place, why in sorted(zip(rows["where"], rows["why"], strict=True), key=weight):
        case = _opening(species.named(why), LONGEST_REASON // 2)
        case = f"{species.named(place)}: {case}" if 0 < len(place) <= LONGEST_PLACE else case
        if told and len(" ".join([*told, case])) > LONGEST_REASON:
            break
        told.append(case[:1].upper() + case[1:])
    untold = len(rows) - len(told)
    return " ".join(told) + f" And {counted(untold, 'more case')}." * bool(untold)


def _opening(text: str, length: int) -> str:
    """The first sentence, and as many more as keep within a length."""
    first, *others = re.split(r"(?<=[.?])\s+(?=[A-Z])", text)
    for sentence in others:
        if len(first) + len(sentence) > length:
            break
        first += f" {sentence}"
    return first
