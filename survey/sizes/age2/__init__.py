"""The age-2 index: mixtures of lengths, and what the index says of later biomass."""
