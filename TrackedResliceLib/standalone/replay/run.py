"""Drives following views through a recording, frame by frame."""

from __future__ import annotations

import csv
from collections import Counter
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

import slicer
from tqdm import tqdm

from ...files.text.reporting import Note, counted
from ...following.reslicer import Reslicer
from ...mrml.placement import elementsOf, isInside
from ...playback.player import Player
from ...tracking.states import LOST_STATES
from ..pictures import PictureMaker
from ..workspace import Workspace
from .film import Film
from .room import Room

_COLUMNS = ("frame", "time", "view", "state", *(f"m{row}{column}" for row in range(3) for column in range(4)))
_LARGEST_FIELD_OF_VIEW = 300.0


def _fieldOfView(volume: slicer.vtkMRMLVolumeNode) -> float:
    bounds = [0.0] * 6
    volume.GetRASBounds(bounds)
    return min(max(bounds[1] - bounds[0], bounds[3] - bounds[2], bounds[5] - bounds[4]), _LARGEST_FIELD_OF_VIEW)


def replay(
    workspace: Workspace,
    volume: slicer.vtkMRMLVolumeNode,
    player: Player,
    views: Sequence[str],
    folder: Path,
    note: Note,
    room: Room | None = None,
    **settings: Any,
) -> None:
    """Write replay.gif, contact-sheet.png and poses.csv into `folder`. Time is the recording's, not the wall's."""
    now = float(player.times[0])
    film = Film(player.times)
    reasons: Counter[str] = Counter()
    framesInside = 0
    with (
        closing(Reslicer(workspace.scene, clock=lambda: now)) as reslicer,
        PictureMaker(workspace, volume, reslicer) as pictures,
        (folder / "poses.csv").open("w", newline="", encoding="utf-8") as file,
    ):
        sliceNodes = {view: pictures.addView(view) for view in views}
        for view, sliceNode in sliceNodes.items():
            reslicer.follow(sliceNode, player.tool, view=view, **{"fieldOfView": _fieldOfView(volume)} | settings)
        table = csv.writer(file)
        table.writerow(_COLUMNS)
        for frame, now in enumerate(tqdm(player.times.tolist(), desc="Replaying", unit="frame", mininterval=0.5)):
            with reslicer.batch():
                player.show(frame)
            # The views share their driver, and so their state.
            status = reslicer.status(sliceNodes[views[0]])
            for view, sliceNode in sliceNodes.items():
                pose = (f"{element + 0.0:.10g}" for element in elementsOf(sliceNode.GetSliceToRAS())[:12])
                table.writerow((frame, now, view, status.state, *pose))
            isLost = status.state in LOST_STATES
            if isLost:
                reasons[status.reason] += 1
            elif status.tip is not None:
                framesInside += isInside(volume, status.tip)
            if film.wants(frame, isLost):
                tiles = list(map(pictures.picture, sliceNodes.values()))
                tiles += [pictures.pictureOf(room.renderer(isLost))] if room else []
                film.add(frame, tiles, status.state, isLost)
    film.writeAnimation(folder / "replay.gif")
    film.writeContactSheet(folder / "contact-sheet.png")
    _summarise(len(player.times), reasons, framesInside, player.reference, note)


def _summarise(frames: int, reasons: Counter[str], framesInside: int, reference: str, note: Note) -> None:
    tracked = frames - reasons.total()
    note(f"The views followed the tool in {tracked} of {frames} frames.")
    for reason, count in reasons.most_common(5):
        note(f"Held for {counted(count, 'frame')}: {reason.replace('allowNonRigid', '--allow-non-rigid')}.")
    if framesInside < tracked:
        note(f"The tip was outside the volume in {counted(tracked - framesInside, 'frame')}.")
    if framesInside < tracked / 2 and reference.upper() != "RAS":
        note(
            f"The volume is taken to lie in the frame {reference}. "
            f"If it does not, register it with --transform {reference}ToRas=FILE --reference Ras."
        )
