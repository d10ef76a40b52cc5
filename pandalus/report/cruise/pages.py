"""The two pages to print: the station list, and the summary."""

import math
from base64 import b64encode
from collections import Counter
from collections.abc import Callable
from typing import Any

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined
from matplotlib.figure import Figure

from pandalus.figures import style
from pandalus.figures.names import printable
from pandalus.report.cruise.cruise import DOUBTS, Cruise
from pandalus.report.cruise.figures import cv_curve, station_map
from pandalus.report.numbers import number, percent

BLOCKS, BLOCK_ROWS = 3, 22  # of the allocation table, so that it fits the page
SHOWN_TOPICS = 6


def degrees_minutes(degrees: float, hemispheres: str) -> str:
    """Degrees and decimal minutes; ``hemispheres`` is "NS" or "EW".

    >>> degrees_minutes(68.575, "NS"), degrees_minutes(-53.99999, "EW")
    ("68°34.50'N", "054°00.00'W")
    """
    whole, hundredths = divmod(round(abs(degrees) * 6000), 6000)
    digits = 2 if hemispheres == "NS" else 3
    return f"{whole:0{digits}d}°{hundredths / 100:05.2f}'{hemispheres[int(degrees < 0)]}"


def station_list(cruise: Cruise) -> bytes:
    """The stations for the bridge: the planned ones by stratum, then the extra ones by rank."""
    stations = cruise.stations.assign(
        lat=[degrees_minutes(lat, "NS") for lat in cruise.stations["lat"]],
        lon=[degrees_minutes(lon, "EW") for lon in cruise.stations["lon"]],
    )
    extra = stations["kind"] == "extra"
    parts = {
        "Planned stations": stations[~extra],
        "Extra stations, in the order in which to take them if time permits": stations[extra],
    }
    return _page("stations", cruise, parts={k: v.to_dict("records") for k, v in parts.items()})


def summary(cruise: Cruise) -> bytes:
    """The plan on one page."""
    strata = cruise.plan.allocation
    shown = strata.nlargest(BLOCKS * BLOCK_ROWS, "stations").sort_index()
    rows = max(math.ceil(len(shown) / BLOCKS), min(len(shown), 6))
    topics = Counter(notice.topic for notice in cruise.plan.notices)
    return _page(
        "summary",
        cruise,
        chart=_embedded(lambda: station_map(cruise, small=True)),
        curve=_embedded(lambda: cv_curve(cruise)) if len(cruise.precision) else "",
        species=cruise.precision.to_dict("records"),
        doubts=DOUBTS,
        marks=dict(zip(DOUBTS, "*†", strict=True)),
        blocks=[shown.iloc[at : at + rows].to_dict("records") for at in range(0, len(shown), rows)],
        hidden=len(strata) - len(shown),
        topics=topics.most_common(SHOWN_TOPICS),
        other_topics=max(0, len(topics) - SHOWN_TOPICS),
    )


def _embedded(draw: Callable[[], Figure]) -> str:
    return "data:image/png;base64," + b64encode(style.render(draw, ["png"])["png"]).decode()


def _page(name: str, cruise: Cruise, **content: Any) -> bytes:
    loader = PackageLoader("pandalus.report.cruise", "templates")
    pages = Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    pages.filters |= {"number": number, "percent": percent}
    pages.tests["missing"] = pd.isna
    return printable(
        pages.get_template(f"{name}.html.jinja").render(cruise=cruise, **content)
    ).encode()
