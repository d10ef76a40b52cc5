"""Contracts of the tables that only planning reads."""

from schemas.tables.contracts import Column, Contract

_PLACE = (
    Column("stratum", "text", "The stratum.", required=True, may_be_empty=False),
    Column("lat", "latitude", "Latitude, north positive.", required=True, may_be_empty=False),
    Column("lon", "longitude", "Longitude, east positive.", required=True, may_be_empty=False),
)
_STATION = Column("station", "text", "The station's name.", required=True, may_be_empty=False)

CONTRACTS: tuple[Contract, ...] = (
    Contract(
        "cells",
        "An institute's own candidate positions, used in place of cells cut from the polygons.",
        (
            Column("cell", "text", "The cell's name, which is passed on to the station list."),
            *_PLACE,
            Column("trawlable", "flag", "False leaves the cell out; empty counts as true."),
        ),
    ),
    Contract(
        "fixed_stations",
        "Stations that every plan must have.",
        (_STATION, *_PLACE),
        key=("station",),
    ),
    Contract(
        "planned_stations",
        "One year's plan, as `pandalus plan` writes it; named with `--previous` or `--plan`.",
        (
            _STATION,
            *_PLACE,
            Column(
                "kind",
                "text",
                "What sort of station it is; empty counts as new.",
                choices=("fixed", "new", "extra"),
            ),
            Column("year", "integer", "The year that was planned."),
        ),
        key=("station",),
    ),
)
