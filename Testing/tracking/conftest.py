import numpy as np
import pytest

from support.poses import move, rotation, translation


@pytest.fixture
def stream(reslicer, clock):
    """Feeds poses that tremble as a hand does."""
    random = np.random.default_rng(0)

    def feed(nodes, seconds, rate=30, flagged=()):
        for _ in range(round(seconds * rate)):
            clock.now += 1 / rate
            for node in nodes:
                pose = translation((clock.now, 0, 0)) @ rotation(random.normal(size=3), 0.1)
                move(node, pose, "OK" if node in flagged else None)
            reslicer.poll()

    return feed


@pytest.fixture
def states(reslicer):
    heard = []
    reslicer.subscribe(lambda view, status: heard.append(status.state))
    return heard
