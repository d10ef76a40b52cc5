"""One number that says where a row came from, where a table is made of several files or is wide.

A row of a single long table is labelled with its plain row number.
"""

PER_COLUMN = 10**8
PER_FILE = 10**12


def origin(label: int) -> tuple[int, int, int]:
    """A label's file and column of a wide table (each from 1, or else 0), and its row there.

    >>> origin(2 * PER_FILE + 3 * PER_COLUMN + 17), origin(17)
    ((2, 3, 17), (0, 0, 17))
    """
    file, rest = divmod(label, PER_FILE)
    return file, *divmod(rest, PER_COLUMN)


def row_name(label: object) -> str:
    """A row as a message names it.

    >>> row_name(17), row_name(2 * PER_FILE + 17)
    ('17', '17 of file 2')
    """
    if not str(label).isdecimal():
        return str(label)
    file, _, row = origin(int(str(label)))
    return f"{row} of file {file}" if file else str(row)
