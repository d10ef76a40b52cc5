"""Which hauls count, their stratum, gear and swept area, and their catches as densities."""
