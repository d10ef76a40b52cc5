import jax
import numpy as np

from assessment.compilations import keeping_compiled
from assessment.production import sampling


class Shelf(dict):
    put = dict.__setitem__


def test_code_is_compiled_once_for_a_form_and_again_if_what_is_kept_is_useless(monkeypatch):
    traced = []

    def block(form, sizes, values):
        traced.append(form)
        return values * sizes

    def doubled(form):
        layout, shapes = jax.tree.structure((0,)), (((2,), np.dtype(float)),)
        code = sampling.compiled.__wrapped__(form, 2, layout, shapes, False)
        with sampling.double_precision():
            return code(np.array([0.1, 3])).tolist()

    monkeypatch.setattr(sampling, "_block", block)
    with keeping_compiled(shelf := Shelf()):
        assert doubled("a") == doubled("a") == doubled("b") == [0.2, 6]
        assert traced == ["a", "b"]
        shelf.update(dict.fromkeys(shelf, b"junk"))
        assert doubled("a") == doubled("a") == [0.2, 6]
    assert traced == ["a", "b", "a"]
