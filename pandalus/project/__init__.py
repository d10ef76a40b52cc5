"""A project: its settings, its inputs, the store, and the results kept there."""
