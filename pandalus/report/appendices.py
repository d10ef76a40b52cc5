"""What leaves the main text: diagnostics, and tables that few will read whole."""

from collections.abc import Sequence
from dataclasses import replace
from string import ascii_uppercase

from pandalus.report.blocks import Block, Figure, Heading, Paragraph, Section, Table

DETAILS, DIAGNOSTICS = "Further tables and figures", "Diagnostics"
LONG_ROWS = 25

# How the names of tables and figures begin.
TABLES = {
    DETAILS: (
        *("gear", "strata", "cv_", "density_", "biomass_region", "biomass_depth", "depth_shares"),
        *("distribution", "temperature_", "numbers_by_sex", "biomass_by_sex", "composition_"),
        *("weight_length", "weight_at_length", "age2_length", "ages_latest", "spatial_region"),
        *("cpue_index", "stock_trajectory", "yield_at_fmsy", "tac_inputs", "economics_key"),
    ),
    DIAGNOSTICS: (
        *("age2_fits", "cpue_fleets", "cpue_filters", "cpue_deviance", "spatial_fits"),
        *("model_runs", "model_priors", "model_input", "model_residuals"),
        *("retrospective", "sensitivities"),
    ),
}
FIGURES = {
    DETAILS: (
        *("region_shares", "density_by_", "depth_", "length_frequencies", "mean_weight"),
        *("biomass_by_", "age2_cohorts", "age2_and_females"),
    ),
    DIAGNOSTICS: (
        *("weight_length_residuals", "age2_mixtures", "age_consistency", "spatial_depth"),
        *("cpue_terms", "cpue_residuals", "cpue_influence", "model_", "priors_posteriors"),
        *("retrospective", "sensitivity_runs"),
    ),
}
NEVER_MOVED = ("advice_", "catch_risks", "largest_catch")


def arrange(sections: Sequence[Section], records: Sequence[Section]) -> list[Section]:
    """The main text, and then the lettered appendices, which end with ``records``."""
    gathered = [Section(title, _gathered(sections, title)) for title in (DETAILS, DIAGNOSTICS)]
    filled = [section for section in (*gathered, *records) if section.blocks]
    appendices = [replace(s, letter=x) for s, x in zip(filled, ascii_uppercase, strict=False)]
    letters = {appendix.title: appendix.letter for appendix in appendices}
    return [*(_shortened(section, letters) for section in sections), *appendices]


def appendix_of(block: Block) -> str:
    """The title of the appendix that a block belongs in; empty for the main text."""
    if not isinstance(block, Table | Figure) or block.name.startswith(NEVER_MOVED):
        return ""
    for title, beginnings in (TABLES if isinstance(block, Table) else FIGURES).items():
        if block.name.startswith(beginnings):
            return title
    return DETAILS if isinstance(block, Table) and len(block.frame) > LONG_ROWS else ""


def _gathered(sections: Sequence[Section], title: str) -> list[Block]:
    blocks: list[Block] = []
    for section in sections:
        if moved := [block for block in section.blocks if appendix_of(block) == title]:
            blocks += [Heading(section.title), *moved]
    return blocks


def _shortened(section: Section, letters: dict[str, str]) -> Section:
    """A section without what has moved, and with a line that says where that is."""
    kept = [block for block in section.blocks if not appendix_of(block)]
    titles = {appendix_of(block) for block in section.blocks}
    places = [f"{title}: Appendix {letters[title]}." for title in letters if title in titles]
    if not kept or not places:
        return replace(section, blocks=kept)
    opening = next((at for at, b in enumerate(kept) if not isinstance(b, Paragraph)), len(kept))
    kept.insert(opening, Paragraph(" ".join(places), aside=True))
    return replace(section, blocks=kept)
