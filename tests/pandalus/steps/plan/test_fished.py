import pandas as pd


def test_a_stored_plan_is_compared_after_the_hauls_have_come(cli, first_survey, undrawn):
    assert "There is no plan of 2013" in cli("fished", first_survey, "--year", 2013).output
    cli("plan", first_survey, "--year", 2013, "--stations", 10)
    done = pd.read_csv(first_survey / "derived" / "stations.csv", dtype={"stratum": str})[3:11]
    done.loc[3, ["lat", "moved_because"]] = [done["lat"][3] + 0.1, "rough bottom"]
    done = done.assign(haul_id=done.index, start_lat=done["lat"], start_lon=done["lon"])
    done.to_csv(first_survey / "hauls.csv", index=False)
    said = cli("fished", first_survey, "--year", 2013).output
    assert "10 stations, of which 7 fished and 3 missed. Extra: 1 of 2 fished. Added: 0." in said
    assert "2 nautical miles: 1, by 6.0 on average" in said and "rough bottom: 1" in said
    assert (first_survey / "derived" / "plans" / "2013" / "fished_stations.csv").is_file()
