"""The colours of a GIF. One palette serves all frames, so that the greys do not shimmer."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from ...overlay import marks

_GREYS = [(grey, grey, grey) for grey in range(0, 256, 3)]
# They carry meaning, so they are exact however few pixels have them.
_OF_THE_OVERLAY = [
    colour[:3]
    for name, colour in vars(marks).items()
    if name.isupper() and isinstance(colour, tuple) and colour[3] == 255
]
_SAMPLED_IMAGES = 24
_SIZE = 255  # One index is left for what does not change between frames.


class Palette:
    def __init__(self, images: Sequence[Image.Image]) -> None:
        fixed = list(dict.fromkeys([*_OF_THE_OVERLAY, *_GREYS]))
        sample = images[:: max(len(images) // _SAMPLED_IMAGES, 1)]
        pixels = np.concatenate([np.asarray(image).reshape(-1, 3) for image in sample])
        codes, counts = np.unique(_codes(pixels[np.ptp(pixels, axis=1) > 2]), return_counts=True)
        self._colours = np.array(fixed + _fittest(_colours(codes), counts, fixed, _SIZE - len(fixed)), np.int32)
        self._indices = np.full(1 << 24, _SIZE, np.uint8)

    def apply(self, image: Image.Image) -> Image.Image:
        """Pillow's own search rounds a colour first, and so misses exact matches."""
        codes = _codes(np.asarray(image))
        new = np.unique(codes[self._indices[codes] == _SIZE])
        self._indices[new] = _distances(_colours(new), self._colours).argmin(axis=1)
        indexed = Image.fromarray(self._indices[codes])
        indexed.putpalette(self._colours.ravel().tolist())
        return indexed


def _codes(pixels: NDArray[np.uint8]) -> NDArray[np.int32]:
    return np.asarray(pixels @ np.array([1 << 16, 1 << 8, 1], np.int32))


def _colours(codes: NDArray[np.int32]) -> NDArray[np.int32]:
    return np.asarray((codes[:, None] >> np.array([16, 8, 0], np.int32)) & 255)


def _distances(colours: NDArray[np.int32], others: NDArray[np.int32]) -> NDArray[np.int32]:
    return np.asarray(sum((colours[:, None, part] - others[:, part]) ** 2 for part in range(3)))


def _fittest(
    colours: NDArray[np.int32], counts: NDArray[np.intp], fixed: list[tuple[int, ...]], most: int
) -> list[tuple[int, ...]]:
    """One by one, the colour whose pixels are served worst so far."""
    chosen: list[tuple[int, ...]] = []
    errors = _distances(colours, np.array(fixed, np.int32)).min(axis=1)
    while len(chosen) < most and errors.any():
        worst = colours[(errors * counts).argmax()]
        chosen.append(tuple(worst))
        errors = np.minimum(errors, _distances(colours, worst[None])[:, 0])
    return chosen
