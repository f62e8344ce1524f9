"""What a scene stores: one JSON attribute on the view's node, and node references, which an import remaps."""

from __future__ import annotations

import json
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import fields
from typing import Any, NamedTuple

import slicer

from ..errors import SettingsError
from ..mrml.modifying import modifying
from ..mrml.nodes import referenced
from ..mrml.notes import readNotes, writeNotes
from ..mrml.slices import Framing
from . import checks
from .drivers import checkDriver
from .settings import NODE_LIST_SETTINGS, NODE_SETTINGS, Settings, changed, nodesOf

VIEW_VERSION = 2
CAMERA_VERSION = 1
_ATTRIBUTE = "TrackedReslice.Following"
_ROLES = {name: f"TrackedReslice.{name}" for name in ("driver", "slice", *NODE_SETTINGS, *NODE_LIST_SETTINGS)}
# A scene view brings back a node's attributes and not its references. So both halves of a record bear one seal.
_SEAL = "TrackedReslice.seal"


def isTorn(node: slicer.vtkMRMLNode) -> bool:
    return (node.GetAttribute(_SEAL) or "") != readNotes(node, _SEAL).get("value", "")


def isStored(node: slicer.vtkMRMLNode) -> bool:
    """Half a record is none."""
    return bool(node.GetAttribute(_ATTRIBUTE)) and not isTorn(node)


def unseal(node: slicer.vtkMRMLNode) -> None:
    with modifying(node):
        node.RemoveAttribute(_SEAL)
        node.RemoveNodeReferenceIDs(_SEAL)


def _referenceIds(node: slicer.vtkMRMLNode, role: str) -> list[str]:
    return [node.GetNthNodeReferenceID(role, index) for index in range(node.GetNumberOfNodeReferences(role))]


def fingerprint(node: slicer.vtkMRMLNode) -> object:
    """Differs once anything has changed what the node stores."""
    return (node.GetAttribute(_ATTRIBUTE), [_referenceIds(node, role) for role in _ROLES.values()])


def erase(node: slicer.vtkMRMLNode) -> None:
    with modifying(node):
        node.RemoveAttribute(_ATTRIBUTE)
        unseal(node)
        for role in _ROLES.values():
            node.RemoveNodeReferenceIDs(role)


def _versionFor(node: slicer.vtkMRMLNode) -> int:
    return VIEW_VERSION if node.IsA("vtkMRMLSliceNode") else CAMERA_VERSION


def write(
    node: slicer.vtkMRMLNode, values: Mapping[str, Any], nodes: Mapping[str, Sequence[slicer.vtkMRMLNode]]
) -> None:
    text = json.dumps({"version": _versionFor(node), **values})
    seal = f"{zlib.crc32(text.encode()):08x}"
    with modifying(node):
        node.SetAttribute(_ATTRIBUTE, text)
        node.SetAttribute(_SEAL, seal)
        writeNotes(node, _SEAL, {"value": seal})
        for name, role in _ROLES.items():
            ids = [referenced.GetID() for referenced in nodes.get(name, ())]
            if ids != _referenceIds(node, role):
                node.RemoveNodeReferenceIDs(role)
                for nodeId in ids:
                    node.AddNodeReferenceID(role, nodeId)


def read(node: slicer.vtkMRMLNode) -> tuple[dict[str, Any], dict[str, list[slicer.vtkMRMLNode]]]:
    values = json.loads(node.GetAttribute(_ATTRIBUTE))
    if values["version"] not in range(1, _versionFor(node) + 1):
        raise SettingsError(f"they have format version {values['version']}, which needs a newer TrackedReslice")
    return values, {name: referenced(node, role) for name, role in _ROLES.items()}


# What a damaged record can raise while it is read. SettingsError and JSON errors are ValueErrors.
DAMAGE = (ValueError, KeyError, TypeError, AttributeError, IndexError)


class ViewRecord(NamedTuple):
    driver: slicer.vtkMRMLNode | None
    settings: Settings
    before: Framing
    missing: Mapping[str, str]
    """The reason for each of "driver", "path" and "anatomy" that was deleted."""


def writeView(sliceNode: slicer.vtkMRMLSliceNode, record: ViewRecord) -> None:
    plain = {field.name: getattr(record.settings, field.name) for field in fields(Settings)}
    nodes = {"driver": () if record.driver is None else (record.driver,)}
    for name in (*NODE_SETTINGS, *NODE_LIST_SETTINGS):
        nodes[name] = nodesOf(record.settings, name)
        plain[name] = plain[name] is not None
    write(sliceNode, {"settings": plain, "before": record.before._asdict(), "missing": dict(record.missing)}, nodes)


def readView(sliceNode: slicer.vtkMRMLSliceNode) -> ViewRecord:
    values, nodes = read(sliceNode)
    # A setting that an older version did not know has its default, which is the old behaviour.
    plain = {**dict.fromkeys(NODE_SETTINGS, False), **values["settings"], "driver": True}
    missing = {name: str(reason) for name, reason in values["missing"].items()}
    for name in ("driver", *NODE_SETTINGS):
        if plain[name] and not nodes[name]:
            missing.setdefault(name, f"the {name} is not in the scene")
        plain[name] = nodes[name][0] if plain[name] and nodes[name] else None
    for name in NODE_LIST_SETTINGS:
        plain[name] = nodes[name] if plain[name] else None
    driver = checks.optional(checkDriver)("driver", plain.pop("driver"))
    before = values["before"]
    framing = Framing(
        checks.numbers("sliceToRAS", before["sliceToRAS"], 16, "16 finite numbers"),
        *(checks.point(name, before[name]) for name in Framing._fields[1:]),
    )
    return ViewRecord(driver, changed(Settings(), plain, driver, sliceNode.GetScene()), framing, missing)
