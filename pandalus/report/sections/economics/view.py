"""The stored results of the bioeconomic model, with the units to show them in."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd

from pandalus.report.numbers import Unit, count_unit, mass_unit

if TYPE_CHECKING:
    from pandalus.project.results import Results

NAMES = {
    "landings_t": "Landings",
    "discards_t": "Discards",
    "revenue": "Revenue",
    "cost": "Cost",
    "rent": "Rent",
}


class View:
    """The tables, the present fishery's summaries, and one unit each for mass and money."""

    def __init__(self, results: Results) -> None:
        self.results = results
        self.settings = results.settings("economics")["economics"]
        self.base = self.table("scenarios").drop_duplicates("quantity").set_index("quantity")
        self.mesh_mm = float(self.base["mesh_mm"].iloc[0])
        self.mass = mass_unit(self.base["mean"]["catch_t"])
        scale = count_unit(self.base["mean"][["revenue", "cost"]] / 10)
        self._multiple = scale.name if scale.size > 1 else ""
        self.money = Unit(f"{self._multiple} {self.settings['currency']}".strip(), scale.size)

    def table(self, name: str) -> pd.DataFrame:
        """The derived table ``economics_NAME``."""
        return self.results.table(f"economics_{name}")

    def unit(self, quantity: str) -> Unit:
        """The unit of a quantity."""
        return self.mass if quantity.endswith("_t") else self.money

    def heading(self, quantity: str, name: str = "") -> str:
        """A quantity's name, with its unit."""
        name, unit = name or NAMES[quantity], self.unit(quantity).name
        return f"{name} ({unit})" if unit else name

    def column(self, quantity: str, values: pd.Series, name: str = "") -> dict[str, pd.Series]:
        """A column of a report table: its heading, and its values in that unit."""
        return {self.heading(quantity, name): values / self.unit(quantity).size}

    def money_text(self, value: float) -> str:
        """A sum of money, as in 'DKK 993 million'."""
        return f"{self.settings['currency']} {self.money.number(value)} {self._multiple}".strip()


def scenario_name(name: str) -> str:
    """A scenario's label for the reader."""
    return "Present" if name == "base" else name
