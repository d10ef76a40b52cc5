"""The figure style and the base maps, for the report and the ship alike."""
