"""From hauls to biomass and distribution."""
