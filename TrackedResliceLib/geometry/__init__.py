"""Numbers in, numbers out. Imports neither vtk nor slicer."""
