"""The command port: text that ends with an empty line, in both directions."""

from __future__ import annotations

import select
import socket
import time

from emg_ros.plugin import DeviceError

END = b"\r\n\r\n"
REFUSALS = ("INVALID COMMAND", "CANNOT COMPLETE")
_TIMEOUT = 3.0
_MAX_REPLY = 4096


def connect(host: str, port: int) -> socket.socket:
    try:
        return socket.create_connection((host, port), _TIMEOUT)
    except ConnectionRefusedError as error:
        advice = "start the Trigno Control Utility on that computer"
        raise DeviceError(f"{host}:{port} refused the connection; {advice}") from error
    except OSError as error:
        raise DeviceError(
            f"cannot reach {host}:{port} ({error.strerror or error}); "
            "check --source, the network and that computer's firewall"
        ) from error


def receive(link: socket.socket) -> bytes:
    """Read what has come on either port."""
    try:
        data = link.recv(2**18)
    except ConnectionError:
        data = b""
    if not data:
        raise DeviceError("the Trigno Control Utility closed the connection; check that it runs")
    return data


class CommandChannel:
    """One question at a time."""

    def __init__(self, link: socket.socket) -> None:
        self.link = link
        self._buffer = b""

    def send(self, command: str) -> None:
        try:
            self.link.sendall(command.encode() + END)
        except OSError as error:
            raise DeviceError(f"the Trigno Control Utility has gone away: {error}") from error

    def reply(self, timeout: float = _TIMEOUT) -> str:
        deadline = time.monotonic() + timeout
        while END not in self._buffer:
            try:
                remaining = deadline - time.monotonic()
                if remaining <= 0 or len(self._buffer) > _MAX_REPLY:
                    raise TimeoutError
                self.link.settimeout(remaining)
                self._buffer = (self._buffer + receive(self.link)).lstrip()
            except TimeoutError:
                raise DeviceError(
                    "the command port does not answer like the Trigno Control Utility; "
                    "check --source, or restart the utility"
                ) from None
        reply, _, rest = self._buffer.partition(END)
        self._buffer = rest.lstrip()
        return reply.decode("ascii", "replace").strip().upper()

    def discard_replies(self) -> None:
        """Forget what has come unasked or late, which the next reply would be mistaken for."""
        self._buffer = b""
        if select.select([self.link], [], [], 0.02)[0]:
            receive(self.link)

    def ask(self, command: str) -> str:
        self.send(command)
        return self.reply()

    def number(self, query: str) -> float | None:
        """Ask for a number; older versions of the utility know fewer queries."""
        try:
            value = float(self.ask(query).replace(",", "."))
        except ValueError:
            return None
        return value if 0 <= value < 1e6 else None
