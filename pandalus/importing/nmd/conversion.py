"""Converting NMD biotic files into a project's tables and settings."""

from pathlib import Path

import pandas as pd

from pandalus.importing.nmd import catches, hauls, individuals
from pandalus.importing.nmd.records import read_records
from pandalus.importing.nmd.settings import settings_text
from pandalus.importing.project import Imported
from pandalus.importing.settings import gear_entries
from pandalus.importing.sources import unpacked
from schemas.files.polygons import layer_files
from schemas.findings import Findings
from schemas.problems import refuse
from schemas.wording import listed

_NO_STRATA = (
    "The strata, which NMD biotic does not hold: put StoX's WKT file in the folder as strata.wkt, "
    "or other polygons as strata.geojson."
)


def convert(
    *paths: Path,
    strata: Path | None = None,
    wingspread_m: float | None = None,
    own_strata: bool = False,
) -> Imported:
    """Turn biotic files, zipped or not, into a project with a copy of the ``strata`` polygons.

    With ``own_strata`` the project's folder has its strata already.
    """
    found = Findings(listed((path.name for path in paths), 3))
    with unpacked(paths) as sources:
        records = read_records(sources, found)
    hauls.check_stations(records.stations, found)
    refuse(found.problems)
    every_haul = hauls.hauls(records.stations, found)
    kept = hauls.haul_filter(every_haul, found)
    used = hauls.chosen(every_haul, kept)
    hauls.warn_of_pooled_cruises(used, found)
    parts = catches.parts(records.samples, found)
    animals = individuals.measured(records.individuals, parts, found)
    tables = {
        "hauls": every_haul,
        "catches": _with_catch(catches.catches(parts, animals["sample"].value_counts(), found)),
        "lengths": _with_catch(individuals.lengths(animals)),
        "specimens": individuals.specimens(animals, found),
    }
    copies = _polygon_files(strata) if strata else {}
    widths = individuals.class_widths_mm(animals[animals["haul_id"].isin(used["haul_id"])], found)
    gears = gear_entries(used, wingspread_m, found)
    settings = settings_text(
        every_haul,
        parts,
        widths,
        found.notices,
        kept=kept,
        gears=gears,
        polygons=next(iter(copies), None),
    )
    to_supply = () if strata or own_strata else (_NO_STRATA,)
    return Imported(tables, settings, tuple(dict.fromkeys(found.notices)), to_supply, copies)


def _with_catch(table: pd.DataFrame) -> pd.DataFrame:
    """The table with a name for each catch, since a filter looks at one column at a time."""
    return table.assign(catch=table["haul_id"] + ":" + table["species"])


def _polygon_files(path: Path) -> dict[str, bytes]:
    """The polygons' file, and the companions of a shapefile, by their names in the project."""
    index = path.with_suffix(".SHX" if path.suffix.isupper() else ".shx")
    files = [*layer_files(path), *([index] if path.suffix.lower() == ".shp" else [])]
    return {f"strata_polygons{file.suffix}": file.read_bytes() for file in files}
