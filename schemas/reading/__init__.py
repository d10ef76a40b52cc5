"""From a file's cells to a table: headers, numbers, positions, units and rules."""
