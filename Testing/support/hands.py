"""A hand that brings a tool to an entry point, pivots it there, and inserts it."""

from functools import cache
from itertools import pairwise

import numpy as np

from support.poses import PRESETS, unit
from TrackedResliceLib import Settings
from TrackedResliceLib.following.aiming.hand import Hand
from TrackedResliceLib.following.aiming.lookout import Sight
from TrackedResliceLib.following.aiming.turning import Turning
from TrackedResliceLib.geometry.poses import Pose

TOOL_VIEWS = ("perpendicular", "inline", "inline90", "offAxial", "offSagittal", "offCoronal")
RATE = 20
TRAVEL = RATE
# The tool turns by 4° a frame at most.
JUMP = 25


def turn_between(first, second):
    """In degrees, between two pictures given by their right and up. The other face of a plane is 180."""
    a, b = (np.array([right, up, np.cross(right, up)]) for right, up, *_ in (first, second))
    return np.degrees(np.arccos(np.clip((np.sum(a * b) - 1) / 2, -1, 1)))


def mirrors_a_standard_view(axes, convention="radiological"):
    face = np.cross(axes[0], axes[1])
    return any(face @ np.cross(*preset[:2]) < -np.cos(np.radians(15)) for preset in PRESETS[convention].values())


@cache
def approach(cone, seed):
    """It travels for 1 s, rests for 0.5 s, pivots to three directions within `cone` degrees, and goes 60 mm in."""
    random = np.random.default_rng(seed)
    arrival = unit(random.normal(size=3))

    def around(degrees):
        side = unit(np.cross(arrival, random.normal(size=3)))
        return np.cos(np.radians(degrees)) * arrival + np.sin(np.radians(degrees)) * side

    aims = [around(60), arrival, *(around(cone * np.sqrt(random.uniform())) for _ in range(3))]
    tips = [200 * around(90) - 50 * arrival, *np.zeros((4, 3)), 60 * aims[-1]]
    shares = np.arange(RATE)[:, None] / RATE
    axes, places = (np.vstack([a + shares * (b - a) for a, b in pairwise(keys)]) for keys in ([*aims, aims[-1]], tips))
    rest = np.r_[:TRAVEL, [TRAVEL] * (RATE // 2), TRAVEL : len(axes)]
    axes, places = axes[rest], places[rest]
    axes = axes / np.linalg.norm(axes, axis=1, keepdims=True) + np.radians(random.normal(0, 0.3, axes.shape))
    axes /= np.linalg.norm(axes, axis=1, keepdims=True)
    places += random.normal(0, 0.4, places.shape)
    return [Pose(tuple(tip), tuple(axis)) for tip, axis in zip(places.tolist(), axes.tolist(), strict=True)]


def pictures_of(poses, **options):
    """Through the very code that a view uses, without the cost of a scene."""
    settings = Settings(convention="radiological", **options)
    hand, turning = Hand(settings, settings.tipOffset, isSmoothed=False), Turning(settings)
    for frame, pose in enumerate(poses):
        hand.hold(pose, None, None, frame / RATE, isLive=True)
        sight = Sight(pose, pose.tip, pose, None, None, None, pose.tip, pose, None, hand.isWorking)
        yield turning.orient(sight)[0]


def jump_shares(cone, count, **options):
    """For each tool view, the share of approaches in which it jumps at any time after the tip has arrived."""
    shares = {}
    for view in TOOL_VIEWS:
        frames = np.array([list(pictures_of(approach(cone, seed), view=view, **options)) for seed in range(count)])
        frames = frames[:, TRAVEL:]
        frames[:, :, 2] = np.cross(frames[:, :, 0], frames[:, :, 1])
        cosines = (np.sum(frames[:, 1:] * frames[:, :-1], axis=(2, 3)) - 1) / 2
        shares[view] = float(np.mean(cosines.min(axis=1) < np.cos(np.radians(JUMP))))
    return shares
