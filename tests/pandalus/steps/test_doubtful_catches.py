import pandas as pd

import pandalus.steps.survey as step
from pandalus.project.folder import Project


def test_the_lengths_mark_the_stored_totals(tmp_path):
    """Ten animals of 1 kg were caught, and the catch is entered as 100 kg."""
    files = {
        "pandalus.toml": "[lengths]\nweight_length = { a_mg = 1, z = 3 }\n",
        "strata.csv": "stratum,area_km2\nA,100\n",
        "hauls.csv": "haul_id,year,stratum,swept_area_km2\n1,2012,A,0.01\n2,2012,A,0.01\n",
        "catches.csv": "haul_id,weight_kg,count\n1,100,10\n",
        "lengths.csv": "haul_id,length_mm,count\n1,100,2\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text, "utf-8")
    outcome = step.run(Project(tmp_path, None, "survey"))
    statuses = pd.concat(outcome.tables[name]["status"] for name in ("biomass", "indices"))
    assert set(statuses) == {"doubtful_catches"}
    assert "doubtful catches" in outcome.headline[0]
    assert any("would be about 50 t, not 500 t" in notice.why for notice in outcome.notices)
