import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

from pandalus.project.transaction import Transaction, finish_interrupted

BEFORE = {"a": b"old", "b": b"old", "c": b"old"}
AFTER = {"a": b"new", "b": b"new", "b.kept": b"old", "d/e": b"new"}

# The process dies, with no chance to clean up, at its n-th write or rename.
DIES = """
import os, sys
from pathlib import Path
from pandalus.project.transaction import Transaction
left = int(sys.argv[2])
def counted(real):
    def call(*args):
        global left
        left -= 1
        return os._exit(9) if left < 0 else real(*args)
    return call
os.fsync, os.replace = counted(os.fsync), counted(os.replace)
with Transaction(Path(sys.argv[1])) as change:
    change.write("a", b"new"), change.rename("b", "b.kept"), change.write("b", b"new")
    change.delete("c"), change.write("d/e", b"new")
"""


@pytest.fixture
def folder(tmp_path):
    for name, content in BEFORE.items():
        (tmp_path / name).write_bytes(content)
    return tmp_path


@pytest.mark.parametrize("calls", range(12))
def test_a_kill_at_any_moment_leaves_the_old_or_the_new(folder, snapshot, calls):
    root = Path(__file__).parents[3]
    done = subprocess.run([sys.executable, "-c", DIES, folder, str(calls)], cwd=root)
    assert done.returncode == (9 if calls < 11 else 0)
    finish_interrupted(folder)
    assert snapshot(folder) == (BEFORE if calls < 5 else AFTER)


@pytest.mark.parametrize("call", range(4))
@pytest.mark.parametrize("function", ["fsync", "replace"])
def test_a_full_disk_or_a_locked_file_changes_nothing(
    folder, snapshot, monkeypatch, function, call
):
    real, calls = getattr(os, function), iter(range(99))

    def failing(*args):
        if next(calls) == call:
            raise OSError(errno.ENOSPC, "No space left on device")
        return real(*args)

    monkeypatch.setattr(os, function, failing)
    with pytest.raises(OSError, match="No space"), Transaction(folder) as change:
        for name in "abd":
            change.write(name, b"new")
    assert snapshot(folder) == BEFORE
    assert not (folder / ".pandalus-staging").exists()
