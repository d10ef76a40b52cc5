"""The report's section on the bioeconomic model."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pandalus.report.blocks import Block, Headline, Paragraph, Section
from pandalus.report.numbers import listing, number, percent
from pandalus.report.sections.economics import figures, tables
from pandalus.report.sections.economics.view import NAMES, View

if TYPE_CHECKING:
    from pandalus.project.results import Results


def sections(results: Results) -> list[Section]:
    """The present fishery and its alternatives, the model's parts, and any year-class fit."""
    if not results.has("economics_scenarios"):
        return []
    view = View(results)
    blocks: list[Block] = [Paragraph(f"{_present(view)} {_method(view)}")]
    if view.settings["form"] == "published":
        blocks.append(Paragraph(PUBLISHED_FORM, warning=True))
    blocks += [tables.scenarios(view), figures.distributions(view), Paragraph(_best_efforts(view))]
    blocks += [tables.optima(view), figures.effort(view), figures.mesh(view)]
    blocks += [tables.count_groups(view), figures.growth(view), tables.key(view)]
    if results.has("economics_year_classes"):
        blocks += [Paragraph(YEAR_CLASSES), tables.year_class_fit(view), figures.strengths(view)]
    rent = Headline("Resource rent", view.money_text(view.base["mean"]["rent"]), "long-term mean")
    summary = f"{_present(view)} {_best_efforts(view)}"
    return [Section("Bioeconomics", blocks, summary=[summary], headlines=[rent])]


PUBLISHED_FORM = (
    "These results use the published form of the model, in which each age meets its own "
    "mortality before it is fished. It repeats the tables of Christensen (1993), and puts the "
    "best efforts lower than the usual decline of a cohort does."
)
YEAR_CLASSES = (
    "Year-class strengths were fitted to one year's observed size composition. Where several "
    "ages share the same count groups, the data cannot tell them apart: the most even set of "
    "strengths is given, with the range that fits equally well."
)


def _present(view: View) -> str:
    base, mean = view.base, view.base["mean"]
    return (
        f"At {number(base['effort_days'].iloc[0])} fishing days with {view.mesh_mm:g} mm mesh, "
        f"the fishery lands {view.mass.text(mean['landings_t'])} a year in the long term "
        f"(CV {percent(base['cv']['landings_t'], 1)}) and discards "
        f"{view.mass.text(mean['discards_t'])}. Mean revenue is "
        f"{view.money_text(mean['revenue'])} and resource rent {view.money_text(mean['rent'])}."
    )


def _method(view: View) -> str:
    tuned = "Recruitment was tuned to give those landings, and is the same in every scenario. "
    return (tuned if view.settings.get("mean_landings_t") else "") + (
        "Means and CVs are exact; intervals and distributions come from "
        f"{number(view.settings['replicates'])} simulated years."
    )


def _best_efforts(view: View) -> str:
    optima = view.table("optima")
    phrases = [
        {
            "peak": f"most {name} at {number(row.effort_days)} days",
            "still_rising": f"most {name} beyond {number(row.effort_days)} days",
            "no_fishing": f"no {name} at any effort",
        }[row.status]
        for row in optima[optima["mesh_mm"] == view.mesh_mm].itertuples()
        for name in [NAMES[row.objective].lower()]
    ]
    return f"The present mesh gives {listing(phrases)}."
