"""The annual report: its content as blocks, and the formats they are written in."""
