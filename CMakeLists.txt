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

# These land beside the module, with the paths that they have here. The command line is not part of the extension.
file(GLOB_RECURSE LIBRARY_SCRIPTS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS TrackedResliceLib/*.py)
list(FILTER LIBRARY_SCRIPTS EXCLUDE REGEX "^TrackedResliceLib/standalone/")
file(GLOB_RECURSE LIBRARY_RESOURCES RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS Resources/*.png Resources/*.ui)

slicerMacroBuildScriptedModule(
  NAME TrackedResliceLib
  SCRIPTS ${LIBRARY_SCRIPTS}
  RESOURCES ${LIBRARY_RESOURCES}
  )

include(${Slicer_EXTENSION_GENERATE_CONFIG})
include(${Slicer_EXTENSION_CPACK})
