"""4x4 matrices as 16 numbers, row by row, and what makes one unfit to place a view."""

import math

from ..errors import PoseError
from .vectors import Vector, across, cross, difference, dot, negated, unit

Matrix = tuple[float, ...]
Axes = tuple[Vector, Vector, Vector]

IDENTITY: Matrix = tuple(float(row == column) for row in range(4) for column in range(4))

# Real trackers are orthonormal only to about 5e-4.
RIGID_TOLERANCE = 1e-2
# Beyond this a double no longer resolves a pixel, and squares start on their way to overflow.
LARGEST_ELEMENT = 1e9


def fromAxes(axes: Axes, origin: Vector) -> Matrix:
    x, y, z = axes
    return (x[0], y[0], z[0], origin[0], x[1], y[1], z[1], origin[1], x[2], y[2], z[2], origin[2], 0.0, 0.0, 0.0, 1.0)


def axesOf(m: Matrix) -> Axes:
    return ((m[0], m[4], m[8]), (m[1], m[5], m[9]), (m[2], m[6], m[10]))


def originOf(m: Matrix) -> Vector:
    return (m[3], m[7], m[11])


def applyToVector(m: Matrix, vector: Vector) -> Vector:
    x, y, z = vector
    return (m[0] * x + m[1] * y + m[2] * z, m[4] * x + m[5] * y + m[6] * z, m[8] * x + m[9] * y + m[10] * z)


def applyToPoint(m: Matrix, point: Vector) -> Vector:
    x, y, z = applyToVector(m, point)
    return (x + m[3], y + m[7], z + m[11])


def pointBefore(m: Matrix, point: Vector) -> Vector:
    """The point that the affine `m` takes to `point`. NaN if `m` is singular."""
    x, y, z = axesOf(m)
    offset, volume = difference(point, originOf(m)), dot(cross(x, y), z) or math.nan
    return (dot(cross(y, z), offset) / volume, dot(cross(z, x), offset) / volume, dot(cross(x, y), offset) / volume)


def product(a: Matrix, b: Matrix) -> Matrix:
    """`a` after `b`; both affine."""
    x, y, z = axesOf(b)
    return fromAxes((applyToVector(a, x), applyToVector(a, y), applyToVector(a, z)), applyToPoint(a, originOf(b)))


def rigidInverse(m: Matrix) -> Matrix:
    x, y, z = axesOf(m)
    origin = originOf(m)
    return (*x, -dot(x, origin), *y, -dot(y, origin), *z, -dot(z, origin), 0.0, 0.0, 0.0, 1.0)


def orthonormalised(m: Matrix) -> Matrix:
    """The right-handed rigid matrix with the origin and the Z direction of `m`."""
    x, _, z = axesOf(m)
    z = unit(z)
    x = across(x, z)
    return fromAxes((x, cross(z, x), z), originOf(m))


def mended(m: Matrix) -> Matrix:
    """`m` if it is orthonormal, else an orthonormal matrix near it with its handedness, or the identity if none is."""
    try:
        requireUsable(m, allowNonRigid=True, isImage=True)
    except PoseError:
        return IDENTITY
    x, y, z = axesOf(m)
    x = unit(x)
    y = across(y, x)
    normal = cross(x, y)
    result = fromAxes((x, y, normal if dot(normal, z) > 0 else negated(normal)), originOf(m))
    return m if math.dist(m, result) < 1e-12 else result


def isPlainlyRigid(m: Matrix) -> bool:
    """The usual case, at a third of the cost of looking for each fault: X and Y are orthonormal, and Z is X × Y."""
    xx, yx, zx, ox, xy, yy, zy, oy, xz, yz, zz, oz, a, b, c, d = m
    departure = math.hypot(
        xx * xx + xy * xy + xz * xz - 1.0,
        yx * yx + yy * yy + yz * yz - 1.0,
        xx * yx + xy * yy + xz * yz,
        xy * yz - xz * yy - zx,
        xz * yx - xx * yz - zy,
        xx * yy - xy * yx - zz,
    )
    return (
        departure < RIGID_TOLERANCE / 2
        and math.hypot(ox, oy, oz) < LARGEST_ELEMENT / 2
        and (a, b, c, d) == (0, 0, 0, 1)
    )


def requireUsable(m: Matrix, allowNonRigid: bool, isImage: bool = False) -> None:
    """Raise a PoseError that names the fault. An image's pixel spacing and handedness are none."""
    if isPlainlyRigid(m):
        return
    if not math.hypot(*m) < LARGEST_ELEMENT:
        raise PoseError("its transform is not finite")
    if not math.hypot(m[12], m[13], m[14], m[15] - 1.0) < 1e-6:
        raise PoseError("its transform is projective" if any(m[:12]) else "its transform is singular")
    x, y, z = axesOf(m)
    xLength, yLength, zLength = math.hypot(*x), math.hypot(*y), math.hypot(*z)
    volume = dot(cross(x, y), z)
    if abs(volume) <= 1e-6 * xLength * yLength * zLength or abs(volume) < 1e-18:
        raise PoseError("its transform is singular")
    if volume < 0 and not isImage:
        raise PoseError("its transform is mirrored")
    if allowNonRigid:
        return
    if not isImage and max(abs(xLength - 1), abs(yLength - 1), abs(zLength - 1)) > RIGID_TOLERANCE:
        raise PoseError("its transform is scaled (see allowNonRigid)")
    cosines = (dot(x, y) / (xLength * yLength), dot(y, z) / (yLength * zLength), dot(z, x) / (zLength * xLength))
    if max(map(abs, cosines)) > RIGID_TOLERANCE:
        raise PoseError("its transform is sheared (see allowNonRigid)")
