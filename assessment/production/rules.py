"""The advice rules. Each gives f, which is F/Fmsy, for b, which is B/Bmsy at a year's start."""

from assessment.production.advice_settings import IcesSettings, NafoSettings

LEAF = {"lower": 0.75, "midrib": 0.5, "upper": 0.25}  # where each line is at half of Ftarget


def ices(b: float, points: IcesSettings) -> float:
    """Fmsy, lowered in proportion below MSY Btrigger, and nothing below Blim.

    >>> [ices(b, IcesSettings()) for b in (0.29, 0.4, 1.2)]
    [0.0, 0.8, 1.0]
    """
    return 0.0 if b < points.blim else min(1.0, b / points.btrigger)


def nafo_leaf(b: float, line: str, points: NafoSettings) -> float:
    """A line of the leaf, which rises from nothing at Blim to Ftarget at Btrigger.

    >>> [round(nafo_leaf(0.525, line, NafoSettings()), 4) for line in LEAF]
    [0.2125, 0.425, 0.6375]
    """
    x, h = min(max((b - points.blim) / (points.btrigger - points.blim), 0), 1), LEAF[line]
    return points.ftarget * x * (1 - h) / (x * (1 - h) + (1 - x) * h)


def nafo_zone(b: float, points: NafoSettings) -> str:
    """The framework's name for the state of the stock.

    >>> [nafo_zone(b, NafoSettings()) for b in (0.3, 0.5, 0.75)]
    ['Critical', 'Cautious', 'Healthy']
    """
    if b <= points.blim:
        return "Critical"
    return "Cautious" if b < points.btrigger else "Healthy"


def nafo_healthy(line: str, points: NafoSettings) -> float:
    """What stands in a line's place for a stock in the Healthy Zone, where the leaf has closed.

    >>> [nafo_healthy(line, NafoSettings()) for line in LEAF]
    [0.75, 0.85, 1.0]
    """
    lower = min(0.75, points.ftarget)
    return {"lower": lower, "midrib": points.ftarget, "upper": points.flim}[line]
