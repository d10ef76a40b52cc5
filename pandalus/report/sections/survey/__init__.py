"""The survey's sections: effort, biomass, distribution and temperature."""

from pandalus.project.results import Results
from pandalus.report.blocks import Section
from pandalus.report.sections.survey.biomass import biomass_section
from pandalus.report.sections.survey.distribution import distribution_section
from pandalus.report.sections.survey.effort import effort_section
from pandalus.report.sections.survey.overview import overview_section
from pandalus.report.sections.survey.stock import Stock
from pandalus.report.sections.survey.temperature import temperature_section
from pandalus.report.species import shown_species


def sections(results: Results) -> list[Section]:
    """The sections that the survey has results for."""
    if not results.has("biomass"):
        return []
    stocks = [Stock(results, code) for code in shown_species(results)]
    found = [effort_section(results), overview_section(results)]
    for stock in stocks:
        found += [biomass_section(stock), distribution_section(stock, alone=len(stocks) == 1)]
    return [section for section in (*found, temperature_section(results)) if section.blocks]
