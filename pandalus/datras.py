"""A project from an ICES DATRAS exchange file."""

import json
import os
from dataclasses import asdict, dataclass
from pathlib import Path

import pandas as pd

from pandalus import datras_catches, datras_hauls
from pandalus.datras_records import Records, read_records
from schemas import InputError, Notice, Problem
from schemas.files.grid import refusal
from schemas.findings import Findings
from schemas.problems import refuse

PLACEHOLDER_WINGSPREAD_M = 20.0
NOTICES_FILE, STRATA_FILE = "import_notices.csv", "strata_template.csv"


@dataclass(frozen=True)
class Imported:
    """A project's tables and settings, and what was assumed in making them."""

    tables: dict[str, pd.DataFrame]
    settings: str
    notices: tuple[Notice, ...]


def convert(
    path: Path,
    *,
    valid: tuple[str, ...] = ("V",),
    quarter: int | None = None,
    stratum: str = "auto",
    wingspread_m: float | None = None,
) -> Imported:
    """Turn an exchange file into hauls, catches, lengths, specimens and settings."""
    found = Findings(path.name)
    records = read_records(path, found)
    datras_hauls.check_hauls(records.hh, records.hl, found)
    records = Records(
        records.hh, *(datras_catches.animals(each, found) for each in (records.hl, records.ca))
    )
    refuse(found.problems)
    records = records if quarter is None else _of_quarter(records, quarter, found)
    hh = datras_hauls.with_validity(records.hh, valid, found)
    hl = datras_catches.raised(records.hl, hh, found)
    tables = {
        "hauls": datras_hauls.hauls(hh, hl, stratum, found),
        "catches": datras_catches.catches(hl, found),
        "lengths": datras_catches.lengths(hl, found),
        "specimens": datras_catches.specimens(records.ca, hh["haul_id"], found),
    }
    _warn_of_two_code_lists(hl, found)
    settings = _settings(path, tables["hauls"], hl, wingspread_m, found)
    return Imported(tables, settings, tuple(dict.fromkeys(found.notices)))


def write_project(imported: Imported, folder: Path) -> list[str]:
    """Write the project over nothing, and wholly or not at all. Gives the files' names."""
    texts = _texts(imported)
    refuse(
        Problem("This file is already there.", "Choose a new folder.", str(folder / name))
        for name in dict.fromkeys([*texts, *(f"{table}.csv" for table in imported.tables)])
        if os.path.lexists(folder / name)
    )
    folder.mkdir(parents=True, exist_ok=True)
    written = []
    try:
        for name, text in texts.items():
            with (folder / name).open("x", encoding="utf-8", newline="") as file:
                written.append(folder / name)
                file.write(text)
    except BaseException:
        for path in written:
            path.unlink()
        raise
    return list(texts)


def validity_codes(listed: str) -> tuple[str, ...]:
    """The HaulVal codes in a comma-separated list.

    >>> validity_codes("v, N")
    ('V', 'N')
    """
    codes = tuple(code.strip().upper() for code in listed.split(","))
    if not set(codes) <= set(datras_hauls.VALIDITIES):
        remedy = f"List some of {','.join(datras_hauls.VALIDITIES)}."
        raise InputError([Problem("Unknown HaulVal code.", remedy, "--valid", value=listed)])
    return codes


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


def _texts(imported: Imported) -> dict[str, str]:
    hauls = imported.tables["hauls"]
    strata = sorted(hauls["stratum"].dropna().unique(), key=lambda name: (len(name), name))
    columns = ["kind", "topic", "where", "why"]
    frames = {
        f"{name}.csv": table
        for name, table in imported.tables.items()
        if len(table) or name == "catches"
    }
    frames[STRATA_FILE] = pd.DataFrame({"stratum": strata, "area_km2": None, "region": None})
    frames[NOTICES_FILE] = pd.DataFrame(map(asdict, imported.notices), columns=columns)
    texts = {name: frame.to_csv(index=False, lineterminator="\n") for name, frame in frames.items()}
    return texts | {"pandalus.toml": imported.settings}


def _settings(
    path: Path, hauls: pd.DataFrame, hl: pd.DataFrame, wingspread_m: float | None, found: Findings
) -> str:
    surveys = " and ".join(sorted(hauls["survey"].dropna().unique())) or "Trawl"
    names = hl.groupby("species")["species_name"].first().dropna()
    widths = hl["length_code"].map(datras_catches.CLASS_WIDTH_MM).groupby(hl["species"]).max()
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
    if spreads.notna().any():
        metres, source = spreads.mean(), f"the mean of {spreads.count()} recorded"
    elif given_m is not None:
        metres, source = given_m, "as given at import"
    else:
        metres, source = PLACEHOLDER_WINGSPREAD_M, "A PLACEHOLDER: the file records none"
        why = (
            f"Gear {name} has no recorded wingspread. pandalus.toml gives it a placeholder of "
            f"{metres:g} m; until you replace that, its biomass is only a relative index."
        )
        found.notice("warning", "Wingspread is a placeholder", why)
    line = f"name = {_quoted(name)}\n" if isinstance(name, str) else ""
    return f"\n[[survey.gear]]\n{line}wingspread_m = {metres:.4g}  # {source}\n"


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
