"""Sends OpenIGTLink messages over loopback to a real connector. Only for tests inside the application."""

import gzip
import socket
import struct
import time

import pyigtl
import pytest
import slicer

from support.application import wait, wait_until


def require_class(name, extension):
    if not slicer.mrmlScene.IsNodeClassRegistered(name):
        pytest.skip(f"NOT RUN: this Slicer lacks {extension}")


class Sender:
    """The server, as Plus is. It has no thread, since the application starves them."""

    def __init__(self):
        require_class("vtkMRMLIGTLConnectorNode", "OpenIGTLinkIF (extension SlicerOpenIGTLink)")
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._listener.settimeout(30)
        self.connector = slicer.mrmlScene.AddNewNodeByClass("vtkMRMLIGTLConnectorNode", "Plus")
        self.connector.SetTypeClient("127.0.0.1", self._listener.getsockname()[1])
        self.connect()

    def connect(self):
        self.connector.Start()
        self._connection = self._listener.accept()[0]
        self._connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        wait_until(lambda: self.connector.GetState() == self.connector.StateConnected)

    def disconnect(self):
        self.connector.Stop()  # First: a connector that is stopped while it connects anew never returns.
        self._connection.close()

    def close(self):
        self.disconnect()
        self._listener.close()

    def send(self, data):
        self._connection.sendall(data)

    def send_poses(self, status="OK", **matrices):
        """Without a status, as header version 1 is."""
        messages = [pyigtl.TransformMessage(matrix, device_name=name) for name, matrix in matrices.items()]
        for message in messages if status else ():
            message.header_version, message.metadata = 2, {"TransformStatus": status}
        self.send(b"".join(message.pack() for message in messages))

    def stream(self, seconds, poses, status="OK", rate=30, pause=wait):
        """`poses` gives the matrices by name, anew for each frame."""
        for _ in range(round(seconds * rate)):
            self.send_poses(status, **poses())
            pause(1 / rate)

    def send_again(self, file, end):
        """Plays what a server once sent, and yields the time of the stream whenever Slicer has had a turn."""
        data, records = gzip.decompress(file.read_bytes()), []
        while data:
            seconds, length = struct.unpack_from(">dI", data)
            records.append((seconds, data[12 : 12 + length]))
            data = data[12 + length :]
        start = time.monotonic() - records[0][0]
        while records and (now := time.monotonic() - start) < end:
            due = [message for seconds, message in records if seconds <= now]
            del records[: len(due)]
            self.send(b"".join(due))
            wait(0.005)
            yield time.monotonic() - start
