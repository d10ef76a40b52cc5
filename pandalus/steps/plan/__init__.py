"""The planning steps. They stand outside the chain, and each is stored under its year."""
