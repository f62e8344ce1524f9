"""Use outside the Slicer application: a scene with slice views, pictures and the command line."""
