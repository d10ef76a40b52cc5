"""Which file in a folder is taken for a table, and which look like it but lie unread."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path

from schemas.files import TABLE_SUFFIXES
from schemas.files.finding import after_name, files_of
from schemas.files.polygons import LAYER_SUFFIXES
from schemas.input_settings import FileSettings, InputSettings
from schemas.notices import Notice
from schemas.tables import CONTRACTS, LAYERS

UNREAD = "File not read"
_DATA_SUFFIXES = (*TABLE_SUFFIXES, ".txt", ".dat", ".zip", ".gz", ".xlsb", ".dbf", ".rds", ".rdata")


@dataclass(frozen=True)
class Choice:
    """The files that a folder and its settings give each table and layer."""

    folder: Path
    settings: InputSettings

    def file(self, name: str) -> FileSettings:
        """What the settings say of a table's file, or else the file that has its name."""
        if name in self.settings.files:
            return self.settings.files[name]
        suffix = ".geojson" if name in LAYERS.values() else ".csv"
        usual = name.removesuffix("_polygons") + suffix
        return FileSettings(path=next(iter(candidates(self.folder, name)), usual))

    def files(self, name: str) -> list[str]:
        """A table's files, with patterns filled in."""
        paths = self.file(name).paths
        return list(paths) if name in LAYERS.values() else files_of(self.folder, paths)

    def used(self, words: Collection[str]) -> set[str]:
        """The files that some table or setting names, or that have a warning of their own."""
        names = (*CONTRACTS, *LAYERS.values())
        files = [file for name in names for file in self.files(name)]
        usual = (name for name in names if name not in self.settings.files)
        files += [file for name in usual for file in candidates(self.folder, name)]
        return {Path(file).as_posix() for file in (*files, *words)}

    def is_joint(self, name: str) -> bool:
        """Whether this is the hauls or the catches, and one table holds them both."""
        hauls, catches = self.file("hauls"), self.file("catches")
        if name not in ("hauls", "catches") or hauls.sheet != catches.sheet:
            return False
        return self.files("hauls") == self.files("catches")


def candidates(folder: Path, name: str) -> list[str]:
    """The files that bear the table's name, in any case, in order of preference."""
    suffixes = LAYER_SUFFIXES if name in LAYERS.values() else TABLE_SUFFIXES
    stem, present = name.removesuffix("_polygons"), _listing(folder)[::-1]
    return [file for end in suffixes for file in present if file.lower() == stem + end]


def likely_file(folder: Path, name: str) -> str | None:
    """What may hold an absent table: a file for each year, a close name, or else a workbook."""
    files = [file for file in _listing(folder) if file.lower().endswith((*TABLE_SUFFIXES, ".zip"))]
    yearly = [file for file in files if (after_name(file, name) or "").isdecimal()]
    if len(yearly) > 1:
        return re.sub("[0-9]+", "*", yearly[0])
    stems = {Path(f).stem.lower(): f for f in files if Path(f).stem.lower() not in CONTRACTS}
    close = [stems[stem] for stem in get_close_matches(name, stems, n=1, cutoff=0.7)]
    books = [file for file in stems.values() if re.search(r"\.(xls.?|ods|zip)$", file.lower())]
    return next(iter(yearly + close + books), None)


def unread_files(folder: Path, name: str, is_read: bool, used: Collection[str]) -> Iterator[Notice]:
    """The files that are named like a table, but are not among those ``used``.

    Beside a table that is read, only another year's file is likely to have been forgotten.
    """
    for file in _listing(folder):
        rest = after_name(file, name)
        if rest is None or file in used or not file.lower().endswith(_DATA_SUFFIXES):
            continue
        if file.lower().endswith(".dbf") and (folder / file).with_suffix(".shp").exists():
            continue
        if is_read:
            why = f"If it is part of the {name}, list it with the others under [files]."
            yield Notice("warning" if rest.isdecimal() else "left_out", UNREAD, file, why)
        else:
            why = f'No {name} are read. If it holds them, set {name} = "{file}" under [files].'
            yield Notice("warning", UNREAD, file, why)


def _listing(folder: Path) -> list[str]:
    names = (path.name for path in folder.iterdir()) if folder.is_dir() else ()
    return sorted(name for name in names if not name.startswith(("~", ".")))
