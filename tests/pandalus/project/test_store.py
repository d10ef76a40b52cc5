import json

import numpy as np
import pandas as pd
import pytest

from pandalus.project import store
from pandalus.project.outcome import Outcome
from schemas import InputError, Notice

SOURCES = {"inputs": {}, "settings": {}, "settings_given": {}, "upstream": {}}


def save(out, step="survey", raw=(), **outcome):
    return store.save(out, step, Outcome(**outcome), SOURCES, set(raw))


def test_tables_come_back_as_they_went(tmp_path):
    table = pd.DataFrame(
        {
            "name": ["007", "NA", "43E8", None],
            "value": [0.1 + 0.2, 1e-300, np.nan, 2.0],
            "year": [1, 2, 3, 4],
            "flag": [True, False, True, True],
        }
    )
    save(tmp_path, tables={"t": table})
    types = store.read_manifest(tmp_path)["steps"]["survey"]["tables"]["t"]
    back = store.read_table(tmp_path / "t.csv", types)
    pd.testing.assert_frame_equal(back, table, check_exact=True)


def test_only_our_own_untouched_leftovers_are_removed(tmp_path):
    save(tmp_path, files={"old.txt": b"1", "edited.txt": b"1", "report.docx": b"1"})
    for name in ("edited.txt", "report.docx", "notes.txt", "new.txt"):
        (tmp_path / name).write_bytes(b"mine")
    kept = save(tmp_path, files={"report.docx": b"2", "new.txt": b"2"})
    assert kept == {"report.docx": "report.kept-1.docx", "new.txt": "new.kept-1.txt"}
    assert not (tmp_path / "old.txt").exists()
    for name in ("edited.txt", "notes.txt", *kept.values()):
        assert (tmp_path / name).read_bytes() == b"mine"
    assert (tmp_path / "report.docx").read_bytes() == b"2"


def test_steps_keep_each_others_files_and_share_the_notices(tmp_path):
    for step in ("survey", "cpue", "survey"):
        save(tmp_path, step, files={step: b"x"}, notices=[Notice("assumed", "T", step, "a\nb")])
    assert (tmp_path / "cpue").exists()
    assert pd.read_csv(tmp_path / "notices.csv")["where"].tolist() == ["survey", "cpue"]


@pytest.mark.parametrize("name", ["../x", "/x", "a/../../x", "C:x", "..\\x", "hauls.csv"])
def test_nothing_is_written_outside_or_over_an_input(tmp_path, name):
    out = tmp_path / "out"
    with pytest.raises(InputError):
        save(out, files={name: b"x"}, raw=[(out / "hauls.csv").resolve()])
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("manifest", "words"),
    [
        ([1], "damaged"),
        ({"format_version": 1, "steps": {}, "files": {"../x": "0"}}, "damaged"),
        ({"format_version": 2}, "newer format"),
    ],
)
def test_a_manifest_that_cannot_be_trusted_is_left_alone(tmp_path, manifest, words):
    (tmp_path / "run.json").write_text(json.dumps(manifest))
    with pytest.raises(InputError, match=words):
        save(tmp_path)
    assert json.loads((tmp_path / "run.json").read_text()) == manifest


def test_a_long_table_is_written_as_pandas_writes_it(tmp_path):
    edges = [0.0, -0.0, np.nan, np.inf, -np.inf, 1e16, 1e15, 1e-4, 1e-5, 5e-324, 0.1 + 0.2, 100.0]
    numbers = np.concatenate([edges, np.random.default_rng(1).lognormal(0, 20, 2000)])
    table = pd.DataFrame({"x": numbers, "text": 'a,"b"', "y": numbers[::-1]}, [0] * len(numbers))
    tables = {"long": table, "one": table[["x"]]}
    save(tmp_path, tables=tables)
    for name, written in tables.items():
        expected = written.to_csv(index=False, lineterminator="\n")
        assert (tmp_path / f"{name}.csv").read_bytes() == expected.encode()
