"""A project from an ICES DATRAS exchange file."""

from pandalus.importing.datras.project import STRATA_FILE, convert, validity_codes, write_project

__all__ = ["STRATA_FILE", "convert", "validity_codes", "write_project"]
