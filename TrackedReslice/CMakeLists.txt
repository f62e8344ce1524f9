set(MODULE_PYTHON_SCRIPTS
  TrackedReslice.py
  TrackedResliceUi/__init__.py
  TrackedResliceUi/cameraSection.py
  TrackedResliceUi/connections.py
  TrackedResliceUi/electrodesSection.py
  TrackedResliceUi/followSection.py
  TrackedResliceUi/hardenSection.py
  TrackedResliceUi/labels.py
  TrackedResliceUi/panel.py
  TrackedResliceUi/playbackSection.py
  TrackedResliceUi/reorientSection.py
  TrackedResliceUi/section.py
  TrackedResliceUi/selfTest.py
  TrackedResliceUi/service.py
  TrackedResliceUi/settingsSection.py
  TrackedResliceUi/sliceViews.py
  TrackedResliceUi/viewRow.py
  TrackedResliceUi/walkSection.py
  TrackedResliceUi/wheelGuard.py
  TrackedResliceUi/wholeFrames.py
  )

slicerMacroBuildScriptedModule(
  NAME TrackedReslice
  SCRIPTS ${MODULE_PYTHON_SCRIPTS}
  WITH_GENERIC_TESTS
  )

if(BUILD_TESTING)
  slicer_add_python_unittest(SCRIPT TrackedReslice.py)
endif()
