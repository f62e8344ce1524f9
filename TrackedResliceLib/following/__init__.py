"""Drivers, settings, tracking health, the Reslicer, the overlay and the camera."""
