import numpy as np


def coloured(pixels, colour, tolerance=4):
    """The (x, y) of such pixels, from the centre, with y up."""
    rows, columns = np.nonzero((np.abs(pixels - colour) <= tolerance).all(axis=-1))
    return np.column_stack([columns + 0.5 - len(pixels) / 2, len(pixels) / 2 - rows - 0.5])
