"""The joint fit: one mixture over all of a region's years, whose components are ages."""
