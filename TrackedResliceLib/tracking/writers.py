"""What tracking knows of a node, for code that looks once and follows nothing."""

from __future__ import annotations

import slicer

from .feeders import mayBeSource, wiresOf
from .ledger import ledgersOf
from .link import Link


class Writers:
    """Of one scene, at one moment."""

    def __init__(self, scene: slicer.vtkMRMLScene) -> None:
        self._ledgers = ledgersOf(scene)
        for ledger in self._ledgers:
            ledger.rewire()
        self._wires = self._ledgers[0].wires if self._ledgers else wiresOf(filter(mayBeSource, scene.GetNodes()))

    def overwriting(self, node: slicer.vtkMRMLNode) -> str | None:
        """What is about to overwrite the node, and the way out."""
        for kind, arguments in self._wires.get(node, ()):
            if reason := kind(*arguments).overwriting():
                return reason
        for link in self._watched(node):
            for view in link.views:
                sources = [source for source, output in view.outputs.items() if output is link]
                if any(view.isLive(each) for each in (link, *sources)):
                    return (
                        "it is live, and the tracker's next sample would overwrite it. "
                        "Harden the nodes under it instead, or a clone of it."
                    )
        return None

    def fault(self, node: slicer.vtkMRMLNode) -> str | None:
        """Why the pose of the node, or of one that it is computed from, is not real."""
        nodes = [node]
        for each in nodes:  # It grows meanwhile.
            link = Link(each, 0.0, self._wires.get(each, []))
            # A link that is watched knows its past, but inside a batch it has not been examined yet.
            if fault := link.fault or next(
                (known.fault for known in self._watched(each) if known.pose == link.pose), None
            ):
                return fault
            nodes += [source for feeder in link.feeders for source in feeder.inputs() if source not in nodes]
        return None

    def _watched(self, node: slicer.vtkMRMLNode) -> list[Link]:
        return [ledger.links[node] for ledger in self._ledgers if node in ledger.links]
