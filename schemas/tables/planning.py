"""Contracts of the tables that only planning reads."""

from schemas.contracts import Contract

CONTRACTS: tuple[Contract, ...] = ()
