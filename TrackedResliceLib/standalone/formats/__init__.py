"""The readers and writers of volumes, meshes and transforms. In Slicer, its own do that."""
