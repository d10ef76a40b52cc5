"""The age-2 index: Tables 9 and 10 and Figure 11 of the survey paper."""

import pandas as pd
from matplotlib.figure import Figure as Drawing

from pandalus.figures import style
from pandalus.report.blocks import Block, Figure, Paragraph, Section, Table
from pandalus.report.numbers import Unit, count_unit, listing, percent, places
from pandalus.report.sections.sizes import cohorts, common, mixtures, recruitment
from pandalus.report.sections.survey import plots
from pandalus.report.sections.survey.stock import Stock
from pandalus.report.sentences import against_series, summarise

SPREADS = {"common_cv": "common CV", "common_sd": "common SD", "free": "free SDs"}
COUNT = "Plain count"


def section(stock: Stock, *, alone: bool) -> Section | None:
    """Numbers and lengths at age 2, the fits behind them, and what they foretell."""
    rows = common.rows_of(stock, "age2")
    if rows.empty:
        return None
    title, index = stock.title("age 2 and recruitment"), common.index_of(stock, "age2_number")
    if "method" not in rows:  # as release 0.1 stored it
        rows = rows.assign(method="separate", in_range_number=float("nan"), far_from_count=False)
    if rows["mean_mm"].isna().all():
        why = "Age 2 was not identified in any region or year. The notices say why."
        return Section(title, [Paragraph(why, warning=True), *mixtures.blocks(stock, rows)])
    unit = count_unit(index["value"])
    sentence = _sentence(stock, rows, index, unit) + _against_count(stock, rows, unit)
    blocks = [
        Paragraph(sentence),
        *_method(rows),
        *_figure(stock, rows, index, unit),
        _numbers(stock, rows, index, unit),
        *_lengths(stock, rows),
        _fits(stock, rows),
        *cohorts.blocks(stock, rows),
        *mixtures.blocks(stock, rows),
        *recruitment.blocks(stock),
    ]
    if not alone:
        return Section(title, blocks)
    return Section(title, blocks, [sentence], common.headline(stock, "Age 2", index, unit))


def _sentence(stock: Stock, rows: pd.DataFrame, index: pd.DataFrame, unit: Unit) -> str:
    """A total that lacks a region is stated as such, and never compared with other years."""
    partial, now = index["status"] == "incomplete", rows[rows["year"] == stock.year]
    if partial.iloc[-1]:
        missing = now["region"][now["status"].isin(list(mixtures.UNIDENTIFIED))]
        text = f"In {stock.year}, age 2 was not identified in region {listing(missing)}."
        if pd.isna(value := index["value"].iloc[-1]):
            return text
        return (
            f"{text} The other regions, with {percent(now['identified'].iloc[-1])} of the animals "
            f"analysed, had {unit.text(value)} at age 2; that is not comparable with other years."
        )
    whole = index["value"].mask(partial)
    text = summarise(
        "The number at age 2", whole, unit, cv=index["cv"], limits=index[["lower", "upper"]]
    )
    standing = against_series(whole / stock.total["biomass_t"], Unit("per kg", 1000))
    text += standing.replace("It was", " Relative to the biomass it was", 1)
    if (status := index["status"].iloc[-1]) in ("partly_unsexed", "borrowed_lengths"):
        text += f" {common.MEANINGS[common.SIGNS[status]]}"
    if partial.any():
        years = listing(index.index[partial], most=4)
        text += (
            f" The comparison leaves out {years}, when age 2 was not identified in every region."
        )
    return text


def _against_count(stock: Stock, rows: pd.DataFrame, unit: Unit) -> str:
    now = rows[(rows["year"] == stock.year) & (rows["region"] == "total")]
    if not now["far_from_count"].any():
        return ""
    return (
        f" A plain count of the age-2 range gives {unit.text(now['in_range_number'].iloc[0])}, so "
        "the index rests much on how the fit parts the ages."
    )


def _method(rows: pd.DataFrame) -> list[Block]:
    if not (rows["method"] == "joint").any():
        return []
    text = (
        "Ages are fitted to all of a region's years together, so a new year revises the earlier "
        "ones. The errors do not cover the chance that another age was taken for age 2."
    )
    if len(singly := rows["region"][rows["method"] == "separate"].unique()):
        text += f" Region {listing(singly)} has too few years for that, and is fitted by the year."
    return [Paragraph(text)]


def _by_region(rows: pd.DataFrame, column: str) -> pd.DataFrame:
    """Years by regions, the total last. A lone region is shown only as the total."""
    wide = rows.pivot(index="year", columns="region", values=column)
    regions = [name for name in wide if name != "total"]
    return wide[[*regions * (len(regions) > 1), "total"]].rename(columns={"total": "Total"})


