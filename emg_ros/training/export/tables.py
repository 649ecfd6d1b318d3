"""A decoder as the fields of the core's `emg_model`."""

from __future__ import annotations

from emg_ros.decoding.decoder import DEFAULT_CAUTION, Decoder
from emg_ros.safety.settings import GateSettings
from emg_ros.signal.filters import LinearFilter
from emg_ros.support.errors import EmgError
from emg_ros.training.export.c_text import Pointed, Symbol
from emg_ros.training.export.decision_tables import MODELS, REDUCERS, RULES, decision_tables
from emg_ros.training.export.signal_tables import FEATURES, Table, signal_tables

# As in emg_tables.h, which the generated model checks itself against.
MOST_CHANNELS = MOST_CLASSES = 64


def unsupported_parts(decoder: Decoder) -> list[str]:
    """What the core cannot carry of a decoder, in words."""
    recipe, signal = decoder.recipe, decoder.signal
    parts = [
        f"the filter {step.name}"
        for step in recipe.filters
        if type(step.make("filter", signal.rate)) is not LinearFilter
    ]
    for kind, steps, known in (
        ("feature", recipe.features, FEATURES),
        ("reducer", recipe.reducers, REDUCERS),
        ("model", (recipe.model,), MODELS),
        ("rejection rule", (recipe.rejection.rule,), RULES),
    ):
        parts += [f"the {kind} {step.name}" for step in steps if step.name not in known]
    limits = {
        "bursts": recipe.bursts is not None,
        "more than one reducer": len(recipe.reducers) > 1,
        f"more than {MOST_CHANNELS} channels": signal.channels > MOST_CHANNELS,
        f"more than {MOST_CLASSES} classes": len(decoder.gestures) + decoder.ignored > MOST_CLASSES,
    }
    return parts + [part for part, exceeded in limits.items() if exceeded]


def model_tables(
    decoder: Decoder,
    caution: float = DEFAULT_CAUTION,
    gate: GateSettings | None = None,
    learning: bool = True,
) -> Table:
    """The settings are those of `Decoder.stream`."""
    if parts := unsupported_parts(decoder):
        raise EmgError(
            f"the C core cannot carry {', '.join(parts)}; "
            "train with the recipe default, lda, qda or pls-ecoc"
        )
    gate = gate or GateSettings()
    decoder.stream(caution, gate, learning)  # It refuses bad settings.

    def index(gesture: str | None) -> int | Symbol:
        return decoder.gestures.index(gesture) if gesture else Symbol("EMG_NONE")

    signal = signal_tables(decoder)
    return {
        "gestures": len(decoder.gestures),
        "rest": index(decoder.rest),
        "gesture_names": Pointed("const char *", list(decoder.gestures)),
        "settings": {
            "caution": caution,
            "learning": learning,
            "dwell": gate.dwell,
            "rest_time": gate.rest_time,
            "wake_time": gate.wake_time,
            "wake_gesture": index(gate.wake_gesture),
        },
        **signal,
        **decision_tables(decoder, signal["features"]["columns"]),
    }


def memory_needed(tables: Table) -> int:
    """What `emg_memory_needed` returns, so that a program can allocate it statically."""

    def field(table: str, name: str) -> int:
        return int(tables.get(table, {}).get(name, 0))

    channels, length, step, watched = (tables[k] for k in ("channels", "length", "step", "watched"))
    span, columns = field("quality", "length"), field("classifier", "columns")
    a_channel = 3 + 2 * field("filter", "sections") + step + watched + max(length, step)
    scratch = max(
        channels * max(watched + 14, length, span),
        3 * channels**2 * ("tangent" in tables),
        2 * columns + field("pls", "latent") + field("pls", "bits"),
    )
    return int(
        channels * a_channel
        + (field("gaps", "second") + 3) // 4
        + field("mains", "most_waves") * (length + span + watched)
        + 2 * columns
        + field("classifier", "classes")
        + field("features", "columns")
        + scratch
    )
