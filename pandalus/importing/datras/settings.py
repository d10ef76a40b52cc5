"""The ``pandalus.toml`` of a project from DATRAS."""

import pandas as pd

from pandalus.importing.datras.catches import CLASS_WIDTH_MM
from pandalus.importing.datras.records import Records
from pandalus.importing.settings import gear_entries, project_section, size_sections
from schemas.findings import Findings

_RAISING = 'raise_by = "count"  # lengths.csv is already raised to each haul\'s catch'
_CODE_LISTS = {"W": "WoRMS AphiaID (marinespecies.org)", "T": "TSN code of ITIS (itis.gov)"}
_UNKNOWN_LIST = "a SpecCode of unknown list"


def settings_text(
    hauls: pd.DataFrame, records: Records, wingspread_m: float | None, found: Findings
) -> str:
    """The settings, with a gear for each one used and a class width for each species."""
    surveys = " and ".join(sorted(hauls["survey"].dropna().unique())) or "Trawl"
    credit = f"ICES Database on Trawl Surveys (DATRAS), ICES, Copenhagen: {found.table}"
    named = pd.concat([each[["species", "species_name"]] for each in (records.hl, records.ca)])
    names = named.groupby("species")["species_name"].first().dropna()
    caught, code_list = set(records.hl["species"]), _code_lists(records.hl)
    if unnamed := caught - set(names.index):
        why = (
            f"The data give {len(unnamed):,} of {len(caught):,} species only by {code_list}. "
            'Name them under [project.species_names] in pandalus.toml, as "CODE" = "name".'
        )
        found.notice("warning", "Species have no names", why)
    widths = records.hl["length_code"].map(CLASS_WIDTH_MM).groupby(records.hl["species"]).max()
    return _SETTINGS.format(
        project=project_section(f"{surveys} survey", credit, names, code_list, found.notices),
        gears=gear_entries(hauls[hauls["valid"]], wingspread_m, found),
        sizes=size_sections(_RAISING, widths),
    )


def _code_lists(hl: pd.DataFrame) -> str:
    """The lists that the species' codes are from, the most used first."""
    types = hl["code_type"].str.upper().mask(hl["aphia"].notna(), "W")
    lists = types.map(_CODE_LISTS).fillna(_UNKNOWN_LIST).value_counts().index
    return " or ".join(lists) or _UNKNOWN_LIST


_SETTINGS = """\
# Made by 'pandalus import datras'. What it assumed is in import_notices.csv.

{project}
[survey]
speed_range_kmh = [3.0, 10.0]  # these surveys tow at up to about 4.5 knots

{gears}
{sizes}"""
