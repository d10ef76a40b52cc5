"""Automatic starting values."""

from collections.abc import Iterator

import numpy as np

from survey.arrays import Array
from survey.sizes.age2.mixture.model import Model

Guess = tuple[Array, Array, Array]


def starts(model: Model, proportions: Array, earlier: list[Guess]) -> Array:
    """Rows of parameters to climb from.

    Means are laid evenly by length and by number. Each earlier fit (sizes, means, SDs) of as
    many components is a start too; one of one fewer has each component split in turn, and a
    new one put at either end.
    """
    guesses = list(_spaced(model, proportions))
    for guess in earlier:
        guesses += [guess] if len(guess[0]) == model.count else _grown(model, proportions, guess)
    return np.array([_placed(model, guess) for guess in guesses])


def quantiles(edges: Array, proportions: Array, levels: Array) -> Array:
    """Lengths below which these shares lie.

    >>> quantiles(np.array([10.0, 11.0, 12.0]), np.array([0, 0.5, 0.5, 0]), np.array([0.25]))
    array([10.5])
    """
    return np.interp(levels, np.cumsum(proportions)[:-1], edges)


def _spaced(model: Model, proportions: Array) -> Iterator[Guess]:
    k = model.count
    levels = (np.arange(k) + 0.5) / k
    low, high = quantiles(model.edges, proportions, np.array([0.002, 0.998]))
    for mean in (low + (high - low) * levels, quantiles(model.edges, proportions, levels)):
        mean = np.maximum(mean, 1e-6)
        below = np.interp((mean[1:] + mean[:-1]) / 2, model.edges, np.cumsum(proportions)[:-1])
        size = np.diff([0, *below, 1]) + 0.01
        yield size, mean, np.full(k, max(high - low, np.diff(model.edges).max()) / (3 * k))


def _grown(model: Model, proportions: Array, guess: Guess) -> list[Guess]:
    size, mean, sd = guess
    size, grown = size + 0.002, []
    for k in range(len(size)):
        this = np.arange(len(size)) == k
        apart = min(0.7 * sd[k], mean[k] / 2)
        grown.append(
            (
                np.append(np.where(this, size / 2, size), size[k] / 2),
                np.append(mean - apart * this, mean[k] + apart),
                np.append(np.where(this, 0.7 * sd, sd), 0.7 * sd[k]),
            )
        )
    for end in np.maximum(quantiles(model.edges, proportions, np.array([0.004, 0.996])), 1e-6):
        narrow = 0.8 * np.average(sd / mean, weights=size) * np.append(mean, end)
        grown.append((np.append(size, 0.02), np.append(mean, end), narrow))
    return grown


def _placed(model: Model, guess: Guess) -> Array:
    """Give each required component the guessed one that is nearest to its range."""
    size, mean, sd = guess
    left, order = list(range(model.count)), []
    for component in model.required:
        middle = np.mean(component.mean_mm)
        order.append(left.pop(int(np.argmin(np.abs(mean[left] - middle)))))
    order += left
    return model.row(size[order], mean[order], sd[order])
