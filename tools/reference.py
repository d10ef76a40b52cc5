"""Write the manual's reference pages from the contracts, settings classes and public names."""

import dataclasses
import inspect
import json
from collections.abc import Callable, Iterable, Iterator
from importlib import import_module
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo
from pydantic_core import to_jsonable_python

from pandalus.project.settings import SECTIONS, models_in, section_class
from schemas import InputSettings
from schemas.tables import CONTRACTS
from schemas.tables.contracts import Column, Contract

DOCS = Path(__file__).parents[1] / "docs"
GENERATED = "<!-- Written by `make docs` from the code. Edit the code, not this page. -->"

TABLES = """\
# Input tables

A project is a folder with some of these tables, each as `NAME.csv` or in [another form](files.md),
and a `pandalus.toml` with its [settings](settings.md). Units are in the column names; other names
and units are [mapped](mapping.md). Identifiers are text, and never become numbers. An empty cell
is missing, never zero. **Bold** columns are required.

Polygons go in `strata.geojson` (or `.gpkg`, `.shp`), with a `stratum` field and any stated
coordinate system; a stratum may have several. `closed_areas` and `land` are read likewise."""

SETTINGS = """\
# Settings

Settings stand in the project's `pandalus.toml`, and paths in it are relative to that file. An
unknown setting is an error that suggests the nearest known one. In Python, each section is the
frozen class named under its heading."""

API = """\
# Python API

`pandalus.run` does what the command does, with the project's own mapping and settings, and
`pandalus.load` opens what is stored.

`survey` and `assessment` are the libraries beneath: data frames and frozen
[settings](settings.md) go in, and data frames or small result objects come out. They open no file,
print nothing and draw nothing. Bad input raises `schemas.InputError`, whose `problems` list every
fault; whatever was imputed, left out or assumed is in the result's `notices`, and a fit's tests are
in its `checks`.

```sh
pandalus init demo --example west-greenland
```

```python
import pandalus

results = pandalus.load("demo")  # or pandalus.run("demo"), to compute them first
print(results.tables, results.notices)
```

```python
import schemas
import survey

strata, hauls, catches = schemas.Inputs("demo").tables("strata", "hauls", "catches")
cosmos = survey.Gear(name="Cosmos", trawl_length_m=71.8, bridle_m=54.0)
result = survey.estimate(strata, hauls, catches, survey.SurveySettings(gear=[cosmos]))
print(result.biomass.query("region == 'total'")[["year", "biomass_t", "cv"]])
```

## What is promised

These keep working in later releases:

- The functions and classes below, imported from the package under which they stand, with the
  arguments, fields and methods that are shown. Classes of release 0.1 keep all their methods.
- Commands and their flags, [settings](settings.md), and the columns of [input](tables.md) and
  output tables.

These may change in any release:

- Every other name, module, method and attribute, even where it can be imported. A package also
  holds helpers for the command line; its `__all__` has the public names.
- Any argument that begins with `_`.
- The wording of messages, and the layout of the terminal, the report and `hauls.html`.

A release may add arguments, fields, columns and statuses, so take them by name. It may also correct
a wrong number, which [upgrading](upgrading.md) then lists.

A settings class has its section's settings as fields; give an inner section that has no class here
as a dictionary. `help(NAME)` gives each name's details and an example, and each method page has a
longer one."""

# The methods that a notebook needs. A class's other methods serve the project's own code.
METHODS = {
    "ProjectResults": ("table",),
    "Inputs": ("has", "table", "tables", "has_layer", "layer", "notices"),
}

PACKAGES = (
    "pandalus",
    "schemas",
    "survey",
    "survey.sizes",
    "survey.spatial",
    "survey.planning",
    "assessment.cpue",
    "assessment.production",
    "assessment.tac",
    "assessment.economics",
)


def tables_page() -> str:
    """Each table's columns, from its contract."""
    return _page(TABLES, map(_contract, CONTRACTS.values()))


def settings_page() -> str:
    """Each section's settings, with their defaults."""
    parts = [*_section("Reading files", "", InputSettings, "schemas.InputSettings", set())]
    for name, path in SECTIONS.items():
        public = "" if path.startswith("pandalus") else path.replace(":", ".")
        parts += _section(f"`[{name}]`", f"{name}.", section_class(name), public, set())
    return _page(SETTINGS, parts)


