from functools import partial

import numpy as np
import pandas as pd

from pandalus.project.digests import digest


def test_values_that_differ_in_any_way_have_different_digests():
    frame = pd.DataFrame({"a": [1.0, 2.0], "b": ["x", None]})
    values = [
        frame,
        frame.assign(a=[1.0, np.nextafter(2, 3)]),
        frame.assign(a=[1, 2]),
        frame.assign(b=["x", "nan"]),
        frame.rename(columns={"a": "c"}),
        frame.set_axis([5, 6]),
        frame.rename_axis("year"),
        frame[::-1],
        frame["b"].astype(pd.CategoricalDtype(["x", "y"])),
        frame["b"].astype(pd.CategoricalDtype(["y", "x"])),
        np.zeros((2, 3)),
        np.zeros((3, 2)),
        np.ma.masked_array([1.0], [True]),
        np.ma.masked_array([1.0], [False]),
        partial(round, ndigits=1),
        partial(round, ndigits=2),
        lambda x: x + 1,
        lambda x: x + 2,
        lambda x=1: x + 2,
    ]
    assert len(set(map(digest, values))) == len(values)


def test_equal_values_have_one_digest_however_they_were_made():
    whole = pd.DataFrame({"a": [1.0, 2.0], "b": [3.0, 4.0], "c": ["x", "y"]})
    pieces = pd.concat([whole[:1], whole[1:]]).drop(columns="b").assign(b=[3.0, 4.0])
    assert digest(whole) == digest(pieces[["a", "b", "c"]])
    assert digest([whole, whole]) == digest([whole, whole.copy()])
