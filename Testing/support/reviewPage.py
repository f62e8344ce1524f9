"""A scan with beads at known places, and a review page taken apart."""

import base64
import io
from html.parser import HTMLParser
from xml.etree.ElementTree import TreeBuilder

import numpy as np
from PIL import Image

from support.reading import written

DIRECTIONS = {"R": (1, 0, 0), "L": (-1, 0, 0), "A": (0, 1, 0), "P": (0, -1, 0), "S": (0, 0, 1), "I": (0, 0, -1)}
MIDDLE = np.array([10.0, 60.0, -15.0])
TISSUE, METAL = 200, 1000
# Oblique, left-handed and of unequal spacing, so that no mistake about the voxels' axes can cancel out.
_STEPS = np.array([[-0.96, 0.28, 0], [0.28, 0.96, 0], [0, 0, 1]]) * [[0.9], [1.0], [1.1]]
_SIZES = np.array([100, 90, 80])


def write_scan(path, values_at):
    """A NRRD file of about 90 mm around MIDDLE. `values_at` is given positions (n, 3) in RAS."""
    origin = MIDDLE - (_SIZES - 1) / 2 @ _STEPS
    positions = origin + np.indices(_SIZES[::-1]).reshape(3, -1)[::-1].T @ _STEPS
    i, j, k, start = (f"({x},{y},{z})" for x, y, z in (*_STEPS, origin))
    header = (
        f"NRRD0004\ntype: float\ndimension: 3\nspace: RAS\nsizes: {' '.join(map(str, _SIZES))}\nendian: little\n"
        f"space directions: {i} {j} {k}\nspace origin: {start}\nencoding: raw\n\n"
    )
    return written(path, header.encode() + values_at(positions).astype("<f4").tobytes())


def beads_at(centres):
    def values_at(positions):
        nearest = np.min([np.linalg.norm(positions - centre, axis=1) for centre in centres], axis=0)
        return TISSUE + (METAL - TISSUE) * np.exp(-((nearest / 1.8) ** 2))

    return values_at


def along(tip, direction, count, spacing=7.0):
    """Contacts from a tip that is given relative to MIDDLE."""
    return MIDDLE + tip + np.outer(spacing * np.arange(count), direction / np.linalg.norm(direction))


class _Parser(HTMLParser):
    def __init__(self):
        super().__init__()
        self.tree = TreeBuilder()

    def handle_starttag(self, tag, attributes):
        self.tree.start(tag, dict(attributes))
        if tag in ("meta", "input"):
            self.tree.end(tag)

    def handle_endtag(self, tag):
        self.tree.end(tag)

    def handle_data(self, text):
        self.tree.data(text)


def parse_page(html):
    parser = _Parser()
    parser.feed(html.strip())
    return parser.tree.close()


def text_of(element):
    return " ".join(" ".join(element.itertext()).split())


def figures_of(parent, group):
    """The drawings in the "overview", "views" or "contacts", by their captions."""
    figures = parent.findall(f".//div[@class='{group}']/figure")
    return {figure.find("figcaption/b").text: Drawing(figure.find("svg")) for figure in figures}


class Drawing:
    """Places are in the SVG's own units, from the top left."""

    def __init__(self, svg):
        self.svg = svg
        self.side = float(svg.find("image").get("width"))
        content = base64.b64decode(svg.find("image").get("href").partition(",")[2])
        self.pixels = np.asarray(Image.open(io.BytesIO(content)).convert("L"), dtype=float)
        self.rings = {
            ring.find("title").text: np.array([float(ring.get("cx")), float(ring.get("cy"))])
            for ring in svg.findall("g[@class='marks']/circle[title]")
        }

    @property
    def millimetres_per_unit(self):
        """What a reader would work out from the scale bar."""
        scale = self.svg.find("g[@class='scale']")
        return float(scale.find("text").text.removesuffix(" mm")) / float(scale.find("rect").get("width"))

    def edge_letters(self):
        """Each edge's letters, and the way (right, down) in which they stand from the middle."""
        for text in self.svg.findall("text"):
            offset = np.array([float(text.get("x")), float(text.get("y"))]) - self.side / 2
            yield text.text, offset / np.linalg.norm(offset)

    def grey_at(self, place):
        column, row = (np.asarray(place) * len(self.pixels) / self.side).astype(int)
        return self.pixels[row, column]

    def miss(self, place):
        """The millimetres from a place to the middle of the bright spot there."""
        rows, columns = (np.indices(self.pixels.shape) + 0.5) * self.side / len(self.pixels)
        offsets = (np.stack([columns, rows], axis=-1) - place) * self.millimetres_per_unit
        weights = np.maximum(self.pixels - 128, 0) * (np.linalg.norm(offsets, axis=-1) < 3)
        assert weights.any(), "nothing bright is there"
        return np.linalg.norm(np.tensordot(weights, offsets, 2) / weights.sum())
