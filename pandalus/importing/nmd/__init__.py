"""A project from the Norwegian Marine Data Centre's biotic XML."""

from pandalus.importing.nmd.conversion import convert

__all__ = ["convert"]
