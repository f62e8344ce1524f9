import tempfile
from contextlib import ExitStack
from pathlib import Path

import numpy as np
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule

from benchmarks.rig import pythonObservers
from support.poses import (
    ALL_VIEWS,
    Clock,
    add_markups,
    add_transform,
    angles,
    assert_close,
    assert_sound,
    columns,
    directions,
    move,
    pose_of,
    positions,
    tool_matrix,
    translation,
)
from TrackedResliceLib import Reslicer
from TrackedResliceLib.mrml.nodes import nodesOfClass
from TrackedResliceLib.standalone.workspace import Workspace

picks = st.integers(0, 20)
options = st.fixed_dictionaries(
    {},
    optional={
        "view": st.sampled_from(ALL_VIEWS),
        "rule": st.sampled_from(["snap", "up", "surgeon"]),
        "tipOffset": st.floats(-50, 50),
        "centering": st.sampled_from(["tip", "fixed", "inView"]),
        "steady": st.booleans(),
        "toolAxis": st.sampled_from(["+Z", "-X"]),
        "rotation": angles,
        "allowNonRigid": st.booleans(),
    },
)


class Navigation(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.workspace = Workspace()
        self.scene = self.workspace.scene
        self.views = [self.workspace.addSliceLogic(name).GetSliceNode() for name in ("Red", "Green")]
        self.clock = Clock()
        self.reslicer = Reslicer(self.scene, self.clock)
        self.batches = ExitStack()
        self.inBatch = False
        self.ever = {self.scene, *self.views}
        for _ in range(3):
            self.add()

    def pick(self, index, className="vtkMRMLTransformableNode"):
        nodes = [node for node in nodesOfClass(self.scene, className) if node.GetName().startswith("Node")]
        self.ever.update(nodes)
        return nodes[index % len(nodes)] if nodes else None

    @rule()
    def add(self):
        add_transform(self.scene, "Node", translation((1, 2, 3)))
        add_markups(self.scene, "Line", [(0, 0, 0), (5, 6, 7)], "Node")

    @rule(view=picks, driver=picks, options=options, path=st.none() | picks, anatomy=st.none() | picks)
    def follow(self, view, driver, options, path, anatomy):
        if node := self.pick(driver):
            path = None if path is None else self.pick(path, "vtkMRMLMarkupsLineNode")
            anatomy = None if anatomy is None else self.pick(anatomy, "vtkMRMLTransformNode")
            self.reslicer.follow(self.views[view % 2], node, path=path, anatomy=anatomy, **options)

    @rule(view=picks, options=options)
    def configure(self, view, options):
        if self.reslicer.settings(self.views[view % 2]):
            self.reslicer.configure(self.views[view % 2], **options)

    @rule(driver=picks, path=picks)
    def navigate(self, driver, path):
        if node := self.pick(driver):
            self.reslicer.navigate(node, self.views, path=self.pick(path, "vtkMRMLMarkupsLineNode"))

    @rule(line=picks, index=st.integers(0, 1), place=positions)
    def edit_a_line(self, line, index, place):
        if node := self.pick(line, "vtkMRMLMarkupsLineNode"):
            node.SetNthControlPointPosition(index, *place)

    @rule(view=picks)
    def freeze_or_unfreeze(self, view):
        view = self.views[view % 2]
        if (state := self.reslicer.status(view).state) != "off":
            (self.reslicer.freeze if state in ("static", "tracking") else self.reslicer.unfreeze)(view)

    @rule(view=picks)
    def release(self, view):
        self.reslicer.release(self.views[view % 2])

    @rule(
        node=picks,
        axis=directions,
        tip=positions,
        scale=st.sampled_from([1, 1, 1, 2, -1]),
        status=st.sampled_from([None, None, "OK", "MISSING"]),
    )
    def feed(self, node, axis, tip, scale, status):
        if transform := self.pick(node, "vtkMRMLTransformNode"):
            move(transform, tool_matrix(axis, tip) @ np.diag([scale, 1, 1, 1]), status)

    @rule(child=picks, parent=st.none() | picks)
    def reparent(self, child, parent):
        child, parent = self.pick(child), None if parent is None else self.pick(parent, "vtkMRMLTransformNode")
        ancestor = parent
        while ancestor not in (None, child):
            ancestor = ancestor.GetParentTransformNode()
        if child and ancestor is None:
            child.SetAndObserveTransformNodeID(parent and parent.GetID())

    @rule(node=picks)
    def delete(self, node):
        if victim := self.pick(node):
            self.scene.RemoveNode(victim)

    @rule(seconds=st.sampled_from([0.1, 2]))
    def wait(self, seconds):
        self.clock.now += seconds
        self.reslicer.poll()

    @rule()
    def begin_or_end_batch(self):
        self.batches.close() if self.inBatch else self.batches.enter_context(self.reslicer.batch())
        self.inBatch = not self.inBatch

    @precondition(lambda self: len(self.ever) < 30)
    @rule(clear=st.booleans())
    def save_and_load(self, clear):
        following = [self.reslicer.settings(view) is not None for view in self.views]
        with tempfile.TemporaryDirectory() as folder:
            assert self.scene.WriteToMRB(str(Path(folder) / "scene.mrb"))
            assert self.scene.ReadFromMRB(str(Path(folder) / "scene.mrb"), clear)
        assert [self.reslicer.settings(view) is not None for view in self.views] == following

    @invariant()
    def every_view_is_sound_and_holds_the_tip_of_its_driver(self):
        for view in self.views:
            # A free view comes back from a file with the six digits that Slicer saves.
            assert_sound(view, 1e-5)
            if self.inBatch:
                continue
            before = pose_of(view)
            status, driver, chosen = (
                self.reslicer.status(view),
                self.reslicer.driver(view),
                self.reslicer.settings(view),
            )
            assert (pose_of(view) == before).all()
            assert "could not be computed" not in status.reason
            if chosen:
                assert_sound(view)
            if status.state in ("static", "tracking"):
                fresh = self.reslicer.computeSliceToRAS(
                    driver, path=chosen.path, tipOffset=chosen.tipOffset, toolAxis=chosen.toolAxis, allowNonRigid=True
                )
                assert_close((fresh[:3, 3] - columns(view)[3]) @ columns(view)[2], 0, 1e-6)

    def teardown(self):
        self.batches.close()
        self.reslicer.close()
        try:
            assert sum(map(pythonObservers, self.ever)) == 0
        finally:
            self.workspace.close()


TestNavigation = Navigation.TestCase
TestNavigation.settings = settings(max_examples=25, stateful_step_count=30)
