"""Settings that say where a project's files are and how to read them."""

import datetime
import re
from collections.abc import Iterable
from typing import Any, Literal, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from schemas.settings import Settings, suggestion
from schemas.tables import CONTRACTS, LAYERS
from schemas.tables.units import unit_ratio

Code = str | int | float
ALL = "all"


class FileSettings(Settings):
    """Where one table or polygon layer is."""

    path: str | tuple[str, ...] = Field(
        description="The file, relative to `pandalus.toml`. For a table, also a list of files, a "
        "pattern such as `hauls_*.csv`, a zip, or files within one: `2024.zip/tows.csv`."
    )
    sheet: str | None = Field(
        None, description="A workbook's sheet; by default the only one, or the table's name."
    )
    layer: str | None = Field(None, description="The layer, in a GIS file that has several.")
    crs: str | None = Field(
        None, description="Coordinate system of a GIS file that states none, such as `EPSG:4326`."
    )

    @model_validator(mode="before")
    @classmethod
    def _from_path(cls, given: Any) -> Any:
        return {"path": given} if isinstance(given, str | list | tuple) else given

    @field_validator("path", mode="before")
    @classmethod
    def _names_a_file(cls, given: Any) -> Any:
        names = given if isinstance(given, list | tuple) else [given]
        if not names or not all(isinstance(name, str) and name for name in names):
            raise ValueError("Give a file's name in quotes, or a list of them.")
        return names[0] if len(names) == 1 else given

    @property
    def paths(self) -> tuple[str, ...]:
        """Each name or pattern, with forward slashes."""
        given = (self.path,) if isinstance(self.path, str) else self.path
        return tuple(path.replace("\\", "/") for path in given)


class FormatSettings(Settings):
    """How a file was saved. Needed only where the file itself leaves it in doubt."""

    encoding: str | None = Field(
        None, description="Text encoding; by default UTF-8 or UTF-16, else Windows-1252."
    )
    delimiter: str | None = Field(
        None, min_length=1, max_length=1, description="The character between cells."
    )
    decimal: Literal[".", ","] | None = Field(
        None, description="The decimal mark. The other mark then separates thousands."
    )
    header_row: int | None = Field(None, ge=1, description="The row that holds the column names.")
    skip_rows: tuple[int, ...] = Field(
        (), description="Numbers of rows that are not data, such as units, totals or footnotes."
    )
    short_rows: bool = Field(
        False, description="Read a row that stops early as having empty last cells."
    )
    literal: tuple[str, ...] = Field(
        (), description="Text columns in which `NA`, `Total` or `1-Feb` is a real name."
    )
    longitude: Literal["east", "west", "0-360"] = Field(
        "east", description="Which longitudes are positive, or that they run east from 0 to 360."
    )
    positions: Literal["degrees", "ddmm", "dd.mm"] | None = Field(
        None,
        description="How 68°34.5' stands as a plain number: `degrees` (68.575, assumed by "
        "default), `ddmm` (6834.5) or `dd.mm` (68.345).",
    )
    date_format: str | None = Field(
        None, description="The form of dates whose year has two digits, such as `%d/%m/%y`."
    )
    times: Literal["hhmm", "hh.mm", "hours"] | None = Field(
        None,
        description="How 10:30 stands as a plain number: `hhmm` (1030, recognised by default), "
        "`hh.mm` (10.30) or `hours` (10.5).",
    )
    wide: Literal["species", "length"] | None = Field(
        None,
        description="Catches with a column of weights for each `species`, or lengths with a "
        "column of counts for each `length`.",
    )
    blank: Literal["zero", "unknown"] | None = Field(
        None,
        description="What an empty weight or count in the catches means. By default unknown, but "
        "a wide table must say.",
    )

    @field_validator("date_format")
    @classmethod
    def _has_a_year(cls, form: str | None) -> str | None:
        if form is not None:
            try:
                day = datetime.datetime(2024, 7, 11)
                is_whole = "%y" in form.lower() and day.strptime(day.strftime(form), form) == day
            except (ValueError, re.error):
                is_whole = False
            if not is_whole:
                raise ValueError("Give the day, the month and the year once each: '%d/%m/%y'.")
        return form

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        try:
            "a".encode(name or "utf-8")
        except (LookupError, ValueError):
            raise ValueError("Unknown encoding. Use a name like 'utf-8' or 'cp1252'.") from None
        return name

    @field_validator("delimiter")
    @classmethod
    def _usable_delimiter(cls, mark: str | None) -> str | None:
        if mark is not None and mark not in ",;\t|: ":
            raise ValueError("Use a comma, semicolon, tab ('\\t'), bar, colon or space.")
        return mark


