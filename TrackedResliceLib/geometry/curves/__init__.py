"""Places and pictures along a curve."""
