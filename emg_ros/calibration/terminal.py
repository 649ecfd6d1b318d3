"""Leading a calibration in a terminal."""

from __future__ import annotations

import sys
import threading

from emg_ros.calibration.calibration import Calibration, Progress
from emg_ros.calibration.guide import OTHER, REST
from emg_ros.support.errors import EmgError

KEYS = "Type r and Enter to redo the latest repetition. Ctrl-C stops, and keeps what was recorded."
OFFER = "With --other, it also records 15 s of movements that must never move the robot."
OTHER_WORDS = "MOVE as you otherwise would (type, grip, scratch, reach), but make no gesture, for"


def wording(progress: Progress) -> str:
    cue = progress.cue
    if cue and not cue.gesture:
        return "That was the last. Relax."
    if cue:
        ask = f"relax; {cue.gesture} in" if cue.pose == REST else f"HOLD {cue.gesture.upper()} for"
        ask = OTHER_WORDS if cue.pose == OTHER else ask
        return f"[{cue.number}/{cue.total}] {ask} {cue.countdown}"
    if progress.phase == "checking" and progress.message:
        return f"Check the electrodes ({progress.message}), or type c and Enter to go on anyway."
    known = {
        "checking": "Relax your arm while the electrodes are checked.",
        "training": "Training.",
    }
    return known.get(progress.phase, progress.message)


class Terminal:
    """Prints each change of a calibration, and takes the wearer's keys."""

    def __init__(self, calibration: Calibration) -> None:
        self._calibration = calibration
        self._shown = ""
        self._listener = threading.Thread(target=self._listen, name="keys", daemon=True)
        self._listener.start()
        print(KEYS, flush=True)
        if calibration.plan.repetitions > 1 and not calibration.plan.other:
            print(OFFER, flush=True)

    def refresh(self) -> bool:
        """Show the present state, and tell whether the calibration goes on."""
        progress = self._calibration.progress
        if progress.phase == "failed":
            raise EmgError(progress.message.replace("\n", ". "))
        if progress.phase == "checking" and progress.message and not self._listener.is_alive():
            # Nobody is there to answer.
            raise EmgError(f"check the electrodes ({progress.message}), or pass --skip-check")
        if (text := wording(progress)) != self._shown:
            self._shown = text
            print(text, flush=True)
        return progress.phase not in ("done", "stopped")

    def close(self) -> None:
        if self._calibration.active:
            self._calibration.stop()
            self.refresh()

    def _listen(self) -> None:
        # Unbuffered, since a thread that waits in a buffered read can abort Python's exit.
        with open(sys.stdin.fileno(), "rb", buffering=0, closefd=False) as keys:
            for line in keys:
                try:
                    if line.strip().lower() == b"r":
                        self._calibration.redo()
                    elif line.strip().lower() == b"c":
                        self._calibration.skip_check()
                except EmgError as error:
                    print(error, flush=True)
