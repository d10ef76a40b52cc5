"""Matching a file's column names to ours."""

from collections.abc import Iterable, Mapping
from difflib import get_close_matches

import pandas as pd

from schemas.files.cells import distinct_cells, fold
from schemas.files.spreadsheet_marks import is_missing_word
from schemas.findings import Findings
from schemas.reading.positions import join_position
from schemas.settings import suggestion
from schemas.tables.contracts import Contract
from schemas.tables.units import is_unit

Mapped = Mapping[str, tuple[str, ...]]
KEY_JOINER = "-"


def as_lists(columns: Mapping[str, str | tuple[str, ...]]) -> Mapped:
    """The mapping with each of our columns given a tuple of theirs."""
    return {k: (theirs,) if isinstance(theirs, str) else theirs for k, theirs in columns.items()}


def expected_headers(contract: Contract, mapped: Mapped) -> frozenset[str]:
    """The folded names by which a header row is recognised."""
    return frozenset(map(fold, (*contract.names, *(n for names in mapped.values() for n in names))))


def match_columns(
    headers: list[str], contract: Contract, mapped: Mapped, words: Iterable[str], found: Findings
) -> dict[str, list[int]]:
    """For each of our columns, the positions of the file's columns that make it.

    A further column is named as ``words`` (those in the settings) spell it, else in lower case.
    """
    folded = [fold(header) for header in headers]
    sources = {}
    for ours, theirs in mapped.items():
        places = [_place(name, headers, folded, found) for name in theirs]
        if places and None not in places:
            sources[ours] = [place for place in places if place is not None]
    spelt = {fold(word): word for word in (*sorted(words), *contract.names)}
    renamed = {places[0] for places in sources.values() if len(places) == 1}
    taken = set(map(fold, mapped))
    for place, name in enumerate(folded):
        ours = spelt.get(name, name)
        if name in taken or (place in renamed and ours not in contract.names):
            continue
        if folded.count(name) > 1:
            _repeated(ours, name in spelt and not contract.column(ours).lenient, found)
        else:
            sources[ours] = [place]
    _report_absent(headers, folded, sources, contract, mapped, found)
    return sources


def _place(name: str, headers: list[str], folded: list[str], found: Findings) -> int | None:
    exact = [place for place, header in enumerate(headers) if header == name]
    places = exact or [place for place, header in enumerate(folded) if header == fold(name)]
    if not places:
        message = f"[columns.{found.table}] names {name!r}, which is not a column of this file."
        found.problem(message, suggestion(name, headers))
    elif len(places) > 1:
        _repeated(name, True, found)
    return places[0] if len(places) == 1 else None


def _repeated(name: str, is_used: bool, found: Findings) -> None:
    if is_used:
        found.problem("Two columns have this name.", "Rename or remove one.", name)
    else:
        found.notice("left_out", "Columns not read", "Two columns have this name.", name)


def _report_absent(
    headers: list[str],
    folded: list[str],
    sources: Mapping[str, list[int]],
    contract: Contract,
    mapped: Mapped,
    found: Findings,
) -> None:
    """Refuse the lack of a required column; point out what may be a misspelt optional one."""
    spare = {
        fold(name): name if name in mapped else headers[places[0]]
        for name, places in sources.items()
        if name not in contract.names
    }
    absent = [name for name in contract.names if name not in sources and name not in folded]
    likely = [name for name in absent if name not in _SELDOM_MISSPELT]
    meant = {_resembles(name, likely): header for name, header in spare.items()}
    for name in absent:
        setting = f'{name} = "{meant.get(name, "THEIR NAME")}" under [columns.{found.table}]'
        if contract.lacks(name, sources) and not mapped.get(name):
            listed = ", ".join(headers[:30]) + ", ..." * (len(headers) > 30)
            by_date = ' A date gives it too: date = "THEIR NAME".' * (
                name == "year" and "date" in absent
            )
            remedy = f"Add it, or set {setting}.{by_date} The file has: {listed}."
            found.problem("This required column is missing.", remedy, name)
        elif name in meant and meant[name] in mapped:
            found.problem(
                f"[columns.{found.table}] has {meant[name]!r}.", f"Did you mean {name!r}?"
            )
        elif name in meant and name not in mapped:
            why = f"It is not read as {name}. If it should be, set {setting}, and check its unit."
            found.notice("warning", "Column not recognised", why, meant[name])


_SELDOM_MISSPELT = ("date", "start_time", "end_time", "vessel", "part", "age")
_OTHER_WORDS = {
    **dict.fromkeys(("frequency", "freq", "number", "n", "counts"), "count"),
    **dict.fromkeys(("species_code", "species_name", "species_id"), "species"),
    **dict.fromkeys(("validity", "haulval", "is_valid"), "valid"),
}


def _resembles(name: str, ours: list[str]) -> str | None:
    """The column of ours that a name is close to, or is with another unit or none."""
    stems = {_stem(column): column for column in ours if not column.startswith(("lat_", "lon_"))}
    close = get_close_matches(name, ours, n=1, cutoff=0.8)
    return stems.get(_stem(name)) or (close[0] if close else _OTHER_WORDS.get(name))


def _stem(name: str) -> str:
    stem, _, last = name.rpartition("_")
    return stem if stem and is_unit(last) else name


def select(
    cells: pd.DataFrame,
    sources: dict[str, list[int]],
    contract: Contract,
    literal: tuple[str, ...],
    found: Findings,
) -> pd.DataFrame:
    """The file's cells under our names."""
    columns = {}
    for ours, places in sources.items():
        if len(places) == 1:
            columns[ours] = cells.iloc[:, places[0]]
        elif contract.column(ours).kind == "text":
            columns[ours] = _join_key(cells.iloc[:, places], ours, ours in literal, found)
        else:
            columns[ours] = join_position(cells.iloc[:, places])
    return pd.DataFrame(columns, index=cells.index, copy=False)


def _join_key(parts: pd.DataFrame, name: str, literal: bool, found: Findings) -> pd.Series:
    """Join columns into one key, which is empty where any part is."""
    texts = []
    for place in range(parts.shape[1]):
        cells = distinct_cells(parts.iloc[:, place])
        # A year saved as 2012.0 in one table must join as 2012 does in another.
        text = cells.text.str.replace(r"^((?:19|20)[0-9]{2})[.,]0+$", r"\1", regex=True)
        text = text.mask((text == "") | (is_missing_word(cells) & (not literal)))
        texts.append(pd.Series(text.array.take(cells.codes), parts.index))
    key = texts[0]
    for text in texts[1:]:
        key = key + KEY_JOINER + text
    distinct = ~pd.concat(texts, axis=1, ignore_index=True).duplicated() & key.notna()
    clash = key.where(distinct).duplicated() & distinct
    remedy = f"Remove the {KEY_JOINER!r} from its parts."
    found.cells(
        key.rename(name), clash.to_numpy(), "Different parts join into the same key.", remedy
    )
    return key
