"""A tracker on the loopback address. The height of its tool's tip tells when each pose was sent."""

import math
import socket
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import numpy as np

RATE = 60
_PERIOD_SECONDS = 8.0
_MM_A_SECOND = 5.0


def ageOf(height: float) -> float:
    return (time.time() - height / _MM_A_SECOND) % _PERIOD_SECONDS


def _frame() -> bytes:
    import pyigtl  # Slicer imports this file too, and lacks it.

    now = time.time()
    sine, cosine = math.sin(0.3 * math.sin(now)), math.cos(0.3 * math.sin(now))
    tool, reference = np.eye(4), np.eye(4)
    tool[:3] = [(cosine, 0, sine, 5 * sine), (0, 1, 0, 0), (-sine, 0, cosine, now % _PERIOD_SECONDS * _MM_A_SECOND)]
    reference[:2] = [(cosine, -sine, 0, sine), (sine, cosine, 0, 0)]
    messages = [
        pyigtl.TransformMessage(pose, device_name=name) for name, pose in (("Tool", tool), ("Reference", reference))
    ]
    for message in messages:
        message.header_version, message.metadata = 2, {"TransformStatus": "OK"}
    return b"".join(message.pack() for message in messages)


def _serve(listener: socket.socket) -> None:
    with suppress(OSError), listener.accept()[0] as connection:  # It ends when Slicer does.
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        while True:
            time.sleep(-time.time() % (1 / RATE))
            connection.sendall(_frame())


@contextmanager
def serving() -> Iterator[int]:
    """Yields the port."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=_serve, args=(listener,), daemon=True).start()
        yield listener.getsockname()[1]
