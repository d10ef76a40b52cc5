"""What tells whether an input has changed: its files' hash, and how it is read."""

import hashlib
from pathlib import Path
from typing import Any

from schemas import limits
from schemas.files.polygons import layer_files
from schemas.input_settings import FileSettings, InputSettings
from schemas.tables import LAYERS


def settings_used(name: str, file: FileSettings, settings: InputSettings) -> dict[str, Any]:
    """The settings that a table is read with. Any at its default is left out."""
    given = settings.model_dump(mode="json")
    sections = ("columns", "units", "codes", "keep", "drop")
    reading = {section: given[section].get(name) for section in sections}
    reading |= file.model_dump(exclude={"path"})
    if name not in LAYERS.values():
        reading["missing"] = {k: list(v) for k, v in settings.missing_of(name).items()}
        reading["formats"] = settings.format_of(name).model_dump(mode="json", exclude_defaults=True)
    reading["within_zip"] = [path for path in file.paths if ".zip/" in path.lower()]
    return {section: values for section, values in reading.items() if values}


def sha256(paths: list[Path]) -> str | None:
    """One hash of the files and a shapefile's companions; None if any cannot be read."""
    digest = hashlib.sha256()
    try:
        for path in (each for given in paths for each in layer_files(given)):
            if not path.is_file() or path.stat().st_size > limits.MAX_FILE_BYTES:
                return None
            with path.open("rb") as file:
                hashlib.file_digest(file, lambda: digest)
    except OSError:
        return None
    return digest.hexdigest()