class InputSettings(Settings):
    """The sections of ``pandalus.toml`` that let an institute's export be used as it is.

    >>> settings = InputSettings(files={"hauls": "haul.csv"}, units={"hauls": {"depth_m": "ft"}})
    >>> settings.files["hauls"].path
    'haul.csv'
    """

    files: dict[str, FileSettings] = Field(
        default_factory=dict,
        description="By table, its file, a list of files or `{path, sheet}`. Polygons go under "
        "`strata_polygons`, `closed_areas` and `land`.",
    )
    columns: dict[str, dict[str, str | tuple[str, ...]]] = Field(
        default_factory=dict,
        description="By table, ours = theirs. A list joins columns into one key, or degrees and "
        "minutes into a position; an empty list ignores the file's column of that name.",
    )
    units: dict[str, dict[str, str]] = Field(
        default_factory=dict,
        description='By table, our column = the unit in the file, such as `duration_min = "h"`.',
    )
    missing: dict[str, tuple[Code, ...] | dict[str, tuple[Code, ...]]] = Field(
        default_factory=dict,
        description="By table, the codes that mean missing: a list, or a list for each of our "
        "columns. `all` stands for every table, or every column. In the catches, a code of 0 "
        "holds only beside a weight or count above 0.",
    )
    codes: dict[str, dict[str, dict[str, bool | Code]]] = Field(
        default_factory=dict,
        description='By table and column, their code = our value, such as `1 = "male"`.',
    )
    formats: dict[str, FormatSettings] = Field(
        default_factory=dict,
        description="By table, or under `all`, how the file was saved, where that is in doubt.",
    )
    keep: dict[str, dict[str, tuple[bool | Code, ...]]] = Field(
        default_factory=dict,
        description='By table, a column of the file and the values to use: `season = ["spring"]`. '
        "A haul that is left out takes its catches, lengths and specimens with it.",
    )
    drop: dict[str, dict[str, tuple[bool | Code, ...]]] = Field(
        default_factory=dict,
        description='By table, a column of the file and the values to leave out. `""` stands for '
        'a missing value: `length_mm = [""]`.',
    )

    @field_validator("*", mode="before")
    @classmethod
    def _known_tables(cls, section: Any, info: ValidationInfo) -> Any:
        known = set(CONTRACTS)
        known |= {ALL} if info.field_name in ("missing", "formats") else set()
        known |= set(LAYERS.values()) if info.field_name in ("files", "columns") else set()
        names = section if isinstance(section, dict) else ()
        _fail(f"No table is called {n!r}. {suggestion(n, known)}" for n in names if n not in known)
        return section

    @field_validator("missing", "keep", "drop", mode="before")
    @classmethod
    def _one_code_is_a_list(cls, section: Any) -> Any:
        def listed(given: Any) -> Any:
            if isinstance(given, dict):
                return {name: listed(codes) for name, codes in given.items()}
            return (given,) if isinstance(given, Code) else given

        return listed(section)

    @field_validator("units")
    @classmethod
    def _convertible(cls, units: dict[str, dict[str, str]]) -> dict[str, dict[str, str]]:
        for columns in units.values():
            for column, unit in columns.items():
                unit_ratio(column, unit)
        return units

    @model_validator(mode="after")
    def _joined_columns_are_text(self) -> Self:
        _fail(
            f"[columns.{table}] {ours} joins columns, which only a text column or a position can."
            for table in self.columns.keys() & CONTRACTS.keys()
            for ours, theirs in self.columns[table].items()
            if isinstance(theirs, tuple) and len(theirs) > 1
            if CONTRACTS[table].column(ours).kind not in ("text", "latitude", "longitude")
        )
        return self

    @model_validator(mode="after")
    def _layouts_suit_their_tables(self) -> Self:
        homes = {"species": "catches", "length": "lengths"}
        _fail(
            f'wide = "{form.wide}" belongs under [formats.{homes[form.wide]}].'
            for table, form in self.formats.items()
            if form.wide and table != homes[form.wide]
        )
        _fail(
            f"blank belongs under [formats.catches] or [formats.lengths], not [formats.{table}]."
            for table, form in self.formats.items()
            if form.blank and table not in (ALL, *homes.values())
        )
        _fail(
            f"[files] {name} takes one file."
            for name, file in self.files.items()
            if name in LAYERS.values() and len(file.paths) > 1
        )
        return self

    def filtered_columns(self, table: str) -> list[str]:
        """The columns by which a table's rows are kept or dropped."""
        return [*self.keep.get(table, ()), *self.drop.get(table, ())]

    def format_of(self, table: str) -> FormatSettings:
        """The table's format settings, laid over those under ``all``."""
        given = [self.formats[name] for name in (ALL, table) if name in self.formats]
        fields = [part.model_dump(exclude_unset=True) for part in given]
        return FormatSettings(**{name: value for part in fields for name, value in part.items()})

    def missing_of(self, table: str) -> dict[str, tuple[Code, ...]]:
        """The table's missing-value codes by column; those for every column are under ``all``."""
        merged: dict[str, tuple[Code, ...]] = {}
        for given in (self.missing.get(ALL, {}), self.missing.get(table, {})):
            for column, codes in (given if isinstance(given, dict) else {ALL: given}).items():
                merged[column] = merged.get(column, ()) + codes
        return merged


def _fail(messages: Iterable[str]) -> None:
    if text := " ".join(messages):
        raise ValueError(text)
