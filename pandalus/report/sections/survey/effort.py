"""What was fished: hauls, coverage and gear (the paper's Table 1)."""

import pandas as pd

from pandalus.project.results import Results
from pandalus.report.blocks import Block, Paragraph, Section, Table
from pandalus.report.numbers import listing, number, percent, year_span
from schemas import InputError
from schemas.wording import as_counted, counted
from survey import Gear, SurveySettings, choose_gear

GEAR_COLUMNS = {
    "year": "Year",
    "gear": "Gear",
    "hauls": "Hauls",
    "trawl_length_m": "Trawl length (m)",
    "bridle_m": "Bridle (m)",
    "wingspread_m": "Wing spread (m)",
    "speed_kmh": "Speed (km/h)",
    "duration_min": "Tow (min)",
    "swept_area_km2": "Swept area (km²)",
    "gear_factor": "Gear factor",
}


def effort_section(results: Results) -> Section:
    """Hauls, strata and area by year, and the gear."""
    design = _design(results)
    text = _latest(design)
    blocks: list[Block] = [Paragraph(text), _coverage(design, results), _gear(results)]
    return Section("Survey coverage and gear", blocks, [text])


def _design(results: Results) -> pd.DataFrame:
    """Each year's strata, with their valid hauls."""
    hauls = results.table("swept_area").groupby(["year", "stratum"]).size().rename("hauls")
    design = results.table("design")[["year", "stratum", "area_km2"]]
    design = design.join(hauls, on=["year", "stratum"]).fillna({"hauls": 0})
    return design.assign(surveyed_km2=design["area_km2"].where(design["hauls"] > 0, 0))


def _latest(design: pd.DataFrame) -> str:
    year = design["year"].max()
    now = design[design["year"] == year]
    missed, strata = now["stratum"][now["hauls"] == 0], counted(len(now), "stratum", "strata")
    hauls, area = counted(int(now["hauls"].sum()), "valid haul"), now["area_km2"].sum()
    if missed.empty:
        return f"The {year} survey had {hauls}, and sampled its {strata} ({number(area)} km²)."
    share = percent(now["surveyed_km2"].sum() / area, 1)
    return (
        f"The {year} survey had {hauls} in {len(now) - len(missed)} of its {strata}, covering "
        f"{share} of {number(area)} km². Not sampled: {listing(sorted(missed, key=as_counted))}."
    )


def _coverage(design: pd.DataFrame, results: Results) -> Table:
    counts = design.assign(strata=1, missed=design["hauls"] == 0, one=design["hauls"] == 1)
    sums = counts.drop(columns="stratum").groupby("year").sum()
    columns = {
        "Valid hauls": sums["hauls"].astype(int),
        "Strata": sums["strata"],
        "Strata not sampled": sums["missed"],
        "Strata with one haul": sums["one"],
        "Design area (km²)": sums["area_km2"],
        "Surveyed area (km²)": sums["surveyed_km2"],
        "Coverage (%)": 100 * sums["surveyed_km2"] / sums["area_km2"],
    }
    caption = f"Hauls, strata and the area surveyed, {year_span(sums.index)}."
    if sums["one"].any():
        cv = results.settings("survey")["survey"]["single_haul_cv"]
        caption += f" A stratum with one haul is given a CV of {100 * cv:g}%."
    frame = pd.DataFrame(columns).rename_axis("Year").reset_index()
    places = {"Design area (km²)": 0, "Surveyed area (km²)": 0, "Coverage (%)": 1}
    return Table("coverage", caption, frame, places)


def _rig(listed: tuple[Gear, ...], year: int, name: str) -> Gear:
    """A year's gear. It has no geometry if that goes by vessel, or 0.1 used it out of its years."""
    try:
        return choose_gear(listed, year, name)
    except InputError:
        return Gear()


def _gear(results: Results) -> Table:
    gear = results.table("gear")
    listed = SurveySettings.model_validate(results.settings("survey")["survey"]).gear
    used = zip(gear["year"], gear["gear"].astype("str").fillna(""), strict=True)
    rigs = [_rig(listed, year, name).model_dump() for year, name in used]
    gear = gear.join(pd.DataFrame(rigs, gear.index)[["trawl_length_m", "bridle_m"]].astype(float))
    frame = gear[list(GEAR_COLUMNS)].dropna(axis=1, how="all")
    if (gear["gear_factor"] == 1).all():
        frame = frame.drop(columns="gear_factor")
    caption = f"Gear, and means over the valid hauls, {year_span(gear['year'])}."
    for name, what in (("wingspreads_imputed", "wingspread"), ("distances_imputed", "length")):
        if count := int(gear[name].sum()):
            caption += f" The {what} of {counted(count, 'tow')} is imputed."
    places = {"Wing spread (m)": 1, "Speed (km/h)": 2, "Tow (min)": 1}
    return Table("gear", caption, frame.rename(columns=GEAR_COLUMNS), places)
