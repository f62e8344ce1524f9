"""How a plane lies on the screen. Each rule here turns the snapped frame in its plane, so none can mirror it."""

from collections.abc import Callable

from .matrices import Axes
from .options import History, ViewOptions
from .vectors import DIRECTIONS, TIE, Vector, across, angleBetweenLines, cross, unit

AWAY_FROM_SURGEON = {"feet": "S", "head": "I", "left": "R", "right": "L"}

_UP_FAILS_WITHIN = 45.0
_BACKUP_FAILS_WITHIN = 20.0
_FAILS_AT_WORK_WITHIN = 15.0


def _faces(normal: Vector, direction: Vector, limit: float, hysteresis: float, faced: bool | None) -> bool:
    margin = 0.0 if faced is None else hysteresis / 2 if faced else -hysteresis / 2
    return angleBetweenLines(normal, direction) < limit + margin + TIE


def _direction(value: str | Vector) -> Vector:
    return DIRECTIONS[value] if isinstance(value, str) else unit(value)


def _inUse(wanted: Vector, backup: Vector, history: History) -> Vector | None:
    return wanted if not history.facesUp else None if history.facesBackupUp else backup


def _upright(snapped: Axes, wanted: Vector, backup: Vector, hysteresis: float, history: History) -> Axes:
    right, up, normal = snapped
    top = _inUse(wanted, backup, history)
    isKept = history.atWork and history.facesUp is not None
    if not isKept or (top and angleBetweenLines(normal, top) < _FAILS_AT_WORK_WITHIN):
        history.facesUp = _faces(normal, wanted, _UP_FAILS_WITHIN, hysteresis, history.facesUp)
        if history.facesUp:
            history.facesBackupUp = _faces(normal, backup, _BACKUP_FAILS_WITHIN, hysteresis, history.facesBackupUp)
        top = _inUse(wanted, backup, history)
    if top is None:
        return snapped
    newUp = across(top, normal)
    return (cross(newUp, cross(right, up)), newUp, normal)


def _up(snapped: Axes, options: ViewOptions, history: History) -> Axes:
    return _upright(snapped, _direction(options.up), _direction(options.backupUp), options.hysteresis, history)


def _surgeon(snapped: Axes, options: ViewOptions, history: History) -> Axes:
    away, ceiling = DIRECTIONS[AWAY_FROM_SURGEON[options.surgeon]], DIRECTIONS["P" if options.prone else "A"]
    return _upright(snapped, away, ceiling, options.hysteresis, history)


TURNING_RULES: dict[str, Callable[[Axes, ViewOptions, History], Axes]] = {"up": _up, "surgeon": _surgeon}
RULES = ("snap", *TURNING_RULES, "tool")
