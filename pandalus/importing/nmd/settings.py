"""The ``pandalus.toml`` of a project from NMD biotic XML."""

from collections.abc import Sequence

import pandas as pd

from pandalus.importing.settings import project_section, quoted, size_sections
from schemas import Notice
from schemas.wording import listed

_RAISING = "# Each part of a catch is raised by its raising_factor in catches.csv."


def settings_text(
    hauls: pd.DataFrame,
    parts: pd.DataFrame,
    widths_mm: pd.Series,
    notices: Sequence[Notice],
    *,
    kept: dict[str, list[str]],
    gears: str,
    polygons: str | None,
) -> str:
    """The settings, given the hauls' filter, the gears' entries and the polygons' file."""
    cruises = listed(hauls["cruise"].unique(), 6)
    credit = f"Institute of Marine Research, Norway (Norwegian Marine Data Centre): {cruises}"
    names = parts.groupby("species")[["commonname", "scientificname"]].first()
    shown = names["commonname"].fillna(names["scientificname"]).dropna()
    lines = (f"{column} = [{', '.join(map(quoted, codes))}]\n" for column, codes in kept.items())
    files = f"[files]\nstrata_polygons = {quoted(polygons)}\n\n" if polygons else ""
    return _SETTINGS.format(
        project=project_section("Trawl survey", credit, shown, "NMD's catchcategory", notices),
        files=files,
        kept="".join(lines),
        gears=gears,
        sizes=size_sections(_RAISING, widths_mm),
    )


_SETTINGS = """\
# Made by 'pandalus import nmd'. What it assumed is in import_notices.csv.

{project}
{files}[keep.hauls]  # the hauls that count; hauls.csv has every station
{kept}
[survey]
outside = "leave_out"  # hauls in no stratum's polygon
speed_range_kmh = [3.0, 10.0]

{gears}
{sizes}"""
