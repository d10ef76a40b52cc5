"""The report's section on the advice rules: what they give, the options' risks, and a figure."""

import matplotlib.figure
import pandas as pd
from matplotlib.axes import Axes

from pandalus.figures import style
from pandalus.report.blocks import Block, Figure, Headline, Paragraph, Section, Table
from pandalus.report.numbers import Unit, listing, number, places
from pandalus.report.sections.assess.terms import Assessment
from pandalus.report.sections.sizes.common import REASONS

RULES = {"ices": "ICES rule", "nafo": "NAFO framework"}
LEAF = {"nafo_lower": "Lower edge", "nafo_midrib": "Midrib", "nafo_upper": "Upper edge"}
OPTIONS = {
    "ices": "ICES rule",
    **{name: f"NAFO, {name.removeprefix('nafo_')}" for name in LEAF},
    "no_fishing": "No fishing",
    "present_f": "Present F",
    "present_catch": "Present catch",
}
ZONES = {"Critical": "#f8dccb", "Cautious": "#fdf3d0", "Healthy": "#d9efe8"}


def section(found: Assessment) -> Section:
    """Advice for the year after the fit, and what each option leads to."""
    rules = list(dict.fromkeys(found.settings["advice"]["rules"]))
    first = found.table("advice").drop_duplicates("option").set_index("option")
    said = " ".join(_sentence(found, rule, first) for rule in rules)
    said += " The assessment failed its checks, so this may be wrong." * found.failed * bool(rules)
    said += _marks(first["status"].iloc[0])
    points = "".join(_own_points(found, rule) for rule in rules)
    blocks: list[Block] = [Paragraph(f"{said} {_method(found)}{points}".strip())]
    if found.caveat:
        blocks.append(Paragraph(found.caveat, warning=True))
    if rules:
        blocks.append(rule_figure(found, rules))
    blocks.append(options_table(found, first))
    blocks += [risk_table(found, rule) for rule in rules or [""]]
    summary = [f"{said} {found.short_caveat}".strip()] if rules else []
    headlines = [_headline(found, rule, first) for rule in rules]
    return Section("Advice", blocks, summary, headlines, lead="Advice")


def _sentence(found: Assessment, rule: str, first: pd.DataFrame) -> str:
    catch, year = first["catch"].map(Unit(found.unit).text), found.last_year + 1
    if rule == "ices":
        return f"The ICES rule gives a catch of {catch['ices']} in {year}."
    zone = first.loc["nafo_midrib", "basis"].partition(":")[0]
    if not first.loc[list(LEAF), "catch"].any():
        return f"Under NAFO's framework the stock is in the {zone}, and no catch is left in {year}."
    middle = f"at {found.letter}target" if zone.startswith("Healthy") else "on the leaf's midrib"
    return (
        f"Under NAFO's framework the stock is in the {zone}, and the catch in {year} is "
        f"{catch['nafo_midrib']} {middle}, between options of {catch['nafo_lower']} and "
        f"{catch['nafo_upper']}."
    )


def _marks(status: str) -> str:
    """The indices' statuses. A failed check and the prior of K have sentences of their own."""
    told = ("complete", "failed_checks", "rests_on_prior")
    marks = [mark for mark in status.split("; ") if mark not in told]
    flaws = [REASONS.get(mark, f"the status is '{mark}'") for mark in marks]
    return f" In some index values behind this, {listing(flaws)}." * bool(marks)


def _own_points(found: Assessment, rule: str) -> str:
    """A caution where a rule's Blim or Btrigger is not that of the other sections."""
    points = found.settings["advice"][rule]
    return "".join(
        f" {name.capitalize()} is {points[name]:g} Bmsy in the {RULES[rule]}, but "
        f"{found.settings[name]:g} Bmsy in the other sections."
        for name in ("blim", "btrigger")
        if points[name] != found.settings[name]
    )


