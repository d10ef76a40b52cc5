"""A plan as the ship gets it: waypoints, a printable list, a map and a summary."""
