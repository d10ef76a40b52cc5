"""The HH, HL and CA records of ICES DATRAS exchange files, typed and under one set of names."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import pandas as pd

from pandalus.importing.datras.lines import FindingsByFile
from pandalus.importing.sources import Source
from schemas.files.cells import fold
from schemas.files.decoding import read_as_utf8
from schemas.files.delimited import parse_delimited
from schemas.files.grid import Grid, Request, tidy
from schemas.findings import Findings
from schemas.input_settings import FormatSettings
from schemas.problems import InputError, Problem, refuse
from schemas.reading.conforming import Reading, examine
from schemas.tables.contracts import Column, Contract

HAUL_KEY = ("year", "quarter", "country", "ship", "gear", "station", "haul_number")
MISSING = -9
# Codes that a program which took them for numbers may have saved as 1.0.
_WHOLE_CODES = [
    *("haul_number", "spec_code", "aphia", "length_code", "species_validity", "category"),
    *("standard_species", "bycatch_species", "depth_stratum"),
]
_NOT_ASCII = bytes([0, *range(128, 256)])
# R may have saved its row names in a first column.
_HEADER = re.compile(rb'^(?:""[,;\t])?[ "]*Record ?(?:Type|Header)\b', re.IGNORECASE | re.MULTILINE)


def _text(name: str, spellings: str, *, required: bool = False) -> Column:
    return Column(name, "text", spellings, required)


def _number(name: str, spellings: str, *, required: bool = False) -> Column:
    return Column(name, "number", spellings, required, minimum=0)


# A column's description lists its spellings in exchange files, old and new.
_HAUL = (
    _text("record", "RecordType RecordHeader", required=True),
    Column("year", "integer", "Year", required=True, may_be_empty=False),
    Column("quarter", "integer", "Quarter", required=True, may_be_empty=False),
    _text("country", "Country", required=True),
    _text("ship", "Ship Platform", required=True),
    _text("gear", "Gear", required=True),
    _text("station", "StNo StationName", required=True),
    _text("haul_number", "HaulNo HaulNumber", required=True),
)
_ANIMAL = (
    _text("code_type", "SpecCodeType SpeciesCodeType"),
    _text("spec_code", "SpecCode SpeciesCode", required=True),
    _text("aphia", "ValidAphiaID Valid_Aphia AphiaID"),
    _text("species_name", "ScientificName_WoRMS ScientificName SpeciesName Species"),
    _text("sex", "Sex SpeciesSex IndividualSex"),
    _text("length_code", "LngtCode LengthCode", required=True),
    _number("length_class", "LngtClass LngtClas LengthClass", required=True),
)
_HH = (
    _text("survey", "Survey"),
    _text("depth_stratum", "Stratum DepthStratum"),
    _text("rectangle", "StatRec StatisticalRectangle"),
    _text("haul_validity", "HaulVal HaulValidity", required=True),
    _text("data_type", "DataType", required=True),
    _text("standard_species", "StdSpecRecCode StandardSpeciesCode"),
    _text("bycatch_species", "BycSpecRecCode BySpecRecCode BycatchSpeciesCode"),
    Column("start_lat", "latitude", "ShootLat ShootLatitude"),
    Column("start_lon", "longitude", "ShootLong ShootLon ShootLongitude"),
    Column("end_lat", "latitude", "HaulLat HaulLatitude"),
    Column("end_lon", "longitude", "HaulLong HaulLon HaulLongitude"),
    _number("duration_min", "HaulDur HaulDuration", required=True),
    _number("distance_m", "Distance"),
    _number("doorspread_m", "DoorSpread"),
    _number("wingspread_m", "WingSpread"),
    _number("depth_m", "Depth BottomDepth"),
    Column("bottom_temp_c", "number", "BotTemp BottomTemperature"),
)
_HL = (
    _text("species_validity", "SpecVal SpeciesValidity"),
    _text("category", "CatIdentifier SpeciesCategory"),
    _text("stage", "DevStage DevelopmentStage"),
    _number("total_number", "TotalNo TotalNumber"),
    _number("factor", "SubFactor SubsamplingFactor", required=True),
    _number("sample_g", "SubWgt SubsampleWeight"),
    _number("category_g", "CatCatchWgt SpeciesCategoryWeight", required=True),
    _number("number", "HLNoAtLngt NumberAtLength", required=True),
)
_CA = (
    _number("weight_g", "IndWgt IndividualWeight"),
    Column("age", "number", "Age AgeRings IndividualAge"),
    _text("plus_group", "PlusGr AgePlusGroup"),
    _number("animals", "CANoAtLngt NoAtALK NumberAtLength"),
)
CONTRACTS = {
    "HH": Contract("HH", "Hauls.", _HAUL + _HH),
    "HL": Contract("HL", "Catches by length.", _HAUL + _ANIMAL + _HL),
    "CA": Contract("CA", "Individuals.", _HAUL + _ANIMAL + _CA),
}


@dataclass(frozen=True)
class Records:
    """The three kinds of record, each indexed by its line, with its ``haul_id``."""

    hh: pd.DataFrame
    hl: pd.DataFrame
    ca: pd.DataFrame


def read_records(sources: Sequence[Source], found: FindingsByFile) -> Records:
    """Read the files' blocks, in any order. Every fault is raised at once."""
    blocks: dict[str, list[pd.DataFrame]] = {kind: [] for kind in CONTRACTS}
    lines_before = 0
    for source in sources:
        own = Findings(source.name, found.problems, found.notices)
        data = _text_of(source, own)
        found.files.append((source.name, lines_before))
        for kind, frame in _read_file(data, source.path, own):
            blocks.get(kind, []).append(frame.set_axis(frame.index + lines_before))
        lines_before += data.count(b"\n") + 1
    refuse(found.problems)
    for kind in ("HH", "HL"):
        if not blocks[kind]:
            remedy = "Give both HH and HL records, each under its header, in one file or several."
            found.problem(f"There are no {kind} records.", remedy)
    refuse(found.problems)
    blocks["CA"] = blocks["CA"] or [_completed(pd.DataFrame(), CONTRACTS["CA"])]
    return Records(*(pd.concat(frames) for frames in blocks.values()))


