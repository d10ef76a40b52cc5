"""The notices of all steps, grouped by topic so that thousands stay readable."""

import pandas as pd

from pandalus.report.blocks import Block, Listing, Paragraph, Section
from schemas.wording import counted

KINDS = {"warning": "warning", "left_out": "left out", "imputed": "imputed", "assumed": "assumed"}
MOST_REASONS = 3
MOST_PLACES = 6
LONGEST_TEXT = 600


def notices_section(notices: pd.DataFrame) -> Section:
    """Each topic with its count and its first cases; warnings come first."""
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
            blocks.append(Listing(title, _points(rows)))
    return Section("Notices", blocks)


def _points(rows: pd.DataFrame) -> list[str]:
    """One point for each reason, with the places that it holds for."""
    reasons = rows["why"].unique()
    first = rows["why"].isin(reasons[:MOST_REASONS] if len(reasons) > MOST_REASONS + 1 else reasons)
    points = [
        ": ".join(filter(None, map(_clipped, (_places(places), why))))
        for why, places in rows[first].groupby("why", sort=False)["where"]
    ]
    return points if first.all() else [*points, f"And {(~first).sum():,} more."]


def _places(places: pd.Series) -> str:
    names = list(filter(None, places.unique()))
    if len(names) > MOST_PLACES + 1:
        names = [*names[:MOST_PLACES], f"and {len(names) - MOST_PLACES:,} more"]
    return "; ".join(names)


def _clipped(text: str) -> str:
    return text if len(text) <= LONGEST_TEXT else text[:LONGEST_TEXT] + "…"
