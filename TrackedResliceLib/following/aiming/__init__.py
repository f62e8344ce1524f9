"""From a driver and settings to the plane of a view. Reads nodes and writes none."""
