"""Moving the points, cells and arrays of a mesh."""
