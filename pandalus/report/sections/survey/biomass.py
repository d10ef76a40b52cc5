"""A species' biomass in the whole survey and by stratum (the paper's Figure 2a and Table 2)."""

import matplotlib.figure
import pandas as pd

from pandalus.figures import style
from pandalus.report.blocks import Block, Figure, Headline, Paragraph, Section, Table
from pandalus.report.numbers import count_unit, percent, places, year_span
from pandalus.report.sections.survey import plots
from pandalus.report.sections.survey.regions import grouping_blocks, region_blocks
from pandalus.report.sections.survey.stations import station_blocks
from pandalus.report.sections.survey.stock import (
    DOUBTS,
    IMPUTED,
    ONE_HAUL,
    REASONS,
    Stock,
    estimated_area,
    keyed,
    marks_of,
    placed,
)
from pandalus.report.sentences import summarise
from schemas.wording import as_counted, listed_years


def biomass_section(stock: Stock) -> Section:
    """The series, the map, the strata, the regions and any further groupings."""
    text = _summary(stock)
    blocks: list[Block] = [Paragraph(text), _series_table(stock)]
    if stock.caught:
        blocks += [_series_figure(stock)] if len(stock.total) > 1 else []
        blocks += [*station_blocks(stock), _stratum_table(stock)]
        blocks += [*region_blocks(stock), *grouping_blocks(stock)]
    return Section(stock.title("survey biomass"), blocks, [text], [_headline(stock)], "Survey")


def _summary(stock: Stock) -> str:
    total, subject = stock.total, stock.title("survey biomass")
    text = summarise(
        subject,
        total["biomass_t"],
        stock.unit,
        cv=total["cv"],
        coverage=total["coverage"] + stock.unweighed,
        limits=total[["lower_t", "upper_t"]],
    )
    if stock.unweighed_caveat:
        text += f" {stock.unweighed_caveat}"
    if len(unrecorded := total.index[total["status"] == "unrecorded"]):
        text += f" In {listed_years(unrecorded)} {REASONS['unrecorded']}, and count as zero."
    for doubt in DOUBTS:
        if len(doubtful := total.index[total["status"] == doubt]):
            text += f" In {listed_years(doubtful)} {REASONS[doubt]}."
    if total["filled_area_km2"].iloc[-1] > 0:
        text += f" The {stock.year} estimate includes strata filled in from other years."
    if IMPUTED in marks_of(total).iloc[-1]:
        share = percent(total["imputed_share"].iloc[-1], 0)
        text += f" Of the {stock.year} estimate, {share} is imputed for unweighed catches."
    return text


def _headline(stock: Stock) -> Headline:
    now, unit, unweighed = stock.total.iloc[-1], stock.unit, stock.unweighed.iloc[-1]
    notes = []
    if pd.notna(now["cv"]):
        limits = f"{unit.number(now['lower_t'])}–{unit.text(now['upper_t'])}"
        notes.append(f"CV {percent(now['cv'], 1)}; {stock.interval} {limits}")
    if now["status"] == "gaps" and pd.isna(now["biomass_t"]):
        notes.append("caught, but not weighed")
    elif unweighed:
        notes.append(f"not weighed in {percent(unweighed, 1)} of the area")
    if (surveyed := now["coverage"] + unweighed) < 1 - 1e-9:
        notes.append(f"{percent(surveyed, 1)} of the area surveyed")
    if IMPUTED in marks_of(stock.total).iloc[-1]:
        notes.append(f"{percent(now['imputed_share'], 0)} imputed")
    if now["status"] in ("catches_left_out", "area_changed", "unrecorded", *DOUBTS):
        notes.append(REASONS[now["status"]])
    label = stock.title(f"survey biomass, {stock.year}")
    return Headline(label, unit.text(now["biomass_t"]), "; ".join(notes))


