"""What each table must contain, and reading users' files into that shape."""

from schemas.notices import Check, Notice
from schemas.problems import InputError, Problem

__all__ = ["Check", "InputError", "Notice", "Problem"]
