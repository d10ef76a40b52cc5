"""The production model's tables, with the reader's headings."""

import pandas as pd

from pandalus.report.blocks import Table
from pandalus.report.sections.assess.terms import Assessment

HORIZONS = (1, 3, 5, 10)
STATUS_YEARS = 5


def _risks(
    found: Assessment, rows: pd.DataFrame, source: pd.DataFrame
) -> tuple[pd.DataFrame, dict]:
    """Risks in percent, beside the medians that ``source`` has for the same rows."""
    keys = [key for key in ("year", "catch") if key in source]
    medians = source.pivot(index=keys, columns="quantity", values="median")
    rows = rows.join(medians, on=keys)
    ratios = {found.labels[name]: rows[name] for name in ("b_over_bmsy", found.mortality)}
    risks = {f"{label} (%)": 100 * rows[f"p_{name}"] for name, label in found.criteria.items()}
    frame = pd.DataFrame(
        {"Year": rows["year"], f"Catch{found.in_unit}": rows["catch"]} | ratios | risks
    )
    return frame, dict.fromkeys(ratios, 2) | dict.fromkeys(risks, 1)


def _error(rows: pd.DataFrame) -> str:
    largest = 100 * rows.filter(like="mcse_").to_numpy().max()
    return f"Monte Carlo errors are at most {largest:.2f} points."


def status_table(found: Assessment) -> Table:
    """The last years' status."""
    rows = found.table("status").tail(STATUS_YEARS)
    caption = (
        "Stock status: medians, and the risks of being past each reference point. "
        f"{found.points} Biomass is at the year's end. {_error(rows)}"
    )
    return Table("stock_status", caption, *_risks(found, rows, found.table("trajectory")))


def risk_table(found: Assessment) -> Table:
    """Risk by catch, at a few horizons."""
    rows = found.table("risk")
    ahead = rows["year"] - found.last_year
    rows = rows[ahead.isin([*HORIZONS, ahead.max()])]
    caption = (
        "Risks of each yearly catch, and the medians that it leads to. Biomass is at the year's "
        f"end; risk.csv has every year. {found.points} {_error(rows)}"
    )
    return Table("catch_risks", caption, *_risks(found, rows, found.table("projections")))


def largest_catch_table(found: Assessment) -> Table:
    """The largest catch for each risk, level and horizon."""
    wide = found.table("largest_catch").pivot(
        index=["level", "year"], columns="criterion", values="catch"
    )
    frame = wide[list(found.criteria)].rename(columns=found.criteria).reset_index()
    frame["level"] = [f"{100 * level:g}%" for level in frame["level"]]
    caption = (
        f"The largest yearly catch{found.in_unit} that keeps each risk within a level, in every "
        f"year up to the one shown. {found.points} Biomass is at the year's end. A dash: the "
        "level is exceeded even with no fishing."
    )
    headings = {"level": "Risk level", "year": "Up to year"}
    return Table("largest_catch", caption, frame.rename(columns=headings))


def yield_table(found: Assessment) -> Table:
    """Yield at Fmsy by percentile."""
    headings = {"year": "Year", "mean": "Mean", "q05": "5%", "q10": "10%", "q25": "25%"}
    headings |= {"median": "Median", "q75": "75%", "q90": "90%", "q95": "95%"}
    left = ", less what the predator takes" * found.has_predator
    caption = (
        f"Yield{found.in_unit} from fishing at {found.letter}msy{left}, by percentile. It follows "
        "from the biomass at the year's start."
    )
    frame = found.table("yield_at_fmsy")[list(headings)].rename(columns=headings)
    return Table("yield_at_fmsy", caption, frame)


def parameter_table(found: Assessment) -> Table:
    """The parameters' posteriors."""
    headings = {"parameter": "Parameter", "mean": "Mean", "sd": "SD", "q25": "25%"}
    headings |= {"median": "Median", "q75": "75%", "ess": "Effective size", "rhat": "R-hat"}
    rows = found.table("parameters")
    frame = rows.assign(parameter=rows["parameter"].map(found.parameter))[list(headings)]
    caption = (
        "Parameters. P0 is B/Bmsy at the start of the first year, and "
        f"P{found.last_year} at the end of the last; q is catchability, and sigma an error's "
        "standard deviation on the log scale."
    )
    decimals = {"Effective size": 0, "R-hat": 3}
    return Table("model_parameters", caption, frame.rename(columns=headings), decimals)


def trajectory_table(found: Assessment) -> Table:
    """The main quantities by year."""
    ratios: dict[str, pd.Series] = {}
    wide = "q2_5" in found.table("trajectory")  # the results of 0.1 have only the 90% interval
    limits = {"2.5%": "q2_5", "97.5%": "q97_5"} if wide else {"5%": "q05", "95%": "q95"}
    for name in ("b_over_bmsy", found.mortality):
        path, label = found.path(name), found.labels[name]
        ratios[label] = path["median"]
        ratios |= {f"{label[0]}, {limit}": path[column] for limit, column in limits.items()}
    ratios[found.labels["productivity"]] = found.path("productivity")["median"]
    frame = pd.DataFrame(ratios)
    if found.has_predator:
        frame[found.labels["predation"]] = found.path("predation")["median"]
    caption = (
        f"Medians by year, with {95 if wide else 90}% intervals. Biomass and production are at the "
        "year's end."
    )
    frame = frame.rename_axis("Year").reset_index()
    return Table("stock_trajectory", caption, frame, dict.fromkeys(ratios, 2))


