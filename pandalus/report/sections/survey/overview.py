"""All species side by side, where a survey has several."""

import pandas as pd

from pandalus.project.results import Results
from pandalus.report.blocks import Paragraph, Section, Table
from pandalus.report.numbers import listing, year_span
from pandalus.report.sections.survey.stock import keyed, marks_of, placed
from pandalus.report.species import ranked_species, shown_species

TITLE = "All species"


def overview_section(results: Results) -> Section:
    """The latest biomass of every species, against its last and its median."""
    ranked, shown = ranked_species(results), shown_species(results)
    if len(ranked) < 2:
        return Section(TITLE, [])
    if len(shown) == len(ranked):
        return Section(TITLE, [_table(results, ranked)])
    text = (
        f"Of the {len(ranked):,} species, the report shows {len(shown)} in full: "
        f"{listing(map(results.species_name, shown), most=20)}. The derived tables hold them all."
    )
    sized = set(results.table("sizes_totals")["species"]) if results.has("sizes_totals") else set()
    if others := [results.species_name(code) for code in ranked if code in sized - set(shown)]:
        text += (
            f" They also hold the sizes of {listing(others, most=4)}, which are shown for the "
            "species named in [project] report_species."
        )
    return Section(TITLE, [Paragraph(text), _table(results, ranked)], [text])


def _table(results: Results, ranked: list[str]) -> Table:
    biomass = results.table("biomass")
    total = biomass[biomass["region"] == "total"]
    wide = total.pivot(index="species", columns="year", values="biomass_t").loc[ranked]
    *earlier, year = wide.columns
    now = total[total["year"] == year].set_index("species").loc[ranked]
    columns = {f"Biomass {year} (t)": now["biomass_t"], "CV (%)": 100 * now["cv"]}
    marks = placed(marks_of(now), 1)
    if earlier:
        before = wide[earlier[-1]]
        columns[f"Biomass {earlier[-1]} (t)"] = before
        columns["Change (%)"] = 100 * (now["biomass_t"] / before.where(before > 0) - 1)
        then = total[total["year"] == earlier[-1]].set_index("species").loc[ranked]
        marks |= placed(marks_of(then), 3)
    if len(earlier) > 1:
        columns[f"Median {year_span(earlier)} (t)"] = wide[earlier].median(axis=1)
    frame = pd.DataFrame(columns).rename(index=results.species_name).rename_axis("Species")
    caption = keyed("Survey biomass of every species, in order of mean biomass.", marks)
    return Table("all_species", caption, frame.reset_index(), {"CV (%)": 1, "Change (%)": 0}, marks)
