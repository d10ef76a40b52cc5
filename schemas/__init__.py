"""What each table must contain, and reading users' files into that shape."""

from schemas.conforming import conform
from schemas.input_settings import InputSettings
from schemas.inputs import Inputs
from schemas.notices import Check, Notice
from schemas.problems import InputError, Problem

__all__ = ["Check", "InputError", "InputSettings", "Inputs", "Notice", "Problem", "conform"]
