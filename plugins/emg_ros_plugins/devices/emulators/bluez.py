"""BlueZ with one adapter and one Myo in range, on a private D-Bus."""

from __future__ import annotations

import asyncio
import contextlib
import time
from typing import Any

from dbus_fast import Message, MessageType, Variant
from dbus_fast.aio import MessageBus

from emg_ros.plugin import Chunk, Emulator, Endpoint, StreamInfo
from emg_ros_plugins.devices.emulators.band import ADDRESS, VALUES, Band
from emg_ros_plugins.devices.emulators.private_bus import PrivateBus
from emg_ros_plugins.devices.myo import protocol

ADAPTER = "/org/bluez/hci0"
_DEVICE = f"{ADAPTER}/dev_{ADDRESS.replace(':', '_')}"
_CHARACTERISTIC = "org.bluez.GattCharacteristic1"
_SERVICES = {
    "0000180f-0000-1000-8000-00805f9b34fb": (protocol.BATTERY,),
    protocol.CONTROL_SERVICE: (protocol.FIRMWARE, protocol.COMMAND),
    protocol.CONTROL_SERVICE.replace("0001", "0002"): (protocol.IMU,),
    protocol.CONTROL_SERVICE.replace("0001", "0004"): (protocol.ENVELOPE,),
    protocol.CONTROL_SERVICE.replace("0001", "0005"): protocol.EMG,
}
_SIGNATURES = {bool: "b", int: "n", str: "s", list: "as", bytes: "ay"}


def _variants(**properties: Any) -> dict[str, Variant]:
    return {
        name: Variant("o" if str(value).startswith("/org") else _SIGNATURES[type(value)], value)
        for name, value in properties.items()
    }


class MyoEmulator(Emulator):
    """A Myo behind a stand-in for Linux's Bluetooth service."""

    packet = 2

    def __init__(
        self, sleep_after: float = 30.0, doubled: bool = False, envelope: bool = False
    ) -> None:
        self.band = Band(sleep_after, doubled, envelope)
        self._daemon: PrivateBus | None = None
        self._scanning = False
        self._advertised_at = 0.0
        self._paths: dict[int, str] = {}
        self.objects = self._make_objects()
        """Each path's interfaces and their properties."""

    def open(self, signal: StreamInfo) -> Endpoint:
        self.band.check(signal)
        self._loop = asyncio.new_event_loop()
        self._daemon = PrivateBus()
        self._loop.run_until_complete(self._claim_name(self._daemon.address))
        return Endpoint(ADDRESS, environment={"DBUS_SYSTEM_BUS_ADDRESS": self._daemon.address})

    def serve(self, timeout: float) -> bool:
        self._loop.run_until_complete(asyncio.sleep(min(timeout, 0.005)))
        if self.band.sleepy:
            self.drop()
        now = time.monotonic()
        if self._scanning and not self.band.connected and now - self._advertised_at > 0.1:
            self._advertised_at = now
            for path, interfaces in self.objects.items():
                if "org.bluez.Device1" in interfaces:
                    self._change(path, RSSI=-50)
        return self.band.streaming

    def send(self, chunk: Chunk) -> None:
        for handle, payload in self.band.notifications(chunk):
            self._change(self._paths[handle], Value=payload)

    def drop(self) -> None:
        self._link(False)

    def close(self) -> None:
        if self._daemon:
            self._bus.disconnect()
            with contextlib.suppress(EOFError, OSError):  # Ctrl-C also reaches the daemon.
                self._loop.run_until_complete(self._bus.wait_for_disconnect())
            self._loop.close()
            self._daemon.close()
        self._daemon = None

    def _make_objects(self) -> dict[str, dict[str, dict[str, Variant]]]:
        adapter = _variants(Address="00:00:00:00:00:01", Powered=True, Roles=["central"])
        device = _variants(
            Address=ADDRESS,
            Alias="Myo",
            Name="Myo",
            Adapter=ADAPTER,
            Connected=False,
            Paired=False,
            ServicesResolved=False,
            UUIDs=[protocol.CONTROL_SERVICE],
        )
        objects = {ADAPTER: {"org.bluez.Adapter1": adapter}, _DEVICE: {"org.bluez.Device1": device}}
        for uuid, characteristics in _SERVICES.items():
            service = f"{_DEVICE}/service{characteristics[0].handle - 2:04x}"
            properties = _variants(UUID=uuid, Device=_DEVICE, Primary=True)
            objects[service] = {"org.bluez.GattService1": properties}
            for entry in characteristics:
                path = self._paths[entry.handle] = f"{service}/char{entry.handle - 1:04x}"
                flags = ["write"] if entry == protocol.COMMAND else ["read", "notify"]
                properties = _variants(UUID=entry.uuid, Service=service, Flags=flags, Value=b"")
                objects[path] = {_CHARACTERISTIC: properties}
        return objects

    async def _claim_name(self, address: str) -> None:
        self._bus: Any = await MessageBus(address).connect()
        self._bus.add_message_handler(self._answer)
        await self._bus.request_name("org.bluez")

    def _answer(self, call: Message) -> Message | None:
        if call.message_type != MessageType.METHOD_CALL:
            return None
        if call.member == "GetManagedObjects":
            return Message.new_method_return(call, "a{oa{sa{sv}}}", [self.objects])
        if call.interface == _CHARACTERISTIC:
            return self._answer_gatt(call)
        if call.member in ("StartDiscovery", "StopDiscovery"):
            self._scanning = call.member == "StartDiscovery"
        elif call.member in ("Connect", "Disconnect"):
            self._link(call.member == "Connect")
        elif call.member != "SetDiscoveryFilter":
            return None
        return Message.new_method_return(call)

    def _answer_gatt(self, call: Message) -> Message:
        if not self.band.connected:
            return Message.new_error(call, "org.bluez.Error.Failed", "Not connected")
        handle = int(str(call.path)[-4:], 16) + 1
        if call.member == "ReadValue":
            return Message.new_method_return(call, "ay", [VALUES.get(handle, b"")])
        if call.member == "WriteValue":
            self.band.command(bytes(call.body[0]))
        elif call.member == "StartNotify":
            self.band.subscribed.add(handle)
        elif call.member == "StopNotify":
            self.band.subscribed.discard(handle)
        else:
            return Message.new_error(call, "org.bluez.Error.NotSupported", "Not supported")
        return Message.new_method_return(call)

    def _link(self, connected: bool) -> None:
        self.band.link(connected)
        self._change(_DEVICE, Connected=connected)
        self._change(_DEVICE, ServicesResolved=connected)

    def _change(self, path: str, **properties: Any) -> None:
        ((interface, known),) = self.objects[path].items()
        changed = _variants(**properties)
        known.update(changed)
        body = [interface, changed, []]
        kind = "org.freedesktop.DBus.Properties"
        self._bus.send(Message.new_signal(path, kind, "PropertiesChanged", "sa{sv}as", body))
