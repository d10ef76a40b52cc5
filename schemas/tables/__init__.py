"""The contract of every input table, by name."""

from schemas.problems import InputError, Problem
from schemas.settings import suggestion
from schemas.tables import core, economics, planning, spatial
from schemas.tables.contracts import Contract

CONTRACTS: dict[str, Contract] = {
    contract.name: contract
    for contract in (*core.CONTRACTS, *planning.CONTRACTS, *economics.CONTRACTS, *spatial.CONTRACTS)
}

# Tables whose further columns put rows into groups.
GROUPING_TABLES = ("strata", "logbooks")

# Each polygon layer, and the name that the settings give it.
LAYERS = {"strata": "strata_polygons", "closed_areas": "closed_areas", "land": "land"}


def contract_of(name: str) -> Contract:
    """The contract of a table; an unknown name is refused."""
    if name not in CONTRACTS:
        raise InputError([Problem("No such table.", suggestion(name, CONTRACTS), name)])
    return CONTRACTS[name]
