"""The words and units in which one assessment is reported."""

import pandas as pd

from assessment.production import RESTS_ON_PRIOR, ProductionSettings, unit_of
from pandalus.project.results import Results

MOST_OPTIONS = 8  # catch options that a figure or a wide table can hold


class Assessment:
    """The stored tables of the ``assess`` step, and what to call the things in them."""

    def __init__(self, results: Results) -> None:
        self.results, self.settings = results, results.settings("assess")["assess"]
        self.inputs = self.table("inputs")
        catches = self.inputs[self.inputs["kind"] == "catch"]
        self.years, self.last_year = list(catches["year"]), int(catches["year"].max())
        self.first_observed = int(self.inputs.loc[self.inputs["kind"] == "index", "year"].min())
        self.unit = unit_of(catches["name"].iloc[0]) or ""
        self.in_unit = f" ({self.unit})" if self.unit else ""
        self.has_predator = self.settings["predation"] is not None
        self.log_mortality = ProductionSettings.model_validate(self.settings).log_mortality
        self.failed = any(not check.passed for check in results.checks("assess"))
        notices = results.notices
        beside_advice = notices[
            (notices["topic"] == RESTS_ON_PRIOR) & (notices["where"] == "advice")
        ]
        self.caveat = " ".join(beside_advice["why"])
        self.short_caveat = "This rests on the prior of K, not on the data." * bool(self.caveat)
        self.letter = letter = "Z" if self.has_predator else "F"
        self.mortality = "z_over_zmsy" if self.has_predator else "f_over_fmsy"
        self.labels = {
            "b_over_bmsy": "B/Bmsy",
            "f_over_fmsy": "F/Fmsy",
            "z_over_zmsy": "Z/Zmsy",
            "predation": f"Predation{self.in_unit}",
            "productivity": "Production / MSY",
        }
        self.blim, self.btrigger = (f"{self.settings[x]:g} Bmsy" for x in ("blim", "btrigger"))
        self.points = f"Blim is {self.blim} and Btrigger is {self.btrigger}."
        self.criteria = {
            "below_bmsy": "B < Bmsy",
            "below_btrigger": "B < Btrigger",
            "below_blim": "B < Blim",
            "above_fmsy": f"{letter} > {letter}msy",
            "above_flim": f"{letter} > {self.settings['flim']:g} {letter}msy",
        }

    def has(self, name: str) -> bool:
        """Whether the step stored ``assess_NAME``."""
        return self.results.has(f"assess_{name}")

    def table(self, name: str) -> pd.DataFrame:
        """One of the step's tables, without its prefix."""
        return self.results.table(f"assess_{name}" if self.has(name) else name)

    def path(self, quantity: str) -> pd.DataFrame:
        """A quantity's quantiles by fitted year."""
        table = self.table("trajectory")
        return table[table["quantity"] == quantity].set_index("year")

    def options(self, most: int = MOST_OPTIONS) -> list[float]:
        """The catch options, evenly thinned if there are more than can be shown."""
        catches = sorted(self.table("risk")["catch"].unique())
        count = min(most, len(catches))
        return [catches[round(i * (len(catches) - 1) / max(count - 1, 1))] for i in range(count)]

    def amount(self, catch: float) -> str:
        """A catch option as it was set."""
        return f"{catch:,.10g} {self.unit}".rstrip()

    def parameter(self, name: str) -> str:
        """A parameter's name, with its unit if it has one."""
        return name + self.in_unit * (name in ("MSY", "K", "Bmsy"))