def _headline(found: Assessment, rule: str, first: pd.DataFrame) -> Headline:
    row = first.loc["ices" if rule == "ices" else "nafo_midrib"]
    note = "Rests on the prior of K" if found.caveat else row["basis"]
    label = f"Catch in {row['year']}, {RULES[rule]}"
    shown = Unit(found.unit).text(row["catch"])
    return Headline(label, shown, "FAILED its checks" if found.failed else note)


def _method(found: Assessment) -> str:
    text = (
        "Each option sets one catch for a year, from the stock at that year's start, and the "
        "risks are those of taking that catch."
    )
    if found.has_predator:
        text += " The rules limit Z, so what the predator takes comes off the catch."
    if found.log_mortality:
        text += " Mortality here is the harvest ratio, and not the other sections' form."
    return text


def _is_listed_catch(found: Assessment, option: str) -> bool:
    """Whether an option is one of the projection's catches, which have a section of their own."""
    return option.startswith("catch_") and option not in found.settings["advice"]["options"]


def _catch_decimals(found: Assessment) -> dict[str, int]:
    """Enough places to show each first catch as the text does."""
    first = found.table("advice").drop_duplicates("option")["catch"]
    return {f"Catch{found.in_unit}": places(max(first[first > 0].min(), first.max() / 100))}


def _label(found: Assessment, option: str) -> str:
    if _is_listed_catch(found, option):
        return found.amount(float(option.removeprefix("catch_")))
    return (OPTIONS | {"fmsy": f"{found.letter}msy"}).get(option, option)


def options_table(found: Assessment, first: pd.DataFrame) -> Table:
    """The first year of each option."""
    ratios = {
        found.labels[found.mortality]: first[found.mortality],
        "B/Bmsy, end": first["b_over_bmsy_end"],
    }
    names = [_label(found, option) for option in first.index]
    catches = {"Option": names, "Basis": first["basis"], f"Catch{found.in_unit}": first["catch"]}
    caption = (
        f"Options for {found.last_year + 1}, and the medians that they lead to. B/Bmsy is "
        f"{number(first['b_over_bmsy_start'].iloc[0], 2)} at the year's start; the table has it at "
        "the year's end."
    )
    frame = pd.DataFrame(catches | ratios).reset_index(drop=True)
    return Table(
        "advice_options", caption, frame, dict.fromkeys(ratios, 2) | _catch_decimals(found)
    )


def risk_table(found: Assessment, rule: str) -> Table:
    """Each option's risks by year, against one rule's points; with no rule, the model's."""
    rows = found.table("advice")
    other_rules = [name for name in ("ices", *LEAF) if not (rule and name.startswith(rule))]
    listed = rows["option"].map(lambda option: _is_listed_catch(found, option))
    rows = rows[
        ~rows["option"].isin(other_rules) & ~(listed & (rows["year"] > found.last_year + 1))
    ]
    rows = pd.concat(years for _, years in rows.groupby("option", sort=False))
    prefix, letter = f"{rule}_" * bool(rule), found.letter
    headings = {
        "p_above_fmsy": f"{letter} > {letter}msy",
        f"p_above_{prefix}flim": f"{letter} > {letter}lim",
        f"p_above_{prefix}ftarget": f"{letter} > {letter}target",
        f"p_end_below_{prefix}blim": "B < Blim",
        f"p_end_below_{prefix}btrigger": "B < Btrigger",
        "p_end_grown": "B has grown",
    }
    if rule == "nafo":
        del headings["p_above_fmsy"]
    risks = {f"{text} (%)": 100 * rows[name] for name, text in headings.items() if name in rows}
    names = [_label(found, option) for option in rows["option"]]
    catches = {"Option": names, "Year": rows["year"], f"Catch{found.in_unit}": rows["catch"]}
    caption = (
        f"Risks of each option{f', under the {RULES[rule]}' if rule else ''}: "
        f"{_points(found, rule)}. Biomass is at the year's end, and its growth is since the start "
        f"of {found.last_year + 1}. Monte Carlo errors are at most "
        f"{100 * rows['mcse'].max():.2f} points."
    )
    frame = pd.DataFrame(catches | risks).reset_index(drop=True)
    decimals = dict.fromkeys(risks, 1) | _catch_decimals(found)
    return Table(f"advice_{prefix}risks", caption, frame, decimals)


