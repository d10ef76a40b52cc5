"""Size, sex and recruitment: the survey paper's Tables 6 to 10 and Figures 7 to 13."""

from pandalus.project.results import Results
from pandalus.report.blocks import Section
from pandalus.report.sections.sizes import age2, ages, composition
from pandalus.report.sections.survey.stock import Stock
from pandalus.report.species import shown_species


def sections(results: Results) -> list[Section]:
    """For each species shown: its composition, its age-2 index and its numbers at age."""
    tables = [results.table(n) for n in ("sizes_totals", "weight_length") if results.has(n)]
    codes = shown_species(results, {code for table in tables for code in table["species"]})
    stocks = [Stock(results, code) for code in codes]
    found = (
        module.section(stock, alone=len(stocks) == 1)
        for stock in stocks
        for module in (composition, age2, ages)
    )
    return [section for section in found if section]
