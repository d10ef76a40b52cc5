"""Tables of the bioeconomic section."""

import pandas as pd

from pandalus.report.blocks import Table
from pandalus.report.sections.economics.view import NAMES, View, scenario_name


def scenarios(view: View) -> Table:
    """The equivalent of the paper's Tables 7-9."""
    table = view.table("scenarios")
    cases = table.drop_duplicates("scenario").set_index("scenario", drop=False)
    mean, cv = (table.pivot(index="scenario", columns="quantity", values=v) for v in ("mean", "cv"))
    spread = cases["distribution"].map({"uniform": "ratio ", "lognormal": "sigma "})
    columns = {
        "Scenario": cases["scenario"].map(scenario_name),
        "Variation": spread + cases["spread"].map("{:g}".format),
        "Mesh (mm)": cases["mesh_mm"],
        "F": cases["fishing_mortality"],
        **view.column("landings_t", mean["landings_t"]),
        "Landings CV (%)": 100 * cv["landings_t"],
        **view.column("discards_t", mean["discards_t"]),
        **view.column("revenue", mean["revenue"]),
        "Revenue CV (%)": 100 * cv["revenue"],
        **view.column("rent", mean["rent"]),
    }
    caption = (
        "Long-term yearly means in each scenario. Year-class strength is uniform, with the given "
        "ratio of strongest to weakest, or lognormal, with the given sigma."
    )
    frame = pd.DataFrame(columns, index=cases.index)
    places = {"F": 2, "Landings CV (%)": 1, "Revenue CV (%)": 1} | _mesh_places(cases["mesh_mm"])
    return Table("economics_scenarios", caption, frame, places)


def _mesh_places(meshes: pd.Series) -> dict[str, int]:
    return {"Mesh (mm)": int((meshes % 1 != 0).any())}


def optima(view: View) -> Table:
    """The efforts that give most."""
    table = view.table("optima")
    remark = table["status"].map(
        {"peak": "", "still_rising": " (no peak)", "no_fishing": " (none)"}
    )
    columns = {
        "Aim": "Most " + table["objective"].map(NAMES).str.lower() + remark,
        "Mesh (mm)": table["mesh_mm"],
        "Effort (days)": table["effort_days"],
        "F": table["fishing_mortality"],
    }
    for quantity in NAMES:
        columns |= view.column(quantity, table[quantity])
    caption = "The efforts that give most landings, revenue and rent in the long term."
    if (table["status"] == "still_rising").any():
        caption += " Where there is no peak, the row is the highest effort explored."
    places = {"Effort (days)": 0, "F": 3} | _mesh_places(table["mesh_mm"])
    return Table("economics_optima", caption, pd.DataFrame(columns), places)


def count_groups(view: View) -> Table:
    """The present fishery's catch and revenue by grade."""
    table = view.table("count_groups").query("scenario == 'base'")
    price = f"Price ({view.settings['currency']} per kg)".replace("( ", "(")
    columns = {"Count group": table["count_group"], price: table["price_per_kg"]}
    columns |= view.column("catch_t", table["catch_t"], "Catch")
    for quantity in ("discards_t", "landings_t", "revenue"):
        columns |= view.column(quantity, table[quantity])
    caption = "The present fishery's mean catch and revenue by count group (animals per kg)."
    return Table("economics_count_groups", caption, pd.DataFrame(columns), {price: 2})


def key(view: View) -> Table:
    """Size at age, and the key from ages to grades."""
    table, ages = view.table("key"), view.table("ages").drop_duplicates("age").set_index("age")
    groups = table["count_group"].unique()
    shares = table.pivot(index="age", columns="count_group", values="share")[groups]
    sizes = {"Age": ages.index, "Length (mm)": ages["length_mm"], "Weight (g)": ages["weight_g"]}
    frame = pd.concat([pd.DataFrame(sizes), shares], axis=1)
    caption = "Size at the start of each age, and the share of its catch in each count group."
    return Table("economics_key", caption, frame, dict.fromkeys(groups, 2) | {"Age": 0})


def year_class_fit(view: View) -> Table:
    """Observed against fitted, and the year after."""
    table = view.table("year_class_fit")
    columns = {"Count group": table["count_group"]}
    for name, heading in (
        ("observed_t", "Observed"),
        ("fitted_t", "Fitted"),
        ("mean_t", "At mean strength"),
        ("next_year_t", "One year on"),
    ):
        columns |= view.column(name, table[name], heading)
    caption = (
        f"Observed and fitted {table['basis'].iloc[0]} by count group. One year on, each fitted "
        "year class is a year older, and the recruits are of mean strength."
    )
    places = dict.fromkeys(list(columns)[1:], 1)
    return Table("economics_year_class_fit", caption, pd.DataFrame(columns), places)
