"""Every input table, in every form in which people save files, reads as the values it holds."""

import csv
import io

import openpyxl
import pandas as pd
import pytest

from schemas import Inputs, InputSettings
from schemas.tables import CONTRACTS

LONG_ID = "20120000000000000002"
TABLES = {
    "strata": {
        "stratum": ["007", "43E8", LONG_ID],
        "area_km2": [1234.5, 15200.25, 873.125],
        "region": ["Julianehåb", "Disko, north; inner", None],
        "first_year": [1988, None, 2004],
        "zone": ["inshore", "offshore", "offshore"],
    },
    "hauls": {
        "haul_id": ["007", "43E8", LONG_ID],
        "year": [2011, 2012, 2012],
        "stratum": ["007", None, "43E8"],
        "start_lat": [68.575, -0.5, None],
        "start_lon": [-53.25, 179.875, None],
        "duration_min": [15.0, 15.5, None],
        "gear": ["Skjervøy", "Cosmos", "Cosmos"],
        "valid": [True, False, None],
    },
    "catches": {
        "haul_id": ["007", "43E8", LONG_ID],
        "species": ["rødfisk", "010115", "010115"],
        "weight_kg": [1234.5, None, 12.125],
        "count": [1500000.0, 1200.0, None],
    },
    "lengths": {
        "haul_id": ["007", "43E8", LONG_ID],
        "species": ["rødfisk", "010115", "010115"],
        "sex": ["male", "primiparous", "unsexed"],
        "length_mm": [17.5, 1040.5, 22.0],
        "count": [1200.0, 1.0, 31.0],
    },
    "specimens": {
        "haul_id": ["007", LONG_ID, None],
        "year": [None, 2011, 2012],
        "species": ["rødfisk", "010115", "010115"],
        "sex": ["male", "female", "unsexed"],
        "length_mm": [17.5, 1040.5, 22.1],
        "weight_g": [3.125, 12500.5, None],
    },
    "logbooks": {
        "year": [2011, 2011, 2012],
        "month": [1, None, 12],
        "vessel": ["007", "Ørnen", LONG_ID],
        "area": ["43E8", "1A", None],
        "catch_kg": [12500.5, 980.0, 1500.0],
        "effort_h": [4.25, 3.0, None],
    },
    "series": {
        "year": [2009, 2010, 2011],
        "catch_kt": [135.458, 133.99, None],
        "torsk_på_banken": [12500.5, None, 1500.0],
    },
}


def sample(contract):
    """Three rows that a contract accepts, for tables that have no sample above."""

    def cells(column):
        if column.kind == "text":
            return list((column.choices * 3)[:3]) or ["007", "43E8", "Skjervøy"]
        fixed = {
            "flag": [True, False, True],
            "latitude": [68.575, 69.25, -0.5],
            "longitude": [-53.25, 179.875, 0.5],
        }
        low = 2010 if column.name == "year" else column.above or column.minimum or 0
        if column.kind == "integer":
            return [int(low) + n for n in (1, 2, 3)]
        return fixed.get(column.kind, [low + 0.125, low + 0.25, low + 0.5])

    return {column.name: cells(column) for column in contract.columns}


TABLES = {name: TABLES.get(name) or sample(contract) for name, contract in CONTRACTS.items()}


def plain(value, name):
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def numbers(thousands, decimal):
    def spell(value, name):
        if not isinstance(value, float):
            return str(value)
        return f"{value:,}".removesuffix(".0").translate({ord(","): thousands, ord("."): decimal})

    return spell


def positions(pattern):
    def spell(value, name):
        if not name.endswith(("lat", "lon")):
            return plain(value, name)
        side = ("NS" if name.endswith("lat") else "EW")[value < 0]
        whole, minutes = divmod(round(abs(value) * 60, 6), 60)
        sign, seconds = "-" * (value < 0), round(minutes % 1 * 60)
        return pattern.format(
            d=int(whole), m=minutes, wm=int(minutes), s=seconds, h=side, sign=sign, x=abs(value)
        )

    return spell


def as_floats(value, name):
    return f"{value}.0" if type(value) is int else str(value)


def rows_of(table, spell=plain, empty="", header=str):
    cells = [[empty if v is None else spell(v, name) for v in table[name]] for name in table]
    return [list(map(header, table)), *map(list, zip(*cells, strict=True))]


def text(encoding="utf-8", shape=list, spell=plain, empty="", header=str, start="", **dialect):
    def write(table, path):
        out = io.StringIO()
        writer = csv.writer(out, **{"lineterminator": "\n"} | dialect)
        writer.writerows(shape(rows_of(table, spell, empty, header)))
        path.write_bytes((start + out.getvalue()).encode(encoding))

    return ".tsv" if dialect.get("delimiter") == "\t" else ".csv", write


