"""The sections of ``pandalus.toml`` that every import writes."""

import json
from collections.abc import Iterable, Iterator

import pandas as pd

from pandalus.importing.project import NOTICES_FILE
from schemas import Notice
from schemas.findings import Findings

PLACEHOLDER_WINGSPREAD_M = 20.0
USUAL_CLASS_MM = 10
MOST_CAVEATS = 3  # of one topic
_PLACEHOLDER = "Wingspread is a placeholder"  # no caveat, for the survey tells of it by itself


def quoted(text: object) -> str:
    """Any text as a TOML string.

    >>> print(quoted('sild "G03"'))
    "sild \\"G03\\""
    """
    printable = "".join(letter for letter in str(text) if letter.isprintable())
    return json.dumps(printable, ensure_ascii=False)


def project_section(
    title: str, credit: str, names: pd.Series, code_list: str, notices: Iterable[Notice]
) -> str:
    """``[project]``, with the species' names by their codes in a list, and the warnings."""
    lines = "".join(f"    {quoted(caveat)},\n" for caveat in _caveats(notices))
    shown = "caveats = [  # shown with the results; delete each when it no longer holds\n"
    return _PROJECT.format(
        title=quoted(title),
        credit=quoted(credit),
        caveats=f"{shown}{lines}]\n" if lines else "",
        code_list=code_list,
        names="".join(f"{quoted(code)} = {quoted(name)}\n" for code, name in names.items()),
    )


def gear_entries(hauls: pd.DataFrame, wingspread_m: float | None, found: Findings) -> str:
    """An entry for each of the hauls' gears."""
    gears = hauls.groupby("gear", dropna=False)["wingspread_m"]
    return _GEARS + "".join(_gear(name, spreads, wingspread_m, found) for name, spreads in gears)


def size_sections(raising: str, widths_mm: pd.Series) -> str:
    """``[lengths]`` and ``[age2]``, given a line on raising and each species' class width."""
    unusual = widths_mm[widths_mm != USUAL_CLASS_MM].dropna()
    widths = "".join(f"{quoted(code)} = {mm:g}\n" for code, mm in unusual.items())
    return _SIZES.format(raising=raising, usual=USUAL_CLASS_MM, widths=widths)


def _caveats(notices: Iterable[Notice]) -> Iterator[str]:
    """The import's warnings, which reach the report in no other way: a few of each topic."""
    warnings = [n for n in dict.fromkeys(notices) if n.kind == "warning"]
    for topic in dict.fromkeys(each.topic for each in warnings if each.topic != _PLACEHOLDER):
        cases = [each for each in warnings if each.topic == topic]
        yield from (f"{topic} ({each.where}). {each.why}" for each in cases[:MOST_CAVEATS])
        if rest := cases[MOST_CAVEATS:]:
            yield f"{topic}: {len(rest):,} more in {NOTICES_FILE}."


def _gear(name: object, spreads: pd.Series, given_m: float | None, found: Findings) -> str:
    """A gear's entry, with the wingspread for years in which none was recorded."""
    setting = "wingspread_m"
    if spreads.notna().any():
        metres, source = spreads.mean(), f"the mean of {spreads.count()} recorded"
    elif given_m is not None:
        metres, source = given_m, "as given at import"
    else:
        setting, metres = "placeholder_wingspread_m", PLACEHOLDER_WINGSPREAD_M
        source = "the file records none: replace this line with wingspread_m = ..."
        why = (
            f"Gear {name} has no recorded wingspread. pandalus.toml gives it a placeholder of "
            f"{metres:g} m; until you give its wingspread_m, its biomass is only a relative index."
        )
        found.notice("warning", _PLACEHOLDER, why)
    line = f"name = {quoted(name)}\n" if isinstance(name, str) else ""
    return f"\n[[survey.gear]]\n{line}{setting} = {metres:.4g}  # {source}\n"


_PROJECT = """\
[project]
title = {title}
credit = {credit}
{caveats}
# Species are known by {code_list}.
[project.species_names]  # a line for each: "CODE" = "the name to show"
{names}"""

_GEARS = """\
# A gear's wingspread_m serves in years with none recorded. To use the recorded doorspreads
# instead, add the gear's trawl_length_m and bridle_m.
"""

_SIZES = """\
[lengths]
{raising}
recorded_as = "lower_bound"
specimens_recorded_as = "lower_bound"
class_width_mm = {usual}

[lengths.class_width_by_species_mm]  # the widest class in which each was measured
{widths}
[age2]
enabled = false  # before you switch it on, give your stock's mean_range_mm
method = "joint"
"""
