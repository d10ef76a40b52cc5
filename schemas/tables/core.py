"""Contracts of the survey's and the assessment's tables."""

from dataclasses import replace
from typing import Any

from schemas.tables.contracts import Column, Contract

SEXES = ("male", "primiparous", "multiparous", "female", "unsexed")


def _identifier(name: str, description: str, refers_to: str | None = None) -> Column:
    return Column(name, "text", description, required=True, may_be_empty=False, refers_to=refers_to)


def _year(name: str, description: str, **rules: Any) -> Column:
    return Column(name, "integer", description, minimum=0, maximum=9999, **rules)


def _depth(name: str, description: str, **rules: Any) -> Column:
    return Column(name, "number", description, minimum=0, maximum=11_000, **rules)


def _positive(name: str, description: str, **rules: Any) -> Column:
    return Column(name, "number", description, above=0, **rules)


def _amount(name: str, description: str, **rules: Any) -> Column:
    return Column(name, "number", description, minimum=0, **rules)


YEAR = _year("year", "Calendar year.", required=True, may_be_empty=False)
HAUL = _identifier("haul_id", "The haul, as in `hauls`.", "hauls")
SPECIES = Column("species", "text", "Species name or code.", may_be_empty=False, default="all")
SEX = Column(
    "sex",
    "text",
    "Sex stage; male includes juveniles. `M`, `F` and `U` are read too.",
    choices=SEXES,
    default="unsexed",
)
PART = Column(
    "part", "text", "A sorted part of one catch, with a length sample of its own.", lenient=True
)

STRATA = Contract(
    "strata",
    "The survey's design: a row for each stratum, or for each period of one that changed.",
    (
        _identifier("stratum", "The stratum's name."),
        _positive("area_km2", "Area; where it is not given, it is taken from the polygons."),
        Column("region", "text", "The region that the stratum is summed into."),
        _depth("depth_min_m", "Shallow limit."),
        _depth("depth_max_m", "Deep limit.", not_below="depth_min_m"),
        Column("lat_min", "latitude", "Southern limit, for placing hauls by limits.", lenient=True),
        Column("lat_max", "latitude", "Northern limit.", not_below="lat_min", lenient=True),
        Column("lon_min", "longitude", "Western limit.", lenient=True),
        Column(
            "lon_max",
            "longitude",
            "Eastern limit; below the western one across 180°.",
            lenient=True,
        ),
        _year("first_year", "First year in the design; empty for no limit."),
        _year("last_year", "Last year in the design; empty for no limit.", not_below="first_year"),
    ),
    key=("stratum", "first_year", "last_year"),
)

HAULS = Contract(
    "hauls",
    "A row for each haul, those that caught nothing included.",
    (
        _identifier("haul_id", "The haul's name, unique over all years."),
        replace(YEAR, required=False, description="The survey's year. A haul needs it or a date."),
        Column("date", "text", "The day of the haul; it gives an absent year.", lenient=True),
        Column("start_time", "text", "Time of day, with or without the date.", lenient=True),
        Column("end_time", "text", "With the start, it gives an absent duration.", lenient=True),
        Column("stratum", "text", "Where empty, found from the polygons.", refers_to="strata"),
        Column("start_lat", "latitude", "Latitude at the start, north positive."),
        Column("start_lon", "longitude", "Longitude at the start, east positive."),
        Column("end_lat", "latitude", "Latitude at the end."),
        Column("end_lon", "longitude", "Longitude at the end."),
        _positive("duration_min", "Time on the bottom."),
        _positive(
            "speed_kn",
            "Speed over the ground; with the duration, it gives a tow's length.",
            lenient=True,
        ),
        _positive("doorspread_m", "Mean distance between the doors."),
        *(_positive(f"doorspread_{n}_m", f"Doorspread reading {n}.") for n in range(1, 6)),
        Column("gear", "text", "The gear's name."),
        Column("vessel", "text", "The vessel's name or code.", lenient=True),
        _depth("depth_m", "Bottom depth."),
        Column("bottom_temp_c", "number", "Bottom temperature.", minimum=-3, maximum=40),
        Column("valid", "flag", "Whether the haul counts in the estimates."),
        _positive("distance_km", "Tow length, used as it stands."),
        _positive("wingspread_m", "Wingspread, used as it stands."),
        _positive("swept_area_km2", "Swept area, used as it stands."),
    ),
    key=("haul_id",),
    needs_one_of=("year", "date"),
)

CATCHES = Contract(
    "catches",
    "A row for each haul and species, or sorted part. A valid haul with no row caught nothing.",
    (
        HAUL,
        SPECIES,
        _amount("weight_kg", "Weight of the whole catch; empty if unknown.", required=True),
        _amount("count", "Number in the whole catch; empty if unknown."),
        PART,
        _positive(
            "raising_factor",
            "What the part's length sample is multiplied by to give it.",
            lenient=True,
        ),
    ),
    key=("haul_id", "species", "part"),
)

LENGTHS = Contract(
    "lengths",
    "The measured samples: a row for each animal, or for each length with its count.",
    (
        HAUL,
        SPECIES,
        SEX,
        _positive("length_mm", "Length as measured.", required=True, may_be_empty=False),
        _amount("count", "Number measured at this length.", may_be_empty=False, default=1.0),
        PART,
        _positive(
            "raising_factor", "How many in the catch each one measured stands for.", lenient=True
        ),
    ),
)

SPECIMENS = Contract(
    "specimens",
    "Animals that were measured, and weighed or aged, each with its haul or its year.",
    (
        replace(HAUL, required=False, may_be_empty=True),
        replace(YEAR, required=False, may_be_empty=True),
        SPECIES,
        SEX,
        _positive("length_mm", "Length as measured.", required=True),
        _amount("weight_g", "Weight of the animal. A row needs a weight or an age."),
        Column(
            "age", "number", "Age in whole years; any other is named and left out.", lenient=True
        ),
    ),
    needs_one_of=("weight_g", "age"),
)

GRID = Contract(
    "grid",
    "The cells on which the spatial model predicts, each by its centre.",
    (
        Column("lat", "latitude", "Latitude, north positive.", required=True, may_be_empty=False),
        Column("lon", "longitude", "Longitude, east positive.", required=True, may_be_empty=False),
        _positive("area_km2", "The cell's area.", required=True, may_be_empty=False),
        _depth("depth_m", "Bottom depth."),
        Column("stratum", "text", "The stratum that the cell lies in.", refers_to="strata"),
    ),
)

LOGBOOKS = Contract(
    "logbooks",
    "Commercial fishing records. Any further column can be a factor.",
    (
        YEAR,
        _amount("catch_kg", "Catch.", required=True),
        _amount("effort_h", "Time fished.", required=True),
        Column("month", "integer", "Month of the year.", minimum=1, maximum=12),
        Column("vessel", "text", "The vessel's name or code."),
        Column("area", "text", "Fishing area."),
        Column("fleet", "text", "The fleet that the vessel belongs to."),
    ),
)

SERIES = Contract(
    "series",
    "A row for each year, with any named columns: catches, published indices, predator biomass.",
    (YEAR,),
    key=("year",),
    other_columns="number",
)

CONTRACTS = (STRATA, HAULS, CATCHES, LENGTHS, SPECIMENS, GRID, LOGBOOKS, SERIES)
