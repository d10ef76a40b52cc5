"""The page as one file, which fetches nothing."""

import json
from importlib.resources import files
from typing import Any

from bokeh.embed import json_item
from bokeh.resources import Resources
from jinja2 import Environment, StrictUndefined

from pandalus.exploring import plots
from pandalus.exploring.contents import Contents, page_data
from pandalus.exploring.ground import ground_of
from schemas.notices import RELATIVE

MOST_LISTED = 300  # problems, or notices
SCRIPTS = ("text.js", "record.js", "points.js", "page.js")


def write_page(contents: Contents) -> bytes:
    """The page, in UTF-8."""
    ground = ground_of(contents)
    drawn = {"map": plots.map_plot(ground)} | {
        name: plots.check_plot(name) for name in plots.CHECKS
    }
    notices = sorted(dict.fromkeys(contents.notices), key=lambda notice: notice.kind != "warning")
    jinja = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    page = jinja.from_string(_resource("hauls.html.jinja")).render(
        about=contents.about,
        problems=[problem for problem, _ in contents.problems],
        notices=notices,
        relative=[notice for notice in notices if notice.topic == RELATIVE],
        filtered=contents.filtered,
        most=MOST_LISTED,
        coast_credit=ground.credit,
        css=_resource("hauls.css"),
        data=_as_json(page_data(contents, ground.frame, list(ground.strata))),
        plots=_as_json({name: json_item(plot) for name, plot in drawn.items()}),
        bokeh=Resources(mode="inline", components=["bokeh"], log_level="error").js_raw,
        script="\n".join(map(_resource, SCRIPTS)),
    )
    return page.encode(errors="replace")


def _resource(name: str) -> str:
    return files("pandalus.exploring").joinpath("assets", name).read_text(encoding="utf-8")


def _as_json(value: Any) -> str:
    """JSON that cannot end the element that it stands in."""
    return json.dumps(value, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
