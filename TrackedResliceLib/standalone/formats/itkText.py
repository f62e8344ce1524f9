"""Checks an ITK text transform. ITK itself reads a file that is cut short as the identity, without a word."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from ...files.text.numbers import requireNumber
from ...files.text.reporting import counted, fault, quoted

_LISTS = ("Parameters", "FixedParameters")
# How many parameters, and how many fixed ones, each of the 3-D transforms of a fixed size can have.
_COUNTS = {
    "AffineTransform": ((12,), (3,)),
    "Rigid3DTransform": ((12,), (3,)),
    "Euler3DTransform": ((6,), (3, 4)),
    "VersorRigid3DTransform": ((6,), (3,)),
    "Similarity3DTransform": ((7,), (3,)),
    "ScaleVersor3DTransform": ((9,), (3,)),
    "ScaleSkewVersor3DTransform": ((15,), (3,)),
    "TranslationTransform": ((3,), (0,)),
}
_GRIDS = ("BSplineTransform", "BSplineDeformableTransform", "DisplacementFieldTransform")


@dataclass
class _Transform:
    className: str
    line: int
    lists: dict[str, tuple[int, list[float]]] = field(default_factory=dict)


def isItkText(text: str) -> bool:
    return bool(re.search(r"^[ \t]*(#Insight Transform File|Transform[ \t]*:[ \t]*\w+_\w+)", text, re.MULTILINE))


def cleanItkText(path: Path, text: str) -> str:
    """The same transforms as ITK would have written them, or a `FileError` if any is incomplete."""
    transforms = _parse(path, text)
    if all(transform.className.startswith("CompositeTransform_") for transform in transforms):
        raise fault(path, "the file is cut short: it holds no transform", text.rstrip().count("\n") + 1)
    lines = ["#Insight Transform File V1.0"]
    for transform in transforms:
        lines.append(f"Transform: {transform.className}")
        if not transform.className.startswith("CompositeTransform_"):
            _check(path, transform)
            lines += [f"{key}: {' '.join(map(repr, transform.lists[key][1]))}" for key in _LISTS]
    return "\n".join(lines) + "\n"


def _parse(path: Path, text: str) -> list[_Transform]:
    transforms: list[_Transform] = []
    for line, content in enumerate(text.split("\n"), 1):
        key, colon, value = (part.strip() for part in content.partition(":"))
        if not content.strip() or key.startswith("#"):
            continue
        if key == "Transform" and re.fullmatch(r"\w+_(float|double)_\d_\d", value, re.ASCII):
            # Slicer does not know this base class, which c3d and fMRIPrep write for an affine transform.
            transforms.append(_Transform(value.replace("MatrixOffsetTransformBase", "AffineTransform"), line))
        elif colon and key in _LISTS and transforms and key not in transforms[-1].lists:
            transforms[-1].lists[key] = line, [requireNumber(word, "a parameter", path, line) for word in value.split()]
        else:
            raise fault(path, f"{quoted(content)} does not belong here in an ITK transform, or is cut short", line)
    return transforms


def _check(path: Path, transform: _Transform) -> None:
    kind = transform.className.partition("_")[0]
    for key in _LISTS:
        if key not in transform.lists:
            raise fault(path, f"the file is cut short: this {kind} has no line {key}", transform.line)
    if not transform.className.endswith("_3_3"):
        raise fault(path, f"{transform.className} is not a transform of 3-D space", transform.line)
    counts: tuple[tuple[int, ...], ...] = _COUNTS.get(kind, ())
    if kind.removeprefix("Inverse") in _GRIDS:
        counts = (_gridParameterCount(path, *transform.lists["FixedParameters"]),), (18,)
    for key, allowed in zip(_LISTS, counts, strict=False):
        line, numbers = transform.lists[key]
        if len(numbers) not in allowed:
            raise fault(path, f"{key} has {counted(len(numbers), 'number')}, and this {kind} needs {allowed[0]}", line)


def _gridParameterCount(path: Path, line: int, fixed: list[float]) -> int:
    if len(fixed) != 18 or not all(size >= 1 and size.is_integer() for size in fixed[:3]):
        raise fault(path, "FixedParameters is not a grid's size, origin, spacing and directions (18 numbers)", line)
    return 3 * int(fixed[0]) * int(fixed[1]) * int(fixed[2])
