import math

import pytest

from emg_ros import EmgError
from emg_ros.contracts import Decision, Status
from emg_ros.safety.gate import Gate, State
from emg_ros.safety.settings import GateSettings


class Bench:
    """A gate that is given a decision every 50 ms."""

    def __init__(self, enable=True, **settings):
        self.gate = Gate(GateSettings(**settings), gestures={"fist", "open"})
        self.now = 100.0
        if enable:
            self.gate.enable()

    def send(self, gesture, times=1, status=Status.ACCEPTED, age=0.0, stamp=None, **fields):
        for _ in range(times):
            self.now += 0.05
            decision = Decision(0, self.now, status, gesture, resting=gesture == "rest", **fields)
            output = self.gate.decide(decision, self.now, stamp or self.now - age, age)
        return output

    def moving(self):
        assert self.send("fist", 3).moving
        return self


def test_it_starts_disabled():
    assert Bench(enable=False).send("fist", 10).state is State.DISABLED


def test_it_opens_only_after_the_dwell():
    bench = Bench()
    assert bench.send("fist", 2).reason == "dwell"
    assert bench.send("fist").gesture == "fist"
    assert bench.send("open", 2).reason == "dwell"


def test_time_while_disabled_is_no_dwell():
    bench = Bench(enable=False)
    bench.send("fist", 10)
    bench.gate.enable()
    assert not bench.gate.poll(bench.now).moving
    assert bench.send("fist").reason == "dwell"


@pytest.mark.parametrize(
    ("status", "reason"), [(Status.UNRELATED, "unrelated"), (Status.AMBIGUOUS, "ambiguous: a, b")]
)
def test_a_rejection_holds_at_once_and_needs_no_rest(status, reason):
    bench = Bench().moving()
    assert bench.send("fist", status=status, accepted_by=("a", "b")).reason == reason
    assert not bench.send("fist", 2).moving
    assert bench.send("fist").moving


FAULTS = {
    "bad signal: flat": lambda b: b.send("", status=Status.BAD_SIGNAL, reason="flat"),
    "old decision": lambda b: b.send("fist", age=0.3),
    "future-stamped decision": lambda b: b.send("fist", age=-0.3),
    "repeated decision": lambda b: b.send("fist", stamp=b.now),
    "out-of-order decision": lambda b: b.send("fist", stamp=b.now - 0.01),
    "no decisions": lambda b: b.gate.poll(b.now + 0.16),
    "unmapped gesture: 'pinch'": lambda b: b.send("pinch"),
    "invalid decision": lambda b: b.send("fist", intensity=math.nan),
}


@pytest.mark.parametrize("reason", FAULTS)
def test_a_fault_holds_at_once_and_until_the_wearer_has_rested(reason):
    bench = Bench().moving()
    assert FAULTS[reason](bench).reason.startswith(reason)
    assert bench.send("fist", 20).reason.startswith(f"rest first: after {reason}")
    bench.send("rest", 2)
    assert not bench.send("fist", 5).moving
    bench.send("rest", 5)
    bench.moving()


def test_a_stall_counts_even_if_nobody_polled_during_it():
    bench = Bench().moving()
    bench.now += 1
    assert bench.send("fist", 5).reason.startswith("rest first: after no decisions")


def test_a_leap_in_time_is_no_dwell():
    bench = Bench()
    bench.send("fist")
    leap = Decision(0, bench.now + 8, Status.ACCEPTED, "fist")
    assert bench.gate.decide(leap, bench.now, bench.now + 0.001, 0.0).reason == "dwell"


def test_it_recovers_after_the_clock_goes_back():
    bench = Bench().moving()
    bench.now -= 50
    assert bench.send("fist").reason == "out-of-order decision"
    bench.send("rest", 5)
    bench.moving()


def test_the_emergency_stop_latches_until_reset_enable_and_rest():
    bench = Bench().moving()
    bench.gate.emergency_stop()
    with pytest.raises(EmgError, match="reset it first"):
        bench.gate.enable()
    assert bench.send("rest", 10).state is State.EMERGENCY_STOP
    bench.gate.reset()
    assert bench.send("fist", 5).state is State.DISABLED
    bench.gate.enable()
    assert not bench.send("fist", 5).moving
    bench.send("rest", 5)
    bench.moving()


@pytest.mark.parametrize("release", ["let go", "silence"])
def test_a_dead_man_switch_must_keep_beating(release):
    bench = Bench(require_deadman=True)
    assert bench.send("rest").reason == "dead-man released"
    for gesture in ["rest"] * 5 + ["fist"] * 3:
        bench.gate.deadman(True, bench.now)
        output = bench.send(gesture)
    assert output.moving
    if release == "let go":
        bench.gate.deadman(False, bench.now)
    assert bench.send("fist", 1 if release == "let go" else 3).reason == "dead-man released"


def test_the_wake_gesture_toggles_once_and_moves_nothing():
    bench = Bench(wake_gesture="open")
    assert bench.send("fist", 10).reason == "asleep"
    assert not any(bench.send("open").moving for _ in range(70))
    bench.send("rest", 5)
    bench.moving()
    bench.send("open", 25)
    bench.send("rest", 5)
    assert bench.send("fist", 10).reason == "asleep"


@pytest.mark.parametrize(
    "setting", [{"dwell": 0}, {"decision_timeout": 5}, {"max_age": math.nan}, {"rest_time": -1}]
)
def test_unsafe_settings_are_refused(setting):
    with pytest.raises(EmgError, match=f"{next(iter(setting))} must be from"):
        GateSettings(**setting)
