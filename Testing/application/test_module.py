import gc
import inspect
import os
import weakref
from pathlib import Path

import numpy as np
import qt
import slicer

import TrackedResliceLib
from benchmarks.rig import pythonObservers
from support.application import wait, wait_until
from support.poses import Writes, add_transform, assert_close, columns, move, translation
from TrackedResliceUi import service


def test_the_module_is_listed_under_igt_and_uses_the_library_that_came_with_it():
    module = slicer.modules.trackedreslice
    assert (module.categories, module.icon.isNull()) == (("IGT",), False)
    folder = Path(os.environ.get("TRACKED_RESLICE_MODULES", Path(module.path).parent)).resolve()
    assert Path(module.path).resolve().parent == folder
    assert Path(TrackedResliceLib.__file__).resolve().parents[1] in (folder, folder.parent)


def test_the_logic_has_every_method_of_the_reslicer_and_every_function_of_the_library(logic):
    methods = [name for name in vars(TrackedResliceLib.Reslicer) if not name.startswith("_")]
    functions = [name for name in TrackedResliceLib.__all__ if inspect.isfunction(getattr(TrackedResliceLib, name))]
    assert [name for name in methods + functions if not callable(getattr(logic, name, None))] == []


def test_every_logic_drives_the_same_reslicer(logic, red, tool):
    type(logic)().follow(red, tool, view="coronal")
    assert logic.settings(red).view == "coronal"


def test_the_self_test_passes_and_leaves_the_scene_as_it_was(scene, tool):
    count = scene.GetNumberOfNodes()
    slicer.selfTests["TrackedReslice"](msec=1)
    assert scene.GetNumberOfNodes() == count


def test_a_timer_announces_a_silent_tool_unasked(logic, red, tool):
    heard = []
    unsubscribe = logic.subscribe(lambda view, status: heard.append(status.state))
    logic.follow(red, tool, timeout=0.5)
    move(tool, np.eye(4), "OK")
    wait_until(lambda: len(heard) > 2)
    unsubscribe()
    assert heard == ["static", "tracking", "stale"]


def test_a_pause_of_rendering_is_a_batch(logic, scene, red, tool):
    reference = add_transform(scene, "Reference")
    tool.SetAndObserveTransformNodeID(reference.GetID())
    logic.follow(red, tool)
    writes = Writes(red)
    with slicer.util.RenderBlocker():
        with slicer.util.RenderBlocker():
            move(tool, translation((1, 0, 0)))
        wait()
        move(reference, translation((0, 2, 0)))
        assert writes == []
    assert_close([pose[:3, 3] for pose in writes], [(1, 2, 0)])


def test_following_may_begin_and_end_inside_a_pause(logic, red, tool):
    with slicer.util.RenderBlocker():
        logic.follow(red, tool)
    with slicer.util.RenderBlocker():
        logic.release(red)
    logic.follow(red, tool)
    move(tool, translation((1, 2, 3)))
    assert_close(columns(red)[3], (1, 2, 3))


def test_close_removes_every_observer_and_the_next_call_resumes(logic, red, tool):
    logic.follow(red, tool)
    logic.close()
    move(tool, translation((1, 2, 3)))
    wait()
    assert pythonObservers(tool) == 0
    assert_close(columns(red)[3], (5, 6, 7))
    assert logic.status(red).state == "static"
    assert_close(columns(red)[3], (1, 2, 3))


def test_reload_keeps_following_and_leaves_nothing_behind(logic, scene, slices, red, tool):
    def reload():
        slicer.util.reloadScriptedModule("TrackedReslice")
        slicer.app.sendPostedEvents(None, qt.QEvent.DeferredDelete)
        wait()
        gc.collect()
        # Not every widget: Slicer hides its own Reload & Test section, and never deletes it.
        forms = slicer.util.findChildren(slicer.modules.trackedreslice.widgetRepresentation(), name="TrackedReslice")
        widgets = sum(len(form.findChildren(qt.QWidget)) for form in forms if form.inherits("qMRMLWidget"))
        assert widgets
        return pythonObservers(scene), pythonObservers(tool), len(service.listeners), widgets

    logic.follow(red, tool)
    once = reload()
    oldPanel = weakref.ref(slicer.util.getModuleWidget("TrackedReslice").panel)
    assert reload() == once
    assert oldPanel() is None
    move(tool, translation((1, 2, 3)))
    assert_close(columns(red)[3], (1, 2, 3))
    assert slicer.util.getModuleWidget("TrackedReslice").ui.followButton.checked