def workbook(shape=list, spell=lambda value, name: value, empty=None):
    def write(table, path):
        book = openpyxl.Workbook()
        book.active.append(["A sheet of notes comes first."])
        sheet = book.create_sheet(path.stem.title())
        for row in shape(rows_of(table, spell, empty)):
            sheet.append(row)
        book.save(path)

    return ".xlsx", write


def parquet(prepare=lambda frame: frame):
    return ".parquet", lambda table, path: prepare(pd.DataFrame(table)).to_parquet(path)


def titled(rows):
    return [["Survey, 2012; all ships"], ["Year", "2012"], [], *rows]


def gappy(rows):
    wide = [["", row[0], "", *row[1:], "", ""] for row in rows]
    return [[], wide[0], [], wide[1], [""] * len(wide[0]), *wide[2:], [], []]


FORMS = {
    "comma": text(),
    "semicolon": text(delimiter=";"),
    "tab": text(delimiter="\t"),
    "all quoted": text(quoting=csv.QUOTE_ALL),
    "sep line": text(delimiter=";", start="sep=;\n"),
    "decimal comma": text(delimiter=";", spell=numbers("", ",")),
    "decimal comma, quoted": text(spell=numbers("", ",")),
    "thousands comma": text(spell=numbers(",", ".")),
    "thousands point": text(delimiter=";", spell=numbers(".", ",")),
    "thousands no-break space": text(delimiter=";", spell=numbers("\u00a0", ",")),
    "utf-8 with mark": text("utf-8-sig"),
    "utf-16": text("utf-16", delimiter="\t", lineterminator="\r\n"),
    "utf-16 big-endian": text("utf-16-be", start="\ufeff"),
    "utf-16 without mark": text("utf-16-le"),
    "windows-1252": text("cp1252"),
    "crlf": text(lineterminator="\r\n"),
    "cr": text(lineterminator="\r"),
    "upper-case headers": text(header=str.upper),
    "spaced headers": text(header=lambda name: f" {name.title()}\u00a0 "),
    "spaced cells": text(spell=lambda value, name: f" {plain(value, name)} "),
    "title rows": text(shape=titled),
    "empty rows and columns": text(shape=gappy),
    "trailing delimiters": text(shape=lambda rows: [rows[0], *([*r, ""] for r in rows[1:])]),
    "missing as NA": text(empty="NA"),
    "years as 2012.0": text(spell=as_floats),
    "positions in minutes": text(spell=positions("{d}°{m}'{h}")),
    "positions, hemisphere first": text(spell=positions("{h} {d}° {m}′")),
    "positions in signed minutes": text(spell=positions("{sign}{d} {m}")),
    "positions in seconds": text(spell=positions("{d}°{wm}'{s}\"{h}")),
    "positions with a letter": text(spell=positions("{x}{h}")),
    "danish excel": text("cp1252", titled, numbers(".", ","), delimiter=";", lineterminator="\r\n"),
    "workbook": workbook(),
    "workbook with titles and gaps": workbook(lambda rows: titled(gappy(rows))),
    "workbook of text": workbook(spell=numbers("", ","), empty="NA"),
    "parquet": parquet(),
    "parquet, nullable types": parquet(lambda frame: frame.convert_dtypes()),
    "parquet with an index": parquet(lambda f: f.set_index(f.columns[0]) if f.shape[1] > 1 else f),
    "parquet, categories": parquet(lambda frame: frame.astype("category")),
}


def values(frame):
    return {name: [None if pd.isna(v) else v for v in frame[name].tolist()] for name in frame}


def cases():
    """Every table in every form, but for forms of positions in a table that has none."""
    for name, table in TABLES.items():
        has_positions = any(column.endswith("lat") for column in table)
        yield from ((name, form) for form in FORMS if has_positions or "position" not in form)


@pytest.mark.parametrize(("name", "form"), list(cases()))
def test_each_form_gives_the_values_that_were_saved(name, form, tmp_path):
    suffix, write = FORMS[form]
    write(TABLES[name], tmp_path / f"{name}{suffix}")
    assert values(Inputs(tmp_path).table(name)) == TABLES[name]


def test_one_workbook_holds_every_table(tmp_path):
    with pd.ExcelWriter(tmp_path / "survey.xlsx") as book:
        for name, table in TABLES.items():
            pd.DataFrame(table).to_excel(book, sheet_name=f"Ark {name}", index=False)
    files = {name: {"path": "survey.xlsx", "sheet": f"Ark {name}"} for name in TABLES}
    inputs = Inputs(tmp_path, InputSettings(files=files))
    assert {name: values(inputs.table(name)) for name in TABLES} == TABLES
