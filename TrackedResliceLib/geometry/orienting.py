"""From a pose to the right, up and normal of a slice."""

from .canonical import CANONICAL_VIEWS, snap
from .matrices import Axes
from .options import History, ViewOptions
from .poses import Pose
from .rules import TURNING_RULES
from .vectors import cross, dot, negated, turned
from .views import VIEWS


def orient(pose: Pose, options: ViewOptions, history: History) -> tuple[Axes, bool]:
    """The slice's axes, and whether they mirror the canonical view. Advances `history`.

    The options are taken as checked: rule "tool" needs a pose with a roll and a view that allows it.
    """
    view = VIEWS[options.view]
    canonicals = CANONICAL_VIEWS[options.convention or "radiological"]
    choice = history.acrossAxis if options.view == "perpendicular" else history.plane
    if options.rule == "tool":
        assert view.fixedToTool is not None
        assert pose.roll is not None
        right, up = view.fixedToTool(pose, pose.roll, options.spin)
        normal = cross(right, up)
        familiarRight, familiarUp, _ = canonicals[choice.update(normal)]
        mirrored = dot(normal, cross(familiarRight, familiarUp)) < 0
    else:
        normal = view.normal(pose, options, history)
        right, up, normal = snapped = snap(normal, canonicals[choice.update(normal, history.atWork)])
        if options.rule != "snap":
            right, up, normal = TURNING_RULES[options.rule](snapped, options, history)
        mirrored = False
    if options.rotation or options.flip:
        return adjusted((right, up, normal), mirrored, options)
    return (right, up, normal), mirrored


def adjusted(axes: Axes, mirrored: bool, options: ViewOptions) -> tuple[Axes, bool]:
    """After the user's rotation and flip."""
    right, up, normal = axes
    if options.rotation:
        right, up = turned(right, up, options.rotation), turned(up, negated(right), options.rotation)
    if options.flip:
        right, mirrored = negated(right), not mirrored
    return (right, up, normal), mirrored
