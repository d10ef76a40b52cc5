"""Contracts of the tables that only economics reads."""

from schemas.contracts import Contract

CONTRACTS: tuple[Contract, ...] = ()
