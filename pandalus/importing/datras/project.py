"""Converting an exchange file, and writing the project."""

import os
from dataclasses import asdict, dataclass
from pathlib import Path

import pandas as pd

from pandalus.importing.datras import catches, hauls
from pandalus.importing.datras.records import Records, read_records
from pandalus.importing.datras.settings import settings_text
from schemas import InputError, Notice, Problem
from schemas.files.grid import refusal
from schemas.findings import Findings
from schemas.problems import refuse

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
    hauls.check_hauls(records.hh, records.hl, found)
    records = Records(
        records.hh, *(catches.animals(each, found) for each in (records.hl, records.ca))
    )
    refuse(found.problems)
    records = records if quarter is None else _of_quarter(records, quarter, found)
    hh = hauls.with_validity(records.hh, valid, found)
    hl = catches.raised(records.hl, hh, found)
    tables = {
        "hauls": hauls.hauls(hh, hl, stratum, found),
        "catches": catches.catches(hl, found),
        "lengths": catches.lengths(hl, found),
        "specimens": catches.specimens(records.ca, hh["haul_id"], found),
    }
    _warn_of_two_code_lists(hl, found)
    settings = settings_text(path, tables["hauls"], hl, wingspread_m, found)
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
    if not set(codes) <= set(hauls.VALIDITIES):
        remedy = f"List some of {','.join(hauls.VALIDITIES)}."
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
    names = imported.tables["hauls"]["stratum"].dropna().unique()
    strata = sorted(names, key=lambda name: (len(name), name))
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
