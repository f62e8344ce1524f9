"""Looking at what a scene keeps for undo, and sending scenes and nodes through files."""

import json

from TrackedResliceLib.mrml.nodes import nodesOfClass


def hidden_nodes(scene):
    return [node for node in scene.GetNodes() if (node.GetName() or "").startswith("TrackedReslice")]


def record_of(node):
    return node.GetNodeReference("TrackedReslice.hardening")


def kept_arrays(scene):
    fields = [node.GetMesh().GetFieldData() for node in hidden_nodes(scene) if node.IsA("vtkMRMLModelNode")]
    return [data.GetArray(index) for data in fields for index in range(data.GetNumberOfArrays())]


def make_version_1(node):
    """Take from its record what proves its originals."""
    record = record_of(node)
    facts = json.loads(record.GetAttribute("TrackedReslice.Hardening"))
    record.SetAttribute("TrackedReslice.Hardening", json.dumps(facts | {"version": 1}))
    record.RemoveAttribute("TrackedReslice.Originals")


def save_as_files(scene, path):
    """As the Save dialog does it: every node that is not hidden, and then the scene."""
    for node in nodesOfClass(scene, "vtkMRMLStorableNode"):
        isListed = node.GetSaveWithScene() and not node.GetHideFromEditors()
        if isListed and node.AddDefaultStorageNode() and (storage := node.GetStorageNode()):
            storage.SetFileName(
                str(path.parent / f"{node.GetName().encode().hex()}.{storage.GetDefaultWriteFileExtension()}")
            )
            assert storage.WriteData(node)
    assert scene.Commit(str(path))


def through_file(node, path, compressed=True):
    """Give the node what Slicer reads after writing it in that format."""
    storage_class = "vtkMRMLMarkupsFiducialStorageNode" if path.suffix == ".fcsv" else None
    storage = node.GetScene().AddNewNodeByClass(storage_class or node.GetDefaultStorageNodeClassName(str(path)))
    storage.SetFileName(str(path))
    storage.SetUseCompression(compressed)
    if node.IsA("vtkMRMLVolumeNode"):
        storage.SetSingleFile(True)
    assert storage.WriteData(node)
    assert storage.ReadData(node)
    node.GetScene().RemoveNode(storage)
