"""``pandalus.toml``: its sections, and its faults in words that a user can act on."""

import tomllib
import typing
from collections.abc import Iterator, Mapping
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, Field, ValidationError, field_validator

from schemas import InputError, InputSettings, Problem
from schemas.settings import Settings, suggestion

FILE = "pandalus.toml"

# Named, not imported, so that a command loads only what its project uses.
SECTIONS = {
    "project": "pandalus.project.settings:ProjectSettings",
    "survey": "survey:SurveySettings",
    "lengths": "survey.sizes:LengthSettings",
    "age2": "survey.sizes:Age2Settings",
    "ages": "survey.sizes:AgeSettings",
    "bootstrap": "survey.sizes:BootstrapSettings",
    "spatial": "survey.spatial:SpatialSettings",
    "plan": "survey.planning:PlanSettings",
    "cpue": "assessment.cpue:CpueSettings",
    "assess": "assessment.production:ProductionSettings",
    "tac": "assessment.tac:TacSettings",
    "economics": "assessment.economics:EconomicsSettings",
    "report": "pandalus.report.settings:ReportSettings",
}

Model = TypeVar("Model", bound=BaseModel)


class ProjectSettings(Settings):
    """What the report says about itself. No estimate depends on these."""

    title: str = Field("", description="The report's title.")
    authors: tuple[str, ...] = Field((), description="The report's authors.")
    year: int | None = Field(None, description="The report's year.")
    simulated: str = Field("", description="A sentence that says which data are simulated.")
    credit: str = Field("", description="Whose data these are.")
    caveats: tuple[str, ...] = Field(
        (), description="What a reader must know of the data. Shown on the report's first page."
    )
    species_names: dict[str, str] = Field({}, description="A name to show for each species code.")
    report_species: tuple[str, ...] = Field(
        (), description="Species shown in full. Without it, the six with most biomass."
    )
    schematic_polygons: bool = Field(
        False, description="The polygons are a sketch, so plans are marked not for navigation."
    )

    @field_validator("authors", "caveats", "report_species", mode="before")
    @classmethod
    def _as_names(cls, given: Any) -> Any:
        return [str(name) for name in given] if isinstance(given, list | tuple) else [given]


def section_class(name: str) -> type[Settings]:
    """The class that a section is read into."""
    module, _, attribute = SECTIONS[name].partition(":")
    return getattr(import_module(module), attribute)


def read_settings(folder: Path) -> dict[str, Any]:
    """The folder's settings as written; empty if it has none."""
    path = folder / FILE
    if not path.exists():
        return {}
    try:
        content = path.read_bytes()
        utf16 = content.startswith((b"\xff\xfe", b"\xfe\xff"))
        return tomllib.loads(content.decode("utf-16" if utf16 else "utf-8-sig"))
    except UnicodeDecodeError:
        raise InputError([Problem("The text is not UTF-8.", "Save it as UTF-8.", FILE)]) from None
    except tomllib.TOMLDecodeError as error:
        remedy = "Text needs quotes, decimals a point, and paths forward slashes."
        raise InputError([Problem(f"{error}.", remedy, FILE)]) from None


def unknown_sections(given: Mapping[str, Any]) -> Iterator[Problem]:
    """Top-level names that are not sections, with the section or home that was probably meant."""
    known = [*SECTIONS, *InputSettings.model_fields]
    for name in (name for name in given if name not in known):
        yield Problem("Unknown setting.", _home(name) or suggestion(name, known), column=name)


def validate(model: type[Model], given: Any, section: str = "") -> Model:
    """Read one section, or raise a problem for each of its faults."""
    try:
        return model.model_validate(given)
    except ValidationError as error:
        raise InputError(_problem(model, section, dict(f)) for f in error.errors()) from None


def _problem(model: type[BaseModel], section: str, fault: dict[str, Any]) -> Problem:
    place = _place(section, fault["loc"])
    if fault["type"] == "extra_forbidden":
        name = str(fault["loc"][-1])
        remedy = suggestion(name, _names_at(model, fault["loc"][:-1]))
        if not remedy.startswith("Did"):
            remedy = _home(name) or remedy
        return Problem("Unknown setting.", remedy, column=place)
    if fault["type"] == "missing":
        return Problem("This setting is needed.", "Add it.", column=place)
    value = None if isinstance(fault["input"], dict) else str(fault["input"])
    message = fault["msg"].removeprefix("Value error, ").rstrip(".")
    message += "" if message.endswith("?") else "."
    if fault["type"] == "tuple_type":
        message = "It should be a list: [a, b], or tables under [[double brackets]]."
    remedy = "" if fault["type"] == "value_error" else "Correct it."
    return Problem(message, remedy, column=place or None, value=value)


def _place(section: str, location: tuple[str | int, ...]) -> str:
    """``survey.gear[2].name``: entries count from 1, and the validator's own labels are cut."""
    parts = [
        f"[{part + 1}]" if isinstance(part, int) else f".{part}"
        for part in location
        if "[" not in str(part) and part not in ("float", "int", "str", "constrained-float")
    ]
    return (section + "".join(parts)).lstrip(".")


def models_in(annotation: Any) -> list[type[BaseModel]]:
    """The settings classes that a field's type is made of."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return [annotation]
    return [model for part in typing.get_args(annotation) for model in models_in(part)]


def _names_at(model: type[BaseModel], location: tuple[str | int, ...]) -> set[str]:
    models = [model]
    for part in location:
        fields = [m.model_fields[str(part)] for m in models if part in m.model_fields]
        models = [inner for field in fields for inner in models_in(field.annotation)] or models
    return {field.alias or name for m in models for name, field in m.model_fields.items()}


def _home(name: str) -> str:
    homes = [f"[{section}]" for section in SECTIONS if name in section_class(section).model_fields]
    return f"It belongs under {' or '.join(homes)}." if homes else ""
