"""Which columns of series are indices of biomass, when the settings name none."""

import re
from collections.abc import Iterator
from itertools import combinations

import numpy as np
import pandas as pd

from assessment import linking
from assessment.production.settings import IndexSettings
from schemas import Notice
from schemas.files.cells import fold

INDEX_WORDS = ("cpue", "survey", "index")
LEAST_SHARED_YEARS = 5
COPY_SPREAD = 0.1  # of two columns' log ratio, as a share of the spread of either's logarithm

_ERRORS = re.compile(r"(cv|se|sd|var|variance|pct|sem|std|stdev|stderr|err|error)")
_LIMITS = re.compile(
    r"(lower|upper|lwr|upr|lcl|ucl|lci|uci|ci|cl|conf|limit|limits|bound)\d*"
    r"|(lo|hi|low|high|l|u)(80|90|95)|[qp](025|05|95|975)"
)
_LAST_WORD_LIMITS = re.compile(r"_(lo|hi|low|high|up|min|max|ul|[qp]?(2|97)_5)(_(80|90|95))?$")
_HAUL_COUNTS = re.compile(
    r"_(n|no|nr|num)?_?(hauls|tows|stations|sets|samples|records)(_|$)"
    r"|_(n|no|nr|num)_?(haul|tow|station|obs)(_|$)|_(haul|tow|station)_(count|number)$|_n$|_effort$"
)


def _words(column: str) -> list[str]:
    """The words of a name, without the unit in which it ends."""
    words = re.findall(r"[^\W_]+", fold(column))
    return words[:-1] if linking.unit_of(column) else words


def _is_error(column: str) -> bool:
    return any(_ERRORS.fullmatch(word) for word in _words(column))


def _is_limit_or_count(column: str) -> bool:
    """Whether a name is that of an interval's limit, or of a number of hauls.

    >>> [_is_limit_or_count(c) for c in ("survey_lwr_t", "survey_n_hauls", "cpue_kg_per_haul")]
    [True, True, False]
    """
    words = _words(column)
    return bool(
        any(_LIMITS.fullmatch(word) for word in words[1:])
        or _LAST_WORD_LIMITS.search("_".join(words))
        or _HAUL_COUNTS.search(fold(column))
    )


def _named_like_indices(series: pd.DataFrame) -> list[str]:
    return [c for c in series if fold(c).startswith(INDEX_WORDS) and not _is_error(c)]


def index_columns(series: pd.DataFrame) -> dict[str, IndexSettings]:
    """The columns that are named like indices.

    >>> list(index_columns(pd.DataFrame(columns=["cpue", "cpue_cv", "survey1_kt", "cod_kt"])))
    ['cpue', 'survey1']
    """
    found = [column for column in _named_like_indices(series) if not _is_limit_or_count(column)]
    names = ["_".join(_words(column)) for column in found]
    if len(set(names)) < len(names):
        names = [str(c).replace("/", "_per_") for c in found]  # NetCDF takes no slash in a name
    return {name: IndexSettings(column=c) for name, c in zip(names, found, strict=True)}


def choice_notices(series: pd.DataFrame, catches: list[str]) -> Iterator[Notice]:
    """Which columns were taken and which were not, and those that seem to be one index twice."""
    taken = [str(index.column) for index in index_columns(series).values()]
    why = f"None is named in the settings, so these columns are taken: {', '.join(taken)}."
    if others := [str(name) for name in series if name not in ("year", *catches, *taken)]:
        why += f" These are not taken as indices: {', '.join(others)}."
    passed_over = len(_named_like_indices(series)) > len(taken)
    why += " To choose otherwise, name each index under [assess.indices]." * passed_over
    yield Notice("warning" if passed_over else "assumed", "Indices found by name", "series", why)
    for first, second in combinations(series[taken].select_dtypes("number"), 2):
        if _are_near_copies(series[[first, second]].astype(float)):
            why = (
                "One is nearly a multiple of the other. If it is a limit or a copy, the same data "
                "count twice and the risks are wrong: name the indices under [assess.indices]."
            )
            yield Notice("warning", "Indices are near copies", f"{first} and {second}", why)


def _are_near_copies(pair: pd.DataFrame) -> bool:
    logs = np.log(pair[(pair > 0).all(axis=1)].to_numpy())
    if len(logs) < LEAST_SHARED_YEARS:
        return False
    return bool(np.std(logs[:, 0] - logs[:, 1]) < COPY_SPREAD * logs.std(axis=0).min())