def _points(found: Assessment, rule: str) -> str:
    points, letter = found.settings["advice"][rule] if rule else found.settings, found.letter
    names = {"blim": "Blim", "btrigger": "Btrigger"}
    names |= {"ftarget": f"{letter}target", "flim": f"{letter}lim"}
    return ", ".join(
        f"{name} is {points[key]:g} {name[0]}msy" for key, name in names.items() if key in points
    )


def rule_figure(found: Assessment, rules: list[str]) -> Figure:
    """Each rule's mortality against biomass, with the stock on it."""
    biomass, lines = found.path("b_over_bmsy").iloc[-1], found.table("rules")
    first = found.table("advice").drop_duplicates("option").set_index("option")
    right = 1.05 * max(1.2, biomass["q97_5"], lines["b_over_bmsy_start"].max())

    def draw() -> matplotlib.figure.Figure:
        figure, panels = style.panels(len(rules), columns=2, height=3.4, sharey=True)
        for axes, rule in zip(panels, rules, strict=True):
            own = lines[lines["option"].str.startswith(rule)]
            _draw_rule(axes, own, found.settings["advice"][rule], right)
            _draw_stock(axes, biomass, first.loc[own["option"].unique(), "aim_over_fmsy"])
            axes.set(title=RULES[rule], xlim=(0, right), xlabel="B/Bmsy at the year's start")
        top = 1.25 * max(1, first.loc[lines["option"].unique(), "aim_over_fmsy"].max())
        panels[0].set(ylim=(-0.03, top), ylabel=found.labels[found.mortality])
        style.legend_above(figure, panels[-1 if rules[-1] == "nafo" else 0], 5)
        return figure

    caption = (
        f"The rules, with the stock at the start of {found.last_year + 1}: its median (upright "
        "line) and 95% interval (bar), and the mortality that each option aims at. Dotted lines "
        "are each rule's own Blim and Btrigger."
    )
    return Figure("advice_rules", caption, draw)


def _draw_rule(axes: Axes, lines: pd.DataFrame, points: dict[str, float], right: float) -> None:
    looks = {"nafo_lower": "--", "nafo_upper": "-."}
    for option, line in lines.groupby("option", sort=False):
        b, f = [*line["b_over_bmsy_start"], right], list(line["f_over_fmsy"])
        axes.plot(b, [*f, f[-1]], looks.get(option, "-"), color=style.BLUE, label=LEAF.get(option))
    edges = (0, points["blim"], points["btrigger"], right)
    for edge in edges[1:3]:
        axes.axvline(edge, color=style.BLACK, linestyle=":", linewidth=0.8)
    if "ftarget" not in points:
        return
    for (zone, colour), left, end in zip(ZONES.items(), edges, edges[1:], strict=False):
        axes.axvspan(left, end, color=colour, linewidth=0, zorder=0)
        upright = 90 * (end - left < right / 5)
        label = axes.text((left + end) / 2, 0.99, zone, transform=axes.get_xaxis_transform())
        label.set(rotation=upright, fontsize=7, ha="center", va="top")


def _draw_stock(axes: Axes, biomass: pd.Series, aims: pd.Series) -> None:
    median = biomass["median"]
    axes.vlines(median, 0, aims.max(), color=style.RED, linewidth=0.8)
    interval = [biomass["q2_5"], biomass["q97_5"]]
    axes.plot(interval, [0, 0], color=style.RED, linewidth=4, alpha=0.5, label="The stock")
    axes.plot([median] * len(aims), aims, "D", color=style.RED, mfc="white", label="Options")
