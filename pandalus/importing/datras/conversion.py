"""Converting exchange files into a project's tables and settings."""

from pathlib import Path

import pandas as pd

from pandalus.importing.datras import catches, hauls, plausibility, strata
from pandalus.importing.datras.lines import FindingsByFile
from pandalus.importing.datras.records import Records, read_records
from pandalus.importing.datras.settings import settings_text
from pandalus.importing.datras.specimens import specimens
from pandalus.importing.project import Imported
from pandalus.importing.sources import unpacked
from schemas import InputError, Problem
from schemas.files.grid import refusal
from schemas.findings import Findings
from schemas.problems import refuse
from schemas.wording import listed


def convert(
    *paths: Path,
    valid: tuple[str, ...] = ("V",),
    quarter: int | None = None,
    stratum: str = "auto",
    wingspread_m: float | None = None,
    own_strata: bool = False,
) -> Imported:
    """Turn exchange files, zipped or not, into a project.

    With ``own_strata`` the user has the strata already, and no areas are worked out.
    """
    found = FindingsByFile(listed((path.name for path in paths), 3))
    records = _checked_records(paths, found)
    records = records if quarter is None else _of_quarter(records, quarter, found)
    hh = strata.with_rectangles(hauls.with_validity(records.hh, valid, found), found)
    hl = catches.raised(records.hl, hh, found)
    design = strata.design(hh, stratum, found)
    tables = {
        "hauls": hauls.hauls(hh, hl, design, found),
        "catches": plausibility.screened(catches.catches(hl, found), hl, found),
        "lengths": catches.lengths(hl, found),
        "specimens": specimens(records.ca, hh["haul_id"], found),
    }
    _warn_of_two_code_lists(hl, found)
    tables["strata_template"] = strata.template(tables["hauls"])
    if design != "polygons" and not own_strata:
        tables["strata"] = strata.strata(tables["hauls"])
        found.notice("warning", "Areas include land", strata.area_caveat(design))
    settings = settings_text(tables["hauls"], records, wingspread_m, found)
    to_supply = () if own_strata else _to_supply(tables)
    return Imported(tables, settings, tuple(dict.fromkeys(found.notices)), to_supply)


def validity_codes(listed: str) -> tuple[str, ...]:
    """The HaulVal codes in a comma-separated list.

    >>> validity_codes("v, N")
    ('V', 'N')
    """
    codes = tuple(code.strip().upper() for code in listed.split(","))
    if not set(codes) <= set(hauls.VALIDITIES):
        remedy = f"List some of {','.join(hauls.VALIDITIES)}."
        raise InputError([Problem("Unknown HaulVal code.", remedy, "--valid", value=listed)])
    return codes


def _checked_records(paths: tuple[Path, ...], found: FindingsByFile) -> Records:
    with unpacked(paths) as sources:
        records = read_records(sources, found)
    hauls.check_hauls(records.hh, records.hl, found)
    hl, ca = (catches.animals(each, found) for each in (records.hl, records.ca))
    refuse(found.problems)
    return Records(records.hh, hl, ca)


def _of_quarter(records: Records, quarter: int, found: Findings) -> Records:
    kept = Records(*(f[f["quarter"] == quarter] for f in (records.hh, records.hl, records.ca)))
    if kept.hh.empty:
        present = ", ".join(map(str, sorted(set(records.hh["quarter"]))))
        raise refusal(found.table, f"No haul is in quarter {quarter}.", f"Use one of: {present}.")
    why = f"The hauls are not in quarter {quarter}"
    found.rows(records.hh["quarter"] != quarter, "left_out", "Other quarters", why)
    return kept


def _warn_of_two_code_lists(hl: pd.DataFrame, found: Findings) -> None:
    is_tsn = hl["aphia"].isna() & (hl["code_type"] == "T")
    if not is_tsn.all():
        why = (
            "These species have only a TSN code and others a WoRMS code, so one species may appear "
            "as two. Add a ValidAphiaID column, or download the file again"
        )
        found.rows(is_tsn, "warning", "Two lists of species codes", why)


def _to_supply(tables: dict[str, pd.DataFrame]) -> tuple[str, ...]:
    if "strata" not in tables:
        return ("strata.geojson, whose polygons each name their stratum.",)
    valid, areas = tables["hauls"][tables["hauls"]["valid"]], tables["strata"]
    lacking = {
        "In strata.csv, the area of": areas["stratum"][areas["area_km2"].isna()],
        "In hauls.csv, the stratum of": valid["haul_id"][valid["stratum"].isna()],
    }
    return tuple(f"{what} {listed(names, 5)}." for what, names in lacking.items() if len(names))
