"""The notices of all steps, grouped by topic so that thousands stay readable."""

import pandas as pd

from pandalus.report.blocks import Block, Listing, Paragraph, Section
from pandalus.report.mentions import Mentions
from schemas.wording import counted

KINDS = {"warning": "warning", "left_out": "left out", "imputed": "imputed", "assumed": "assumed"}
MOST_REASONS = 3
MOST_PLACES = 6
LONGEST_TEXT = 600


def notices_section(notices: pd.DataFrame, species: Mentions) -> Section:
    """Each topic with its count and its first cases; warnings and foremost species come first."""
    if notices.empty:
        return Section("Notices", [Paragraph("Nothing was imputed, left out or assumed.")])
    counts = notices["kind"].value_counts()
    tally = [f"{word}: {counts[kind]:,}" for kind, word in KINDS.items() if kind in counts]
    text = (
        f"The results come with {counted(len(notices), 'notice')} ({'; '.join(tally)}). "
        "The file notices.csv lists each one."
    )
    blocks: list[Block] = [Paragraph(text)]
    for kind, word in KINDS.items():
        chosen = notices[notices["kind"] == kind].fillna("")
        for topic, rows in chosen.groupby("topic", sort=False):
            steps = ", ".join(rows["step"].unique())
            title = f"{topic} ({word}; {counted(len(rows), 'notice')} from {steps})"
            blocks.append(Listing(title, _points(rows, species)))
    return Section("Notices", blocks)


def _points(rows: pd.DataFrame, species: Mentions) -> list[str]:
    """One point for each reason, with the places that it holds for."""
    ranks = list(map(species.rank, rows["where"], rows["why"]))
    rows = rows.assign(rank=ranks).sort_values("rank", kind="stable")
    reasons = rows["why"].unique()
    first = rows["why"].isin(reasons[:MOST_REASONS] if len(reasons) > MOST_REASONS + 1 else reasons)
    points = [
        ": ".join(filter(None, map(_clipped, (_places(places, species), species.named(str(why))))))
        for why, places in rows[first].groupby("why", sort=False)["where"]
    ]
    return points if first.all() else [*points, f"And {(~first).sum():,} more."]


def _places(places: pd.Series, species: Mentions) -> str:
    names = list(filter(None, places.unique()))
    if len(names) > MOST_PLACES + 1:
        names = [*names[:MOST_PLACES], f"and {len(names) - MOST_PLACES:,} more"]
    return "; ".join(map(species.named, names))


def _clipped(text: str) -> str:
    return text if len(text) <= LONGEST_TEXT else text[:LONGEST_TEXT] + "…"
