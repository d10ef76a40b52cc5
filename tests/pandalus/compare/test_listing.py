import pandas as pd

from pandalus.compare.comparison import Comparison
from pandalus.compare.folders import Folder
from pandalus.compare.listing import as_lines
from pandalus.compare.tables import compare_tables


def test_estimates_come_before_errors_and_totals_before_parts(tmp_path):
    old = pd.DataFrame({"region": ["a", "b", "c", "total"], "biomass_t": 100.0, "cv": 0.1})
    new = old.assign(biomass_t=[100.0, 110, 80, 101], cv=[0.9, 0.1, 0.1, 0.1])
    folder = Folder(tmp_path, {})
    lines = as_lines(Comparison(folder, folder, [], {"biomass": compare_tables(old, new)}))
    assert [line.split(":")[0].strip() for line in lines if "->" in line] == [
        "total",
        "c",
        "b",
        "a",
    ]
