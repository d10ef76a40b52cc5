"""The stock by sex and size: Tables 6 to 8 and Figure 8 of the survey paper."""

import pandas as pd
from matplotlib.figure import Figure as Drawing

from pandalus.figures import style
from pandalus.report.blocks import Block, Figure, Paragraph, Section, Table
from pandalus.report.numbers import Unit, count_unit, places
from pandalus.report.sections.sizes import common, frequencies, weights
from pandalus.report.sections.survey import plots
from pandalus.report.sections.survey.stock import Stock
from pandalus.report.sentences import against_series, summarise

SEXES = {"male": "Males", "female": "Females", "unsexed": "Unsexed"}
INDICES = {"fishable_biomass_t": "Fishable biomass", "female_biomass_t": "Female biomass"}


def section(stock: Stock, *, alone: bool) -> Section | None:
    """Numbers and biomass by sex, fishable biomass, length frequencies and weight at length."""
    totals, title = common.rows_of(stock, "sizes_totals"), stock.title("size and sex")
    if totals.empty:
        blocks = weights.blocks(stock)
        return Section(stock.title("weight at length"), blocks) if blocks else None
    whole = totals[totals["grouping"] == "total"]
    indices = {label: common.index_of(stock, name) for name, label in INDICES.items()}
    indices = {label: index for label, index in indices.items() if index["value"].notna().any()}
    sentences = [_sentence(stock, label, index) for label, index in indices.items()]
    blocks = [
        *map(Paragraph, sentences),
        *_indices_figure(stock, indices),
        *_by_sex(stock, whole),
        *_fishable(stock, totals),
        *_by_region(stock, totals),
        *frequencies.blocks(stock),
        *_mean_weights(stock, whole),
        *weights.blocks(stock),
    ]
    if not alone or not indices:
        return Section(title, blocks)
    label, index = next(iter(indices.items()))
    return Section(title, blocks, sentences, common.headline(stock, label, index, stock.unit))


def _sentence(stock: Stock, label: str, index: pd.DataFrame) -> str:
    text = summarise(
        label, index["value"], stock.unit, cv=index["cv"], limits=index[["lower", "upper"]]
    )
    share, unit = 100 * index["value"] / stock.total["biomass_t"], Unit("%")
    if pd.notna(share.iloc[-1]):
        standing = against_series(share, unit).replace("It was", "That share was", 1)
        text += f" It made up {unit.text(share.iloc[-1])} of the biomass. {standing}".rstrip()
    if (status := index["status"].iloc[-1]) in ("partly_unsexed", "borrowed_lengths"):
        text += f" {common.MEANINGS[common.SIGNS[status]]}"
    return text.replace(" %", "%")


def _indices_figure(stock: Stock, indices: dict[str, pd.DataFrame]) -> list[Block]:
    if len(stock.total) < 2 or not indices:
        return []

    def draw() -> Drawing:
        figure, (axes,) = style.panels(height=2.7)
        for position, (label, index) in enumerate(indices.items()):
            common.draw_index(axes, index, stock.unit, label, position)
        axes.set(ylim=(0, None), ylabel=f"Biomass ({stock.unit.name})", xlabel="Year")
        style.legend_above(figure, axes)
        return figure

    what = " and ".join(label.split()[0].lower() for label in indices)
    caption = stock.title(f"{what} biomass.") + common.interval_key(stock, *indices.values())
    return [Figure(stock.name("fishable_and_female_biomass"), caption, draw)]


def _wide(whole: pd.DataFrame, column: str) -> pd.DataFrame:
    return whole.pivot(index="year", columns="part", values=column)