def _numbers(stock: Stock, rows: pd.DataFrame, index: pd.DataFrame, unit: Unit) -> Table:
    wide = _by_region(rows, "number") / unit.size
    decimals = dict.fromkeys(wide, places(wide["Total"].max())) | {"CV of total (%)": 1}
    if index["cv"].notna().any():
        wide["CV of total (%)"] = 100 * index["cv"]
    caption = f"numbers at age 2 ({common.count_heading(unit)})."
    if rows["number"].isna().any():
        caption += " A dash: the region was not surveyed, or age 2 was not identified there."
    flags = rows["far_from_count"].map({True: "far_from_count", False: ""})
    flags = flags.mask(rows["status"].isin(list(mixtures.FLAWED)), rows["status"])
    status = dict(_by_region(rows.assign(flag=flags), "flag").items()) | {"Total": index["status"]}
    if (count := _by_region(rows, "in_range_number")["Total"]).notna().any():
        wide[COUNT], decimals[COUNT] = count / unit.size, decimals["Total"]
        status[COUNT] = _by_region(rows, "far_from_count")["Total"].map({True: "far_from_count"})
        caption += " The plain count is of all that are as long as the age-2 range, of any age."
    return common.years_table(stock, "age2_numbers", caption, wide, status, decimals)


def _lengths(stock: Stock, rows: pd.DataFrame) -> list[Block]:
    rows = rows.assign(length_cv=100 * rows["sd_mm"] / rows["mean_mm"])
    status = {"Total": _by_region(rows, "status")["Total"]}
    mean = _by_region(rows, "mean_mm")
    sd, cv = (_by_region(rows, column) for column in ("sd_mm", "length_cv"))
    regions = [name for name in sd if name != "Total"] or ["Total"]
    spread = sd[regions].add_suffix(" SD").join(cv[regions].add_suffix(" CV"))
    spread = spread[[f"{name} {what}" for name in regions for what in ("SD", "CV")]]
    decimals = {name: 2 if name.endswith("SD") else 0 for name in spread}
    means, spreads = "mean length (mm) at age 2.", "the SD (mm) and CV (%) of length at age 2."
    return [
        common.years_table(stock, "age2_length", means, mean, status, dict.fromkeys(mean, 1)),
        common.years_table(stock, "age2_length_spread", spreads, spread, {}, decimals),
    ]


def _fits(stock: Stock, rows: pd.DataFrame) -> Table:
    year = rows["year"].max()
    now = rows[(rows["year"] == year) & (rows["region"] != "total")]
    columns = {
        "Region": now["region"],
        "Age 2": now["status"].map(mixtures.STATUS),
        "Measured": now["measured"].round(),
        "Effective size": now["effective_n"].round(),
        "Modes": now["components"],
        "Spread": now["spread"].map(SPREADS),
        "Deviance": now["deviance"],
        "df": now["df"],
        "Share (%)": 100 * now["share"],
        "CV (%)": 100 * now["cv"],
    }
    caption = (
        f"the modal analyses of {year}. The deviance is at the effective sample size. The share is "
        "that of age 2 among the animals analysed, and the CV that of its number."
    )
    decimals = dict.fromkeys(["Deviance", "Share (%)", "CV (%)"], 1)
    frame = pd.DataFrame(columns).dropna(axis=1, how="all")
    return Table(stock.name("age2_fits"), stock.title(caption), frame, decimals)


def _figure(stock: Stock, rows: pd.DataFrame, index: pd.DataFrame, unit: Unit) -> list[Block]:
    if index["value"].count() < 2:
        return []
    regions = plots.largest(_by_region(rows, "number").drop(columns="Total")) / unit.size
    count = _by_region(rows, "in_range_number")["Total"] / unit.size
    label = f"Age 2 ({common.count_heading(unit)})"

    def draw() -> Drawing:
        figure, panels = style.panels(2 + (not regions.empty), height=1.9, sharex=True)
        common.draw_index(panels[0], index, unit, "Age 2")
        if count.notna().any():
            panels[0].plot(plots.broken(count), color=style.GREY, ls="--", marker=".", label=COUNT)
            plots.legend_beside(panels[0])
        kg = 1000 * stock.total["biomass_t"]
        relative = index.assign(value=index["value"] / kg, lower=float("nan"), upper=float("nan"))
        common.draw_index(panels[1], relative, Unit(), "Total")
        for position, name in enumerate(regions):
            look = style.series_style(position)
            panels[2].plot(plots.broken(regions[name]), label=plots.short(name, 16), **look)
        if not regions.empty:
            plots.legend_beside(panels[2])
        for axes, name in zip(panels, [label, "Per kg of biomass", label], strict=False):
            axes.set(ylabel=name, ylim=(0, 1.05 * axes.get_ylim()[1]))
        panels[-1].set_xlabel("Year")
        return figure

    total = "in total" + " (beside the plain count of its length range)" * int(count.notna().any())
    parts = [total, "relative to the biomass", *["by region"] * (not regions.empty)]
    caption = stock.title(f"numbers at age 2: {listing(parts)}.") + common.interval_key(
        stock, index
    )
    return [Figure(stock.name("age2_index"), caption, draw)]
