"""Plain nodes in the place of OpenIGTLinkIF's and SlicerIGT's. The application's tests use the real ones."""

CONNECTED, OFF = 2, 0


def add_connector(scene, *incoming, name="Plus"):
    connector = scene.AddNewNodeByClass("vtkMRMLScriptedModuleNode", name)
    connector.state = CONNECTED
    connector.GetState = lambda: connector.state
    for node in incoming:
        connector.AddNodeReferenceID("incoming", node.GetID())
    return connector


def add_bundle(scene, name):
    bundle = scene.AddNewNodeByClass("vtkMRMLScriptedModuleNode", name)
    members = bundle.members = []
    bundle.GetNumberOfTransformNodes, bundle.GetTransformNode = members.__len__, members.__getitem__
    return bundle


def add_processor(scene, output, **inputs):
    processor = scene.AddNewNodeByClass("vtkMRMLScriptedModuleNode", "Processor")
    for role, node in inputs.items():
        processor.SetNodeReferenceID(f"Input{role}Transform", node.GetID())
    processor.SetNodeReferenceID("OutputTransform", output.GetID())
    return processor