def _by_sex(stock: Stock, whole: pd.DataFrame) -> list[Block]:
    number = count_unit(whole["number"])
    kinds = [
        ("numbers", "number", "number_cv", number, common.count_heading(number)),
        ("biomass", "biomass_t", "biomass_cv", stock.unit, stock.unit.name),
    ]
    tables: list[Block] = []
    for noun, column, cv, unit, heading in kinds:
        values, errors = _wide(whole, column) / unit.size, 100 * _wide(whole, cv)
        if values["all"].isna().all() or "female" not in values:
            continue
        if "unsexed" in values:
            values["unsexed"] = values["unsexed"].fillna(0 * values["all"])
        sexes = {SEXES[part]: values[part] for part in SEXES if part in values}
        wide = pd.DataFrame(sexes | {"Total": values["all"]}).add_suffix(f" ({heading})")
        decimals = dict.fromkeys(wide, min(places(values["all"].median()), 4))
        for part in ("male", "female"):
            wide[f"{SEXES[part]} (%)"] = 100 * values[part] / values["all"]
        for part in (part for part in ("male", "female") if errors[part].notna().any()):
            wide[f"CV of {SEXES[part].lower()} (%)"] = errors[part]
        status = {f"Total ({heading})": _wide(whole, "status")["all"]}
        caption, decimals = f"{noun} by sex.", dict.fromkeys(wide, 1) | decimals
        if column == "number" and stock.total["number"].notna().any():
            caption += " Where samples are raised by weight, the total differs from that counted."
        tables.append(common.years_table(stock, f"{noun}_by_sex", caption, wide, status, decimals))
    return tables


def _fishable(stock: Stock, totals: pd.DataFrame) -> list[Block]:
    rows = totals[(totals["part"] == "fishable") & totals["biomass_t"].notna()]
    if rows.empty:
        return []
    grouping, columns, status, decimals = frequencies.coarsest(totals), {}, {}, {}
    shown = rows[rows["grouping"].isin([grouping, "total"])]
    parts = sorted(shown.groupby("region"), key=lambda part: part[1]["grouping"].iloc[0] == "total")
    for region, part in parts if len(parts) <= 5 else parts[-1:]:
        part, name = part.set_index("year"), "Total" if region == "total" else region
        heading = f"{name} ({stock.unit.name})"
        columns[heading], status[heading] = part["biomass_t"] / stock.unit.size, part["status"]
        decimals[heading] = min(places(rows["biomass_t"].max() / stock.unit.size, 4), 4)
        columns[f"{name} (%)"] = 100 * part["biomass_share"]
    wide = pd.DataFrame(columns | {"CV of total (%)": 100 * part["biomass_cv"]})
    caption = "fishable biomass, and its share of the biomass in the same area."
    wide, decimals = wide.dropna(axis=1, how="all"), dict.fromkeys(wide, 1) | decimals
    return [common.years_table(stock, "fishable_biomass", caption, wide, status, decimals)]


def _by_region(stock: Stock, totals: pd.DataFrame) -> list[Block]:
    year, unit = totals["year"].max(), stock.unit
    rows = totals[(totals["year"] == year) & totals["grouping"].isin(["region", "total"])]
    if rows["region"].nunique() < 3:
        return []
    wide = rows.pivot(index="region", columns="part").reindex(rows["region"].unique())
    number = count_unit(rows["number"])
    columns = {f"Number ({common.count_heading(number)})": wide["number", "all"] / number.size}
    for part in (part for part in ("male", "female", "fishable") if part in set(rows["part"])):
        name = SEXES.get(part, "Fishable")
        columns[f"{name} ({unit.name})"] = wide["biomass_t", part] / unit.size
        columns[f"{name}, CV (%)"] = 100 * wide["biomass_cv", part]
    columns["Mean weight (g)"] = wide["mean_weight_g", "all"]
    frame = pd.DataFrame(columns).astype(float).dropna(axis=1, how="all")
    frame = frame.rename(index={"total": "Total"}).rename_axis("Region").reset_index()
    decimals = {name: 1 for name in frame if name.endswith("(%)")}
    caption = stock.title(f"composition by region in {year}.")
    name = stock.name("composition_by_region")
    return [Table(name, caption, frame, decimals, strong=[len(frame) - 1])]


def _mean_weights(stock: Stock, whole: pd.DataFrame) -> list[Block]:
    grams = _wide(whole, "mean_weight_g").dropna(axis=1, how="all")
    names = {"female": "Females", "all": "All", "male": "Males"}
    if len(grams) < 2 or grams.empty:
        return []

    def draw() -> Drawing:
        figure, (axes,) = style.panels(height=2.5)
        for position, part in ((1, "female"), (6, "all"), (0, "male")):
            if part in grams:
                look = style.series_style(position)
                axes.plot(plots.broken(grams[part]), label=names[part], **look)
        plots.years_on(axes, grams.index)
        axes.set(ylim=(0, 1.08 * grams.filter(items=names).max(axis=None)), xlabel="Year")
        axes.set_ylabel("Mean weight (g)")
        style.legend_above(figure, axes)
        return figure

    return [Figure(stock.name("mean_weight"), stock.title("mean weight, by sex."), draw)]
