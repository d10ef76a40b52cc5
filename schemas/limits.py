"""Sizes past which the program refuses at once. All lie far above real use."""

MAX_FILE_BYTES = 2_000_000_000
MAX_ROWS = 20_000_000
MAX_COLUMNS = 2_000
MAX_LENGTH_CLASSES = 5_000
MAX_CELLS = 5_000_000
MAX_REPLICATES = 100_000
