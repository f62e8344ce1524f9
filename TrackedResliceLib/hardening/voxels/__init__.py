"""Where voxels lie, and resampling them."""
