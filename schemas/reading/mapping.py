"""What is refused in a table's settings, once its file's columns are known."""

from schemas.findings import Findings
from schemas.input_settings import ALL, InputSettings
from schemas.reading import headers
from schemas.settings import suggestion
from schemas.tables import GROUPING_TABLES
from schemas.tables.contracts import Contract
from schemas.tables.units import other_unit


def named_columns(settings: InputSettings, table: str) -> list[tuple[str, str]]:
    """Each section that names a column of this table, with that column."""
    sections = {name: getattr(settings, name).get(table) for name in ("units", "missing", "codes")}
    return [
        (section, column)
        for section, columns in sections.items()
        if isinstance(columns, dict)
        for column in columns
        if (section, column) != ("missing", ALL)
    ]


def check_named(named: list[tuple[str, str]], known: set[str], found: Findings) -> None:
    for section, column in named:
        if column not in known:
            message = f"[{section}.{found.table}] names {column!r}, which is not among our columns."
            found.problem(message, f"Use our name, not the file's. {suggestion(column, known)}")


def check_mapped(
    mapped: headers.Mapped, contract: Contract, mentioned: set[str], found: Findings
) -> None:
    """Refuse a mapping to a name that nothing reads."""
    if contract.name in GROUPING_TABLES or contract.other_columns == "number":
        return
    for ours, theirs in mapped.items():
        if theirs and ours not in contract.names and ours not in mentioned:
            found.problem(
                f"[columns.{found.table}] has {ours!r}.", suggestion(ours, contract.names)
            )


def check_units(
    units: dict[str, str], theirs: dict[str, str], contract: Contract, found: Findings
) -> None:
    for name, header in theirs.items():
        unit = other_unit(name, headers.fold(header)) if contract.column(name).is_numeric else None
        if unit and name not in units:
            remedy = f'Set {name} = "{unit}", or its true unit, under [units.{found.table}].'
            found.problem(f"It is read as {name}, but its name gives another unit.", remedy, name)
    numeric = [column.name for column in contract.columns if column.is_numeric]
    for name in units:
        if not contract.column(name).is_numeric:
            message = f"[units.{found.table}] names {name!r}, which is not read as a number."
            found.problem(message, suggestion(name, numeric))
