"""The library's values in the user's language."""

from slicer.i18n import tr as _

from TrackedResliceLib.following.settings import CHOICES
from TrackedResliceLib.panel.follow import VIEW_SETS
from TrackedResliceLib.tracking.states import State

_WORDS = {
    "perpendicular": _("Perpendicular"),
    "inline": _("Inline"),
    "inline90": _("Inline 90"),
    "offAxial": _("Off-axial"),
    "offSagittal": _("Off-sagittal"),
    "offCoronal": _("Off-coronal"),
    "axial": _("Axial"),
    "sagittal": _("Sagittal"),
    "coronal": _("Coronal"),
    "snap": _("Like the nearest standard view"),
    "up": _("With a chosen direction up"),
    "surgeon": _("As the surgeon sees it"),
    "tool": _("Fixed to the tool"),
    "tip": _("Tip stays in the middle"),
    "fixed": _("Anatomy stays in place"),
    "inView": _("Anatomy stays until the tip nears the edge"),
    None: _("As in Slicer's settings"),
    "radiological": _("Radiological"),
    "neurological": _("Neurological"),
    "feet": _("At the feet"),
    "head": _("At the head"),
    "left": _("On the patient's left"),
    "right": _("On the patient's right"),
    "dim": _("Dim the picture"),
    "hide": _("Hide the picture"),
    "offAxis": _("Off-axial, off-sagittal, perpendicular"),
    "anatomical": _("Axial, sagittal, coronal"),
    "inlinePair": _("Inline, inline 90, perpendicular"),
    "lookAhead": _("Look ahead by 0, 5 and 10 mm"),
}

CHOICE_LABELS = {name: {value: _WORDS.get(value, str(value)) for value in values} for name, values in CHOICES.items()}
VIEW_SET_LABELS = {name: _WORDS[name] for name in VIEW_SETS}
STATE_LABELS = {
    State.OFF: _("Off"),
    State.TRACKING: _("Tracking"),
    State.STATIC: _("Static"),
    State.FROZEN: _("Frozen"),
    State.STALE: _("Lost"),
    State.INVALID: _("Invalid"),
}
MARKED = _("Marked {name}.")
