"""Catches and indices as the production models JABBA and SPiCT take them."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from assessment.production import ModelInputs, ProductionSettings
from pandalus.project.outcome import Outcome
from schemas import Notice, Problem
from schemas.problems import refuse
from schemas.wording import listed_years

USUAL_SE = 0.1  # what JABBA gives an index that comes without errors


def jabba(inputs: ModelInputs, settings: ProductionSettings) -> Outcome:
    """The data frames ``catch``, ``cpue`` and ``se`` of ``build_jabba``: a row a year."""
    rows = _index_rows(inputs)
    catches = pd.DataFrame({"year": inputs.years, "catch": inputs.yearly("catch")})
    tables = {"catch": catches}
    for name, column in (("cpue", "value"), ("se", "log_se")):
        wide = rows.pivot(index="year", columns="name", values=column)
        tables[name] = wide.reindex(index=inputs.years, columns=inputs.names).reset_index()
    why = (
        "JABBA's prior on q is uniform, and Pandalus's default is log-uniform. The same data can "
        "then give another stock size, so match the priors before you compare results."
    )
    notices = (
        [] if _uniform_q(settings) else [Notice("warning", "Another prior on q", "JABBA", why)]
    )
    for name in rows.loc[rows["time_of_year"] > 0, "name"].unique():
        why = "JABBA takes every index to see the stock of 1 January, so its time is left out."
        notices.append(Notice("warning", "No time of year", f"index {name}", why))
    notices += _errorless(rows, f"its standard error is written as {USUAL_SE}, JABBA's usual")
    return _outcome(inputs, tables, notices)


def _uniform_q(settings: ProductionSettings) -> bool:
    """Whether every index has a prior on q of JABBA's kind: two bounds and nothing else."""
    return bool(settings.indices) and all(
        index.q and set(index.q.model_dump(exclude_defaults=True)) == {"lower", "upper"}
        for index in settings.indices.values()
    )


def spict(inputs: ModelInputs) -> Outcome:
    """The vectors of SPiCT's input list, under its own names."""
    rows = _index_rows(inputs)
    refuse(
        Problem(
            f"SPiCT takes no error of zero, and that is the CV in {listed_years(exact['year'])}.",
            "Correct it, or list those years under leave_out.",
            column=f"assess.indices.{name}",
        )
        for name, exact in rows[rows["log_se"] == 0].groupby("name")
    )
    catches = pd.DataFrame({"timeC": inputs.years, "obsC": inputs.yearly("catch")})
    indices = pd.DataFrame(
        {
            "index": rows["name"],
            "timeI": rows["year"] + rows["time_of_year"],
            "obsI": rows["value"],
            "stdevfacI": rows["log_se"] / rows.groupby("name")["log_se"].transform("mean"),
        }
    )
    notices = list(_errorless(rows, "its years have one error, but for their multipliers"))
    if len(closed := catches.loc[catches["obsC"] == 0, "timeC"]):
        why = "SPiCT drops a catch of zero, and estimates that year's catch as if it were unknown."
        notices.append(Notice("warning", "Zero catch", listed_years(closed), why))
    return _outcome(inputs, {"catch": catches, "indices": indices}, notices)


def _index_rows(inputs: ModelInputs) -> pd.DataFrame:
    """The indices' rows, with each value's standard error on the log scale."""
    rows = inputs.table[inputs.table["kind"] == "index"]
    own = np.sqrt(np.log1p(rows["cv"].astype(float) ** 2))
    return rows.assign(log_se=own.fillna(USUAL_SE) * rows["multiplier"])


def _errorless(rows: pd.DataFrame, outcome: str) -> Iterator[Notice]:
    for name in rows.loc[rows["cv"].isna(), "name"].unique():
        why = f"It has no CVs in the settings, so {outcome}. With own_cv = true they are exported."
        yield Notice("warning", "Index without errors", f"index {name}", why)


def _outcome(
    inputs: ModelInputs, tables: dict[str, pd.DataFrame], notices: list[Notice]
) -> Outcome:
    if (inputs.table["kind"] == "predator").any():
        why = "This program has no predator, so only the fishery's catches are exported."
        notices.append(Notice("warning", "Predation left out", "export", why))
    unit = f", in {inputs.unit}" if inputs.unit else ""
    headline = [f"Catches of {listed_years(inputs.years)}{unit}.", *inputs.descriptions()]
    files = {
        f"{name}.csv": table.to_csv(index=False, na_rep="NA", lineterminator="\n").encode()
        for name, table in tables.items()
    }
    return Outcome(files=files, notices=[*inputs.notices, *notices], headline=headline)
