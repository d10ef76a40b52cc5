"""The ``pandalus.toml`` of an imported project."""

import json
from pathlib import Path

import pandas as pd

from pandalus.importing.datras.catches import CLASS_WIDTH_MM
from schemas.findings import Findings

PLACEHOLDER_WINGSPREAD_M = 20.0


def settings_text(
    path: Path, hauls: pd.DataFrame, hl: pd.DataFrame, wingspread_m: float | None, found: Findings
) -> str:
    """The settings, with a gear for each one used and a class width for each species."""
    surveys = " and ".join(sorted(hauls["survey"].dropna().unique())) or "Trawl"
    names = hl.groupby("species")["species_name"].first().dropna()
    widths = hl["length_code"].map(CLASS_WIDTH_MM).groupby(hl["species"]).max()
    gears = hauls[hauls["valid"]].groupby("gear", dropna=False)["wingspread_m"]
    return _SETTINGS.format(
        title=_quoted(f"{surveys} survey"),
        credit=_quoted(f"ICES Database on Trawl Surveys (DATRAS), ICES, Copenhagen: {path.name}"),
        names="".join(f"{_quoted(code)} = {_quoted(name)}\n" for code, name in names.items()),
        gears="".join(_gear(name, spreads, wingspread_m, found) for name, spreads in gears),
        widths="".join(f"{_quoted(code)} = {mm:g}\n" for code, mm in widths.dropna().items()),
    )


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
        found.notice("warning", "Wingspread is a placeholder", why)
    line = f"name = {_quoted(name)}\n" if isinstance(name, str) else ""
    return f"\n[[survey.gear]]\n{line}{setting} = {metres:.4g}  # {source}\n"


def _quoted(text: object) -> str:
    printable = "".join(letter for letter in str(text) if letter.isprintable())
    return json.dumps(printable, ensure_ascii=False)


_SETTINGS = """\
# Made by 'pandalus import datras'. What it assumed is in import_notices.csv.
# Before running, fill in the areas in strata_template.csv and save it as strata.csv.

[project]
title = {title}
credit = {credit}

[project.species_names]  # code = the name to show
{names}
[survey]
speed_range_kmh = [3.0, 10.0]  # these surveys tow at up to about 4.5 knots

# A gear's wingspread_m serves in years with none recorded. To use the recorded doorspreads
# instead, add the gear's trawl_length_m and bridle_m.
{gears}
[lengths]
raise_by = "count"  # lengths.csv is already raised to each haul's catch
recorded_as = "lower_bound"
specimens_recorded_as = "lower_bound"
class_width_mm = 10

[lengths.class_width_by_species_mm]  # the widest class in which each was measured
{widths}
[age2]
enabled = false
"""