def prior_table(found: Assessment) -> Table:
    """The priors, and how far the data moved them."""
    rows = found.table("priors")
    frame = pd.DataFrame(
        {
            "Parameter": rows["parameter"].map(found.parameter),
            "Prior": rows["prior"] + rows["source"].map({"set": "", "default": " (default)"}),
            "Overlap (%)": 100 * rows["overlap"],
            "Presses on bound": rows["presses_on"].replace("none", "no"),
        }
    )
    caption = "Priors. An overlap with the posterior near 100% means that the data said little."
    return Table("model_priors", caption, frame, {"Overlap (%)": 0})


def runs_table(found: Assessment) -> Table:
    """The runs test of each series."""
    headings = {"index": "Series", "years": "Values", "rmse": "RMSE (log scale)", "runs": "Runs"}
    headings["p_value"] = "p"
    caption = (
        "Residuals of each series, and the runs test of their signs: a small p means a pattern. "
        "Short series are not tested."
    )
    frame = found.table("runs")[list(headings)].rename(columns=headings)
    return Table("model_runs", caption, frame, {"p": 3})


def retrospective_table(found: Assessment) -> Table:
    """Mohn's rho and the hindcasts' skill."""
    rows = [
        (f"Mohn's rho of {found.labels[row.quantity]}", row.peels, row.rho)
        for row in found.table("rho").itertuples()
    ]
    if found.has("mase"):
        skill = found.table("mase").iterrows()
        rows += [(f"MASE of {row['index']}", row["years"], row["mase"]) for _, row in skill]
    caption = (
        "Retrospective bias and skill. Rho is 0 if new years do not revise the estimates one way. "
        "MASE is below 1 if the model predicts an index better than its last value does. "
        "Biomass is at the year's end."
    )
    frame = pd.DataFrame(rows, columns=["Measure", "Peels", "Value"])
    return Table("retrospective_measures", caption, frame, {"Value": 2})


def sensitivity_table(found: Assessment) -> Table:
    """The runs side by side."""
    rows, risks = found.table("sensitivities"), found.table("sensitivity_risk")
    wide = rows.pivot(index="run", columns="quantity", values="median").loc[rows["run"].unique()]
    wide["z_over_zmsy"] = wide.get("z_over_zmsy", wide["f_over_fmsy"]).fillna(wide["f_over_fmsy"])
    frame = wide[["MSY", "K", "r"]].rename(columns=found.parameter)
    ratios = {found.labels[name]: wide[name] for name in ("b_over_bmsy", found.mortality)}
    catch = (options := found.options())[len(options) // 2]
    first = risks.groupby("run")["year"].transform("min")
    chosen = risks[(risks["year"] == first) & (risks["catch"] == catch)]
    shares = {
        f"{found.criteria[name]} (%)": 100 * chosen.set_index("run")[f"p_{name}"]
        for name in ("below_bmsy", "below_blim", "above_fmsy")
    }
    caption = (
        "Sensitivity runs: medians, with the ratios of each run's last year, and the risks of a "
        f"catch of {found.amount(catch)} in the year after it. Biomass is at the year's end."
    )
    frame = frame.assign(**ratios, **shares).rename_axis("Run").reset_index()
    return Table(
        "sensitivities", caption, frame, dict.fromkeys(ratios, 2) | dict.fromkeys(shares, 1)
    )


def input_table(found: Assessment) -> Table:
    """What the model was given."""
    rows = found.inputs
    headings = rows["kind"].str.capitalize() + found.in_unit
    rows = rows.assign(heading=headings.mask(rows["kind"] == "index", "Index " + rows["name"]))
    frame = rows.pivot(index="year", columns="heading", values="value")[rows["heading"].unique()]
    computed = rows[~rows["source"].str.startswith("series")].groupby(["name", "source"])["year"]
    caption = "The model's input." + "".join(
        f" From {year}, {name} is taken from {source}."
        for (name, source), year in computed.min().items()
    )
    return Table("model_input", caption, frame.rename_axis("Year").reset_index())


def residual_table(found: Assessment) -> Table:
    """Each observation's residual, predictive p-value and CPO."""
    rows = found.table("residuals")
    columns, decimals = {}, {}
    wide = rows.pivot(index="year", columns="index")
    for name in rows["index"].unique():
        for column, label, places in (
            ("residual_pct", "res. (%)", 1),
            ("p_value", "p", 2),
            ("cpo_log_scale", "CPO", 2),
        ):
            columns[f"{name} {label}"], decimals[f"{name} {label}"] = wide[column][name], places
    caption = (
        "Residuals (the mean fit less the observation, in percent of the observation), the "
        "probability of a replicate below the observation, and the conditional predictive "
        "ordinate of its logarithm, which is small where the other data would not predict it."
    )
    frame = pd.DataFrame(columns).rename_axis("Year").reset_index()
    return Table("model_residuals", caption, frame, decimals)
