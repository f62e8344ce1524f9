cmake_minimum_required(VERSION 3.20.6...3.28.0 FATAL_ERROR)

project(TrackedReslice)

# The project has no public address yet, and this is the one place that names it. The Extensions Index reads each
# value as a quoted literal. `python3 run.py package` copies the home page into TrackedReslice.json.
set(EXTENSION_HOMEPAGE "https://example.org/SlicerTrackedReslice")
set(EXTENSION_ICONURL "https://example.org/SlicerTrackedReslice/raw/main/Resources/Icons/TrackedReslice.png")
set(EXTENSION_SCREENSHOTURLS "https://example.org/SlicerTrackedReslice/raw/main/docs/images/panel.png")

set(EXTENSION_CONTRIBUTORS "The TrackedReslice project")
set(EXTENSION_DESCRIPTION "Slice views that follow a tracked tool or a planned trajectory, and reversible hardening of transforms.")
set(EXTENSION_DEPENDS "NA")

find_package(Slicer REQUIRED)
include(${Slicer_USE_FILE})

add_subdirectory(TrackedReslice)

# Slicer ships only what is listed. These land beside the module, with the paths that they have here.
set(LIBRARY_SCRIPTS
  TrackedResliceLib/__init__.py
  TrackedResliceLib/errors.py
  TrackedResliceLib/files/__init__.py
  TrackedResliceLib/files/bids.py
  TrackedResliceLib/files/columns.py
  TrackedResliceLib/files/dicom.py
  TrackedResliceLib/files/dicomImages.py
  TrackedResliceLib/files/dicomSeries.py
  TrackedResliceLib/files/fcsv.py
  TrackedResliceLib/files/frames.py
  TrackedResliceLib/files/headedVolumes.py
  TrackedResliceLib/files/headers.py
  TrackedResliceLib/files/itkText.py
  TrackedResliceLib/files/jsonText.py
  TrackedResliceLib/files/leads.py
  TrackedResliceLib/files/markupsJson.py
  TrackedResliceLib/files/matrices.py
  TrackedResliceLib/files/matrixText.py
  TrackedResliceLib/files/meshFiles.py
  TrackedResliceLib/files/nifti.py
  TrackedResliceLib/files/numbers.py
  TrackedResliceLib/files/plusConfig.py
  TrackedResliceLib/files/plyCheck.py
  TrackedResliceLib/files/pointFile.py
  TrackedResliceLib/files/pointTables.py
  TrackedResliceLib/files/points.py
  TrackedResliceLib/files/quiet.py
  TrackedResliceLib/files/recording.py
  TrackedResliceLib/files/reporting.py
  TrackedResliceLib/files/rows.py
  TrackedResliceLib/files/text.py
  TrackedResliceLib/files/timestamps.py
  TrackedResliceLib/files/transforms.py
  TrackedResliceLib/files/volumes.py
  TrackedResliceLib/files/voxels.py
  TrackedResliceLib/files/wholeNodes.py
  TrackedResliceLib/files/writing.py
  TrackedResliceLib/following/__init__.py
  TrackedResliceLib/following/adoption.py
  TrackedResliceLib/following/aiming.py
  TrackedResliceLib/following/annotations.py
  TrackedResliceLib/following/camera.py
  TrackedResliceLib/following/checks.py
  TrackedResliceLib/following/drivers.py
  TrackedResliceLib/following/extraction.py
  TrackedResliceLib/following/follower.py
  TrackedResliceLib/following/health.py
  TrackedResliceLib/following/lifecycle.py
  TrackedResliceLib/following/links.py
  TrackedResliceLib/following/observers.py
  TrackedResliceLib/following/overlay.py
  TrackedResliceLib/following/placement.py
  TrackedResliceLib/following/reslicer.py
  TrackedResliceLib/following/settings.py
  TrackedResliceLib/following/shapes.py
  TrackedResliceLib/following/slices.py
  TrackedResliceLib/following/status.py
  TrackedResliceLib/following/storage.py
  TrackedResliceLib/following/texts.py
  TrackedResliceLib/following/viewSet.py
  TrackedResliceLib/following/watcher.py
  TrackedResliceLib/geometry/__init__.py
  TrackedResliceLib/geometry/canonical.py
  TrackedResliceLib/geometry/guidance.py
  TrackedResliceLib/geometry/letters.py
  TrackedResliceLib/geometry/matrices.py
  TrackedResliceLib/geometry/options.py
  TrackedResliceLib/geometry/orientationCodes.py
  TrackedResliceLib/geometry/orienting.py
  TrackedResliceLib/geometry/poses.py
  TrackedResliceLib/geometry/rules.py
  TrackedResliceLib/geometry/vectors.py
  TrackedResliceLib/geometry/views.py
  TrackedResliceLib/hardening/__init__.py
  TrackedResliceLib/hardening/arrays.py
  TrackedResliceLib/hardening/boxes.py
  TrackedResliceLib/hardening/cells.py
  TrackedResliceLib/hardening/changes.py
  TrackedResliceLib/hardening/directions.py
  TrackedResliceLib/hardening/frames.py
  TrackedResliceLib/hardening/guards.py
  TrackedResliceLib/hardening/hardenNodes.py
  TrackedResliceLib/hardening/kept.py
  TrackedResliceLib/hardening/kinds/__init__.py
  TrackedResliceLib/hardening/kinds/kind.py
  TrackedResliceLib/hardening/kinds/markups.py
  TrackedResliceLib/hardening/kinds/model.py
  TrackedResliceLib/hardening/kinds/segmentation.py
  TrackedResliceLib/hardening/kinds/transform.py
  TrackedResliceLib/hardening/kinds/volume.py
  TrackedResliceLib/hardening/labelmaps.py
  TrackedResliceLib/hardening/lattice.py
  TrackedResliceLib/hardening/meshUndo.py
  TrackedResliceLib/hardening/meshes.py
  TrackedResliceLib/hardening/move.py
  TrackedResliceLib/hardening/orientation.py
  TrackedResliceLib/hardening/records.py
  TrackedResliceLib/hardening/report.py
  TrackedResliceLib/hardening/resampling.py
  TrackedResliceLib/hardening/steps.py
  TrackedResliceLib/hardening/unhardenNodes.py
  TrackedResliceLib/liveness.py
  TrackedResliceLib/modifying.py
  TrackedResliceLib/panel/__init__.py
  TrackedResliceLib/panel/controls.py
  TrackedResliceLib/panel/form.py
  TrackedResliceLib/panel/hardenActions.py
  TrackedResliceLib/panel/openedRecording.py
  TrackedResliceLib/panel/rows.py
  TrackedResliceLib/panel/trial.py
  TrackedResliceLib/panel/walk.py
  TrackedResliceLib/playback/__init__.py
  TrackedResliceLib/playback/biopsy.py
  TrackedResliceLib/playback/phantom.py
  TrackedResliceLib/playback/player.py
  TrackedResliceLib/playback/transport.py
  TrackedResliceLib/standalone/__init__.py
  TrackedResliceLib/standalone/cli.py
  TrackedResliceLib/standalone/commands/__init__.py
  TrackedResliceLib/standalone/commands/demo.py
  TrackedResliceLib/standalone/commands/harden.py
  TrackedResliceLib/standalone/commands/options.py
  TrackedResliceLib/standalone/commands/replay.py
  TrackedResliceLib/standalone/commands/trajectories.py
  TrackedResliceLib/standalone/hardenFile.py
  TrackedResliceLib/standalone/output.py
  TrackedResliceLib/standalone/pictures.py
  TrackedResliceLib/standalone/replay/__init__.py
  TrackedResliceLib/standalone/replay/film.py
  TrackedResliceLib/standalone/replay/run.py
  TrackedResliceLib/standalone/trajectories/__init__.py
  TrackedResliceLib/standalone/trajectories/cutting.py
  TrackedResliceLib/standalone/trajectories/drawing.py
  TrackedResliceLib/standalone/trajectories/findings.py
  TrackedResliceLib/standalone/trajectories/markup.py
  TrackedResliceLib/standalone/trajectories/page.py
  TrackedResliceLib/standalone/trajectories/report.py
  TrackedResliceLib/standalone/workspace.py
  )

set(LIBRARY_RESOURCES
  Resources/Icons/TrackedReslice.png
  Resources/UI/TrackedReslice.ui
  Resources/UI/TrackedResliceViewRow.ui
  TrackedResliceLib/standalone/trajectories/page.css
  )

slicerMacroBuildScriptedModule(
  NAME TrackedResliceLib
  SCRIPTS ${LIBRARY_SCRIPTS}
  RESOURCES ${LIBRARY_RESOURCES}
  )

include(${Slicer_EXTENSION_GENERATE_CONFIG})
include(${Slicer_EXTENSION_CPACK})
