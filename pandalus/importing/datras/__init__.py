"""A project from ICES DATRAS exchange files."""

from pandalus.importing.datras.conversion import convert, validity_codes

__all__ = ["convert", "validity_codes"]
