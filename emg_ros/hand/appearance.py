"""How the gate's state looks, in RViz and in the console alike."""

from __future__ import annotations

from emg_ros.safety.gate import State

COLOURS = {
    State.DISABLED: (148, 156, 168),
    State.HOLDING: (240, 176, 64),
    State.MOVING: (64, 196, 128),
    State.EMERGENCY_STOP: (228, 64, 64),
}
# A gate that has gone quiet is shown as holding, since its robot has stopped.
GATE_TIMEOUT = 0.25
GATE_SILENT = "no word from the gate"
