"""Generators of the West Greenland example, each run as ``python -m tools.west_greenland.NAME``.

``tables`` and ``polygons`` stand on the published tables alone, ``hauls`` on the polygons,
``catches`` on the hauls, and ``lengths`` on the catches. After changing one, run those after it.
"""

from pathlib import Path

import pandas as pd

PUBLISHED = Path(__file__).parent / "published"
EXAMPLE = Path(__file__).parents[2] / "data" / "raw" / "west-greenland"


def published(name: str) -> pd.DataFrame:
    """One of the papers' tables, by its file's stem."""
    return pd.read_csv(PUBLISHED / f"{name}.csv")


def write(frame: pd.DataFrame, name: str) -> None:
    """Save one of the example's tables."""
    frame.to_csv(EXAMPLE / f"{name}.csv", index=False, lineterminator="\n")
    print(f"{name}.csv: {len(frame)} rows")
