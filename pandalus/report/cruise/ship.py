"""All the files that go to the ship."""

from pandalus.figures import style
from pandalus.report.cruise import pages, waypoints
from pandalus.report.cruise.cruise import Cruise
from pandalus.report.cruise.figures import station_map


def ship_files(cruise: Cruise) -> dict[str, bytes]:
    """The files by name, but for ``stations.csv``, which is a table."""
    charts = style.render(lambda: station_map(cruise), ["png", "pdf"], stamp=cruise.caution)
    return {
        "stations.geojson": waypoints.geojson(cruise),
        "stations.gpx": waypoints.gpx(cruise),
        "stations.html": pages.station_list(cruise),
        "plan_summary.html": pages.summary(cruise),
        **{f"plan_map.{kind}": content for kind, content in charts.items()},
    }
