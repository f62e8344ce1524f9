"""Every error that the library raises on purpose."""


class TrackedResliceError(Exception):
    """Base of the library's errors. The message is written for the user."""


class SettingsError(TrackedResliceError, ValueError):
    """A setting or an argument is wrong. Nothing was changed."""


class PoseError(TrackedResliceError):
    """A driver has no usable pose."""


class HardenError(TrackedResliceError):
    """A node cannot be hardened or restored. Nothing was changed."""


class FileError(TrackedResliceError):
    """A file cannot be read or written."""