def api_page() -> str:
    """Each package's public names."""
    return _page(API, map(_package, PACKAGES))


PAGES: dict[str, Callable[[], str]] = {
    "tables.md": tables_page,
    "settings.md": settings_page,
    "api.md": api_page,
}


def _page(opening: str, parts: Iterable[str]) -> str:
    return "\n\n".join([GENERATED, opening, *parts]) + "\n"


def _table(headings: list[str], rows: Iterable[list[str]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join("| " + " | ".join(c.replace("|", "\\|") for c in row) + " |" for row in lines)


def _contract(contract: Contract) -> str:
    key = f" A row is identified by {', '.join(contract.key)}." if contract.key else ""
    rows = (
        [f"**{c.name}**" if c.required else c.name, _allowed(c), c.description]
        for c in contract.columns
    )
    table = _table(["Column", "Values", "Meaning"], rows)
    return f"## `{contract.name}`\n\n{contract.description}{key}\n\n{table}"


def _allowed(column: Column) -> str:
    bounds = (("≥", column.minimum), (">", column.above), ("≤", column.maximum))
    limits = [f"{sign} {value:g}" for sign, value in bounds if value is not None]
    return ", ".join([*(column.choices or [column.kind]), *limits])


def _section(
    title: str, prefix: str, model: type[BaseModel], public: str, seen: set[type], level: int = 2
) -> Iterator[str]:
    fields = {field.alias or name: field for name, field in model.model_fields.items()}
    rows = ([f"`{name}`", _default(field), _meaning(field)] for name, field in fields.items())
    named = f"`{public}`\n\n" if public else ""
    yield f"{'#' * level} {title}\n\n{named}{_table(['Setting', 'Default', 'Meaning'], rows)}"
    for field in fields.values():
        for inner in (m for m in models_in(field.annotation) if m not in seen):
            seen.add(inner)
            homes = [prefix + n for n, f in fields.items() if inner in models_in(f.annotation)]
            heading = ", ".join(f"`{home}`" for home in homes)
            yield from _section(heading, f"{homes[0]}.", inner, "", seen, 3)


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "needed"
    value = field.get_default(call_default_factory=True)
    if isinstance(value, BaseModel):
        value = value.model_dump(exclude_defaults=True)
    empty = value is None or (isinstance(value, str | tuple | list | dict) and not value)
    return "" if empty else f"`{json.dumps(to_jsonable_python(value), ensure_ascii=False)}`"


def _meaning(field: FieldInfo) -> str:
    choices = _choices(field.annotation)
    listed = f" One of: {', '.join(f'`{c}`' for c in choices)}." if len(choices) > 1 else ""
    return f"{field.description}{listed}"


def _choices(annotation: Any) -> list[Any]:
    if get_origin(annotation) is Literal:
        return list(get_args(annotation))
    parts = get_args(annotation)
    return [c for part in parts for c in _choices(part)] if type(None) in parts else []


def _package(name: str) -> str:
    package = import_module(name)
    public = {n: getattr(package, n) for n in package.__all__ if f"{name}.{n}" not in PACKAGES}
    public |= {f"{n}.{m}": getattr(public[n], m) for n in public for m in METHODS.get(n, ())}
    rows = (
        [f"`{n}{_arguments(x)}`", _summary(x)] for n, x in sorted(public.items()) if callable(x)
    )
    return f"## `{name}`\n\n{_table(['Name', 'What it is'], rows)}".replace("``", "`")


def _summary(thing: Any) -> str:
    summary = " ".join((inspect.getdoc(thing) or "").split("\n\n")[0].split())
    if not dataclasses.is_dataclass(thing):
        return summary
    fields = (field.name for field in dataclasses.fields(thing) if not field.name.startswith("_"))
    return f"{summary} Fields: {', '.join(fields)}."


def _arguments(thing: Any) -> str:
    if not inspect.isfunction(thing):
        return ""
    every = inspect.signature(thing).parameters.values()
    public = (one for one in every if one.name != "self" and not one.name.startswith("_"))
    return str(inspect.Signature([one.replace(annotation=one.empty) for one in public]))


if __name__ == "__main__":
    for page, write in PAGES.items():
        (DOCS / page).write_text(write(), "utf-8")