def _text_of(source: Source, found: Findings) -> bytes:
    """A file's text; nothing for a paper that came in the zip, such as the disclaimer."""
    is_paper = source.from_zip and not source.name.lower().endswith(".csv")
    if is_paper and not _HEADER.search(source.path.read_bytes().translate(None, _NOT_ASCII)):
        found.notice("left_out", "File not read", "It has no header of DATRAS records.")
        return b""
    data = read_as_utf8(source.path, None, found)
    if not _HEADER.search(data):
        remedy = "Give the exchange data, whose headers start with RecordType or RecordHeader."
        found.problem("The file has no HH records, nor HL or CA.", remedy)
    return data


def _read_file(data: bytes, path: Path, found: Findings) -> Iterator[tuple[str, pd.DataFrame]]:
    for lines_above, text in _blocks(data):
        local = Findings(found.table)
        try:
            kind, frame = _read_block(text, path, local)
            yield kind, frame.set_axis(frame.index + lines_above)
        except InputError as error:
            local.problems += error.problems
        found.problems += [_in_file(problem, lines_above) for problem in local.problems]
        found.notices += [each for each in local.notices if each.topic == "Records not read"]


def _blocks(data: bytes) -> Iterator[tuple[int, bytes]]:
    starts = [match.start() for match in _HEADER.finditer(data)]
    for start, end in pairwise([*starts, len(data)]):
        yield data.count(b"\n", 0, start), data[start:end]


def _in_file(problem: Problem, lines_above: int) -> Problem:
    """Count rows from the top of the file, and offer no setting, since an import has none."""
    has_setting = "under [" in problem.remedy
    remedy = "Correct it, or download the file again." if has_setting else problem.remedy
    return replace(problem, row=(problem.row or 1) + lines_above, remedy=remedy)


def _read_block(text: bytes, path: Path, found: Findings) -> tuple[str, pd.DataFrame]:
    form = FormatSettings(header_row=1, literal=("length_code", "station", "country", "ship"))
    request = Request(path, None, form, frozenset({"year", "quarter"}), found)
    grid = tidy(parse_delimited(text, request), request)
    first = next(at for at, name in enumerate(grid.headers) if fold(name).startswith("record"))
    kinds = grid.cells[first].str.strip().str.upper().rename(grid.headers[first])
    kind = kinds.iloc[0] if len(kinds) else ""
    remedy = "Put each kind of record under its own header."
    found.cells(kinds, (kinds != kind).to_numpy(), f"Not an {kind} record.", remedy)
    if kind not in CONTRACTS:
        if kind:
            found.notice("left_out", "Records not read", f"{len(kinds)} {kind} records.")
        return kind, pd.DataFrame()
    return kind, _typed(grid, CONTRACTS[kind], form, found)


def _typed(grid: Grid, contract: Contract, form: FormatSettings, found: Findings) -> pd.DataFrame:
    places = _places(grid.headers, contract, found)
    raw = pd.DataFrame({name: grid.cells[place] for name, place in places.items()})
    # 9 degrees west is a real longitude, so there -9 is missing only along with its latitude.
    missing = {name: (MISSING,) for name in raw if not name.endswith("_lon")}
    frame = examine(raw, contract, Reading(True, ".", form, missing=missing), found)
    theirs = {name: grid.headers[place] for name, place in places.items()}
    found.problems = [
        replace(p, column=theirs.get(p.column or "", p.column)) for p in found.problems
    ]
    return _completed(frame, contract)


def _places(headers: list[str], contract: Contract, found: Findings) -> dict[str, int]:
    folded, places = list(map(fold, headers)), {}
    for column in contract.columns:
        spellings = column.description.split()
        if present := [fold(name) for name in spellings if fold(name) in folded]:
            places[column.name] = folded.index(present[0])
        elif column.required:
            message = f"The {contract.name} header has no {' or '.join(spellings)}."
            found.problem(message, "Download the data in the exchange format.")
    return places


def _completed(frame: pd.DataFrame, contract: Contract) -> pd.DataFrame:
    """The records with every field of their kind, and the haul's key as one text."""
    for column in contract.columns:
        if column.name not in frame:
            frame[column.name] = pd.Series(dtype=float if column.is_numeric else "str")
    for name in frame.columns.intersection(_WHOLE_CODES):
        frame[name] = frame[name].str.replace(r"^([0-9]+)[.,]0+$", r"\1", regex=True)
    parts = [frame[name].astype("str").fillna("NA") for name in HAUL_KEY]
    haul_id = parts[0]
    for part in parts[1:]:
        haul_id = haul_id + ":" + part
    return frame.assign(haul_id=haul_id)