def _series_table(stock: Stock) -> Table:
    total, unit, density = stock.total, stock.unit, stock.density_unit
    masses = {"Biomass": "biomass_t", "Lower limit": "lower_t", "Upper limit": "upper_t"}
    columns = {f"{label} ({unit.name})": total[name] / unit.size for label, name in masses.items()}
    columns[f"Standard error ({unit.name})"] = total["variance_t2"] ** 0.5 / unit.size
    decimals = dict.fromkeys(columns, places(total["biomass_t"].median() / unit.size, unit.figures))
    columns |= {
        "CV (%)": 100 * total["cv"],
        f"Density ({density.name})": total["density_t_km2"] / density.size,
        "Hauls": total["hauls"],
        "Coverage (%)": 100 * total["coverage"],
    }
    if "imputed_share" in total and (total["imputed_share"] > 0).any():
        columns["Imputed (%)"], decimals["Imputed (%)"] = 100 * total["imputed_share"], 1
    marks = placed(marks_of(total), 1)
    caption = f"survey biomass and its {stock.interval}, {year_span(total.index)}."
    if stock.patchy:
        caption += " Upper limits allow for missed patches, by the CVs of up to five surveys."
    if (total["number"] > 0).any():
        caption += " Numbers are from the catches' counts, not from the length samples."
        count = count_unit(total["number"])
        columns[f"Number ({count.name})"] = total["number"] / count.size
        short = total["number"].notna() & (total["number_coverage"] < total["coverage"] - 1e-9)
        counted = total.assign(
            biomass_t=total["number"],
            status=total.get("number_status", total["status"].mask(short, "gaps")),
            imputed_share=total.get("number_imputed_share", 0),
        )
        marks |= placed(marks_of(counted).where(total["number"].notna()), len(columns))
    frame = pd.DataFrame(columns).rename_axis("Year").reset_index()
    decimals |= {"CV (%)": 1, "Coverage (%)": 1}
    return Table(stock.name("biomass"), keyed(stock.title(caption), marks), frame, decimals, marks)


def _series_figure(stock: Stock) -> Figure:
    total, unit, density = stock.total, stock.unit, stock.density_unit

    def draw() -> matplotlib.figure.Figure:
        figure, (left, right) = style.panels(2, columns=2, height=2.5, sharex=True)
        plots.estimates(left, total, 1 / unit.size)
        plots.estimates(right, total, 1 / estimated_area(total) / density.size)
        left.set(ylabel=f"Biomass ({unit.name})", xlabel="Year")
        right.set(ylabel=f"Density ({density.name})", xlabel="Year")
        plots.years_on(left, total.index, ticks=6)
        return figure

    caption = (
        f"survey biomass and mean density with {stock.interval}s, "
        f"{year_span(total.index)}.{plots.marker_key(total)}"
    )
    return Figure(stock.name("biomass"), stock.title(caption), draw)


def _stratum_rows(stock: Stock) -> pd.DataFrame:
    """The latest year's strata, each region's followed by its sum, and then the total."""
    strata, sums = stock.rows("biomass_strata"), stock.rows("biomass")
    strata = strata[strata["year"] == stock.year].rename(columns={"stratum": "label"})
    strata = strata.sort_values("label", key=lambda names: names.map(as_counted).map(tuple))
    sums = sums[sums["year"] == stock.year]
    runs = [] if len(sums) > 1 else [strata]
    for region, summed in sums.groupby("region", sort=False):
        label = "Whole survey" if region == "total" else f"Region {region}"
        runs += [strata[strata["region"] == region], summed.assign(label=label)]
    return pd.concat(runs, ignore_index=True)


def _stratum_table(stock: Stock) -> Table:
    rows, unit, density = _stratum_rows(stock), stock.unit, stock.density_unit
    columns = {
        "Stratum": rows["label"],
        "Area (km²)": rows["area_km2"],
        "Hauls": rows["hauls"],
        f"Density ({density.name})": rows["density_t_km2"] / density.size,
        f"Biomass ({unit.name})": rows["biomass_t"] / unit.size,
        f"Error variance ({unit.name}²)": rows["variance_t2"] / unit.size**2,
        "CV (%)": 100 * rows["cv"],
    }
    names = list(columns)
    sizes = {name: float(columns[name].iloc[-1]) for name in names[3:6]}
    decimals = {
        name: min(places(size, 5 if "kt" in name else 4), 6) for name, size in sizes.items()
    }
    alone = (rows["status"] == "one_haul") & rows["cv"].notna()
    marks = placed(marks_of(rows), 4) | placed([ONE_HAUL if one else "" for one in alone], 6)
    caption = f"biomass by stratum, {stock.year}."
    if (rows["status"] == "unsampled").any():
        caption += " A stratum with no hauls has no estimate, and sums leave it out."
    return Table(
        stock.name("strata"),
        keyed(stock.title(caption), marks),
        pd.DataFrame(columns),
        decimals | {"Area (km²)": 0, "CV (%)": 1},
        marks,
        strong=frozenset(rows.index[rows["coverage"].notna()]),
    )
