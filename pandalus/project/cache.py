"""The user's own cache of compiled samplers. Nothing that goes wrong here costs more than time."""

import hashlib
import os
import platform
import tempfile
from contextlib import suppress
from pathlib import Path

import numpy as np
from platformdirs import user_cache_path

from pandalus.project.program import program_digest

VARIABLE = "PANDALUS_CACHE"
MOST_KEPT = 40
SEAL_BYTES = 32


class SamplerCache:
    """Machine code by name, sealed so that a damaged or foreign file is never run."""

    def __init__(self) -> None:
        root = os.environ.get(VARIABLE) or user_cache_path("pandalus", appauthor=False)
        self.folder = Path(root, "samplers")

    def get(self, name: str) -> bytes | None:
        """What this program put under this name on this machine, if it is still whole."""
        path = self._path(name)
        with suppress(OSError):
            if self._is_private():
                sealed = path.read_bytes()
                if sealed[:SEAL_BYTES] == _seal(path, content := sealed[SEAL_BYTES:]):
                    with suppress(OSError):
                        os.utime(path)
                    return content
        return None

    def put(self, name: str, content: bytes) -> None:
        """Keep this, and drop what has gone longest unused."""
        path = self._path(name)
        with suppress(OSError):
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            with tempfile.NamedTemporaryFile(suffix=".bin", dir=self.folder, delete=False) as draft:
                draft.write(_seal(path, content) + content)
            Path(draft.name).replace(path)
            by_use = sorted(self.folder.glob("*.bin"), key=lambda each: each.stat().st_mtime)
            for unused in by_use[:-MOST_KEPT]:
                unused.unlink()

    def _path(self, name: str) -> Path:
        key = repr((name, program_digest(), _machine()))
        return self.folder / f"{hashlib.sha256(key.encode()).hexdigest()}.bin"

    def _is_private(self) -> bool:
        """Whether nobody else can have put code here. On Windows a user's own folders are so."""
        status = self.folder.stat()
        return os.name == "nt" or (status.st_uid == os.getuid() and not status.st_mode & 0o022)


def _seal(path: Path, content: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + content).digest()


def _machine() -> object:
    """A home folder may be shared by machines whose processors differ."""
    instructions = np.show_config(mode="dicts").get("SIMD Extensions")
    system = platform.node(), platform.machine(), platform.python_version()
    return system, instructions, os.environ.get("XLA_FLAGS")
