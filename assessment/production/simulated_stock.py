"""A simulated stock for the docstrings' examples: fished down, and then let recover."""

import pandas as pd

SERIES = pd.DataFrame(
    {
        "year": range(2001, 2016),
        "catch_t": [60, 90, 130, 170, 190, 180, 150, 110, 70, 50, 45, 50, 55, 60, 65],
        "cpue": [2.0, 1.8, 1.9, 1.5, 1.4, 1.0, 0.95, 0.7, 0.75, 0.7, 0.9, 0.95, 1.2, 1.15, 1.4],
    }
)
