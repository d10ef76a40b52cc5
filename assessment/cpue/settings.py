"""The settings under ``[cpue]``."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, PositiveFloat

from schemas.settings import Settings

MAX_FACTORS_IN_TERM = 3


def _plain_family(name: Any) -> Any:
    if not isinstance(name, str):
        return name
    plain = name.strip().lower().replace("-", "_")
    return "delta_lognormal" if plain == "delta" else plain


def _checked_term(term: str) -> str:
    names = [name.strip() for name in term.split(":")]
    if "" in names or len(set(names)) < len(names) or len(names) > MAX_FACTORS_IN_TERM:
        raise ValueError(
            "A term is a column's name, or two or three different names joined by colons. "
            'Write it like "vessel" or "area:month".'
        )
    return ":".join(names)


def _as_texts(values: Any) -> Any:
    listed = values if isinstance(values, list | tuple) else [values]
    return [str(value) if type(value) is int else value for value in listed]


def _text_keys(sizes: Any) -> Any:
    return {str(key): size for key, size in sizes.items()} if isinstance(sizes, dict) else sizes


Family = Annotated[
    Literal["lognormal", "gamma", "delta_lognormal", "delta_gamma"], BeforeValidator(_plain_family)
]
Terms = tuple[Annotated[str, AfterValidator(_checked_term)], ...]
Columns = Annotated[tuple[str, ...], BeforeValidator(_as_texts)]
Values = Annotated[tuple[str, ...], BeforeValidator(_as_texts), Field(min_length=1)]


class FleetSettings(Settings):
    """One fleet's weight in the combined index, and its own model where that differs.

    >>> FleetSettings(weight=0.3, terms=["month", "vessel"]).terms
    ('month', 'vessel')
    """

    weight: float | None = Field(
        None,
        ge=0,
        description="The fleet's share of the grounds, in any unit; 0 keeps it out of the "
        "combined index. Give it for every fleet or for none (equal weights).",
    )
    family: Family | None = Field(None, description="Replaces `family` for this fleet.")
    terms: Terms | None = Field(None, description="Replaces `terms` for this fleet.")
    cluster: Columns | None = Field(None, description="Replaces `cluster` for this fleet.")


class CpueSettings(Settings):
    """How logbooks are filtered and modelled, and how the index is scaled.

    >>> CpueSettings(family="gamma", keep={"gear": "trawl"}).keep
    {'gear': ('trawl',)}
    """

    family: Family | None = Field(
        None,
        description="The errors of catch per hour. The delta families allow zero catches. By "
        "default `lognormal`, or `delta_lognormal` for a fleet that has zero catches.",
    )
    terms: Terms | None = Field(
        None,
        description="Columns of the logbooks, each taken as a factor. Year is always there; "
        '"area:month" is an interaction. A measurement is "linear(depth_m)", "spline(depth_m)" '
        'or "classes(depth_m, 200, 300)". By default those of month, vessel and area that the '
        "logbooks have.",
    )
    keep: dict[str, Values] = Field(
        default_factory=dict,
        description='Use only records with these values, such as `{ gear = ["trawl"] }`.',
    )
    exclude: dict[str, Values] = Field(
        default_factory=dict,
        description="Leave out records with these values, such as `{ year = [1990] }`.",
    )
    min_years_per_vessel: int = Field(
        1, ge=1, description="Leave out vessels that fished in fewer years in their fleet."
    )
    min_records_per_vessel: int = Field(
        1, ge=1, description="Leave out vessels with fewer records in their fleet."
    )
    leave_out_zero_effort: bool = Field(
        False, description="Leave out records with zero effort, rather than refuse them."
    )
    leave_out_zero_catch: bool = Field(
        False, description="Leave out records with no catch. The index is then of catches alone."
    )
    weight_by_effort: bool = Field(
        False, description="Weight each record by its hours; suits records that sum many tows."
    )
    base_year: int | None = Field(
        None, description="The year whose index is 1. By default the series' mean is 1."
    )
    area_sizes: Annotated[dict[str, PositiveFloat], BeforeValidator(_text_keys)] = Field(
        default_factory=dict,
        description="Each area's size, in any one unit. Needed where year interacts with area.",
    )
    fill_empty_cells: bool = Field(
        False,
        description="Where year interacts with a factor, fill a level that was not fished in a "
        "year from the other years and levels. By default such a year has no index.",
    )
    part_years: tuple[int, ...] | None = Field(
        None,
        description="Years whose logbooks are not complete; `[]` for none. By default the last "
        "year, if its records stop before the usual end of the season.",
    )
    fleets: dict[str, FleetSettings] = Field(
        default_factory=dict, description="Settings of single fleets, by the fleet's name."
    )
    cluster: Columns | None = Field(
        None,
        description="Columns that together name a group of records that share their luck, such as "
        '`["vessel", "trip"]`. It changes the errors, not the index. By default records are '
        "independent, with a warning if they are clearly clustered by vessel; `[]` gives none.",
    )
