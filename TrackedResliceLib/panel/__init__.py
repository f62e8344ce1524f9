"""What the Slicer panel shows and does, without Qt, so that it is tested on real MRML alone."""
