"""3-vectors as plain tuples. They run once per pose, where one numpy call would cost more than all the arithmetic."""

import math

Vector = tuple[float, float, float]

DIRECTIONS: dict[str, Vector] = {
    "R": (1.0, 0.0, 0.0),
    "A": (0.0, 1.0, 0.0),
    "S": (0.0, 0.0, 1.0),
    "L": (-1.0, 0.0, 0.0),
    "P": (0.0, -1.0, 0.0),
    "I": (0.0, 0.0, -1.0),
}
ORIGIN: Vector = (0.0, 0.0, 0.0)

# Rounding must not decide a tie, or the tool's roll would choose the picture.
TIE = 1e-9


def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def cross(a: Vector, b: Vector) -> Vector:
    ax, ay, az = a
    bx, by, bz = b
    return (ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx)


def negated(a: Vector) -> Vector:
    return (-a[0], -a[1], -a[2])


def difference(a: Vector, b: Vector) -> Vector:
    return (a[0] - b[0], a[1] - b[1], a[2] - b[2])


def distanceAlong(start: Vector, end: Vector, axis: Vector) -> float:
    return (end[0] - start[0]) * axis[0] + (end[1] - start[1]) * axis[1] + (end[2] - start[2]) * axis[2]


def moved(point: Vector, direction: Vector, distance: float) -> Vector:
    return (point[0] + distance * direction[0], point[1] + distance * direction[1], point[2] + distance * direction[2])


def unit(a: Vector) -> Vector:
    x, y, z = a
    length = math.hypot(x, y, z)
    return (x / length, y / length, z / length)


def unitCross(a: Vector, b: Vector) -> Vector:
    (ax, ay, az), (bx, by, bz) = a, b
    x, y, z = ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx
    length = math.hypot(x, y, z)
    return (x / length, y / length, z / length)


def across(a: Vector, axis: Vector) -> Vector:
    """The unit vector nearest to `a` at right angles to the unit `axis`. The two must not be parallel."""
    x, y, z = a
    u, v, w = axis
    along = x * u + y * v + z * w
    x, y, z = x - along * u, y - along * v, z - along * w
    length = math.hypot(x, y, z)
    return (x / length, y / length, z / length)


def turned(a: Vector, toward: Vector, degrees: float) -> Vector:
    """`a` turned toward a vector of the same length at right angles to it."""
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    return (cos * a[0] + sin * toward[0], cos * a[1] + sin * toward[1], cos * a[2] + sin * toward[2])


def carried(a: Vector, start: Vector, end: Vector) -> Vector:
    """`a`, at right angles to `start`, after the shortest turn of `start` onto `end`. They must not be opposite."""
    share = dot(a, end) / (1.0 + dot(start, end))
    return (a[0] - share * (start[0] + end[0]), a[1] - share * (start[1] + end[1]), a[2] - share * (start[2] + end[2]))


def angleBetween(a: Vector, b: Vector) -> float:
    """In degrees, 0 to 180."""
    return math.degrees(math.atan2(math.hypot(*cross(a, b)), dot(a, b)))


def angleBetweenLines(a: Vector, b: Vector) -> float:
    """In degrees, 0 to 90: the signs of the vectors play no part."""
    return math.degrees(math.atan2(math.hypot(*cross(a, b)), abs(dot(a, b))))
