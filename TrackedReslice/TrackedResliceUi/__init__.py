"""The module's Qt code. All of it is private."""
