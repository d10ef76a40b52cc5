import os

import pytest

from pandalus.project import cache
from pandalus.project.cache import SamplerCache


@pytest.fixture
def shelf(tmp_path, monkeypatch):
    monkeypatch.setenv("PANDALUS_CACHE", str(tmp_path / "cache"))
    SamplerCache().put("model", b"machine code")
    return SamplerCache()


def test_it_gives_back_only_what_this_program_put_under_that_name(shelf, monkeypatch):
    assert (shelf.get("model"), shelf.get("another")) == (b"machine code", None)
    monkeypatch.setattr(cache, "program_digest", lambda: "a later one")
    assert shelf.get("model") is None


@pytest.mark.parametrize("damage", [lambda b: b"", lambda b: b[:-1], lambda b: b[:-1] + b"?"])
def test_a_damaged_file_is_not_given_out_and_is_replaced(shelf, damage):
    (path,) = shelf.folder.iterdir()
    path.write_bytes(damage(path.read_bytes()))
    assert shelf.get("model") is None
    shelf.put("model", b"again")
    assert shelf.get("model") == b"again"


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such modes")
def test_a_folder_that_others_can_write_to_is_not_trusted(shelf):
    shelf.folder.chmod(0o777)
    assert shelf.get("model") is None


def test_a_folder_that_cannot_be_made_keeps_nothing(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("PANDALUS_CACHE", str(tmp_path / "file"))
    SamplerCache().put("model", b"machine code")
    assert SamplerCache().get("model") is None


def test_the_longest_unused_is_dropped(shelf, monkeypatch):
    monkeypatch.setattr(cache, "MOST_KEPT", 2)
    os.utime(next(shelf.folder.iterdir()), (0, 0))
    shelf.put("b", b"2")
    shelf.put("c", b"3")
    assert [shelf.get(name) for name in ("model", "b", "c")] == [None, b"2", b"3"]
