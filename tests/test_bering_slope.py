"""NOAA's files, unchanged, against the agency's own totals."""

import numpy as np
import pandas as pd


def test_agency_totals_and_a_report_with_its_map(afsc, cli):
    done = cli("run", afsc)
    assert done.exit_code == 0, done.output
    total = pd.read_csv(afsc / "derived" / "biomass.csv").query("region == 'total'")

    turbot = pd.read_csv(afsc / "reference_agency_turbot_total.csv")
    ours = total.query("species == 10115")
    assert ours["year"].tolist() == turbot["year"].tolist() and len(turbot) == 6
    np.testing.assert_allclose(ours[["biomass_t", "cv"]], turbot[["biomass", "cv"]], rtol=1e-9)

    perch = pd.read_csv(afsc / "reference_agency_pop_total.csv")
    ours = total.query("species == 30060")
    np.testing.assert_allclose(ours["biomass_t"], perch["biomass_mt"], rtol=0, atol=1)
    np.testing.assert_allclose(ours["variance_t2"] ** 0.5, perch["sd_mt"], rtol=0, atol=1)
    assert ours["status"].tolist() == ["gaps"] + ["complete"] * 5

    notices = pd.read_csv(afsc / "derived" / "notices.csv").query("kind == 'warning'")
    false = {
        "Unusual swept area",
        "Change of vessel with no conversion",
        "Unknown catches left out",
    }
    assert false.isdisjoint(notices["topic"])

    assert list((afsc / "derived" / "figures").glob("*map*.png"))
    assert "density at 175 stations in 2016" in (afsc / "derived/report.html").read_text("utf-8")
