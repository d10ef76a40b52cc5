"""What each table must contain, and reading users' files into that shape."""

from schemas.input_settings import InputSettings
from schemas.notices import Check, Notice
from schemas.problems import InputError, Problem
from schemas.reading.conforming import conform
from schemas.reading.folder import Inputs

__all__ = ["Check", "InputError", "InputSettings", "Inputs", "Notice", "Problem", "conform"]
