"""The built-in devices, and the emulators that stand in for them."""

from emg_ros.plugin import Parts, hookimpl


@hookimpl
def emg_ros_devices() -> Parts:
    return {
        "ad7124": f"{__name__}.ad7124.serial_board:Ad7124",
        "ad7124-iio": f"{__name__}.ad7124.iio:Ad7124Iio",
        "brainflow": f"{__name__}.brainflow_board:BrainFlow",
        "lsl": f"{__name__}.lsl.inlet:Lsl",
        "multi": f"{__name__}.multi.device:Multi",
        "myo": f"{__name__}.myo.bluetooth:Myo",
        "myo-dongle": f"{__name__}.myo.dongle:MyoDongle",
        "replay": f"{__name__}.replay:Replay",
        "simulator": f"{__name__}.simulator:Simulator",
        "topic": f"{__name__}.topic:Topic",
        "trigno": f"{__name__}.trigno.client:Trigno",
    }


@hookimpl
def emg_ros_emulators() -> Parts:
    return {
        "ad7124": f"{__name__}.emulators.ad7124:Ad7124Emulator",
        "lsl": f"{__name__}.emulators.lsl:LslEmulator",
        "myo": f"{__name__}.emulators.bluez:MyoEmulator",
        "myo-dongle": f"{__name__}.emulators.dongle:DongleEmulator",
        "trigno": f"{__name__}.emulators.trigno:TrignoEmulator",
    }
