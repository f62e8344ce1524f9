"""What orienting a slice needs besides the pose: the user's options, and what the last poses left behind."""

from dataclasses import dataclass

from .canonical import Choice, Faces
from .vectors import Vector


@dataclass(frozen=True, kw_only=True)
class ViewOptions:
    view: str = "perpendicular"
    rule: str = "snap"
    spin: float = 0.0
    convention: str | None = None
    hysteresis: float = 10.0
    up: str | Vector = "S"
    backupUp: str | Vector = "A"
    surgeon: str = "feet"
    prone: bool = False
    rotation: float = 0.0
    flip: bool = False
    steady: bool = False


class History:
    """No rule is continuous over all planes. Remembering the last choices keeps a trembling tool from flickering."""

    def __init__(self, hysteresis: float) -> None:
        self.plane = Choice(hysteresis)
        self.acrossAxis = Choice(hysteresis)
        """The perpendicular view's choice, which the inline planes hang on. Views of one axis share this object."""
        self.atWork: Faces | None = None
        """The convention's faces while a steady view's tool works in one place. Set anew for each pose."""
        self.forget()

    def forget(self) -> None:
        self.plane.index = self.acrossAxis.index = None
        self.lastAcrossAxis: int | None = None
        self.axisAndNormal: tuple[Vector, Vector] | None = None
        self.atPole = False
        self.facesUp: bool | None = None
        self.facesBackupUp: bool | None = None
