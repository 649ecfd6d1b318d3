"""The tables of the stages from samples to features.

They are read from the stages that NumPy would run, so each limit is worked out in one place.
"""

from __future__ import annotations

import inspect
from typing import Any

import numpy as np

from emg_ros.decoding.decoder import Decoder
from emg_ros.decoding.recipe import Step
from emg_ros.signal import mains
from emg_ros.signal.filters import LinearFilter
from emg_ros.signal.gaps import GapBridge
from emg_ros.signal.quality import SignalCheck
from emg_ros.signal.windows import Windower
from emg_ros.training.export.c_text import Pointed, Symbol

Table = dict[str, Any]
FEATURES = ("mav", "zc", "ssc", "wl", "rms", "log_rms", "covariance", "autocorrelation")


def signal_tables(decoder: Decoder) -> Table:
    signal, extractor = decoder.signal, decoder.extractor()
    windower = extractor.windower
    features = [_feature(step, decoder, extractor.length) for step in decoder.recipe.features]
    tables = {
        "rate": signal.rate,
        "channels": signal.channels,
        "length": extractor.length,
        "step": extractor.step,
        "watched": windower._raw.shape[1],
        "quality": _quality(windower._check, decoder),
        "features": {
            "count": len(features),
            "columns": len(extractor.columns()),
            "list": Pointed("emg_feature", features),
            "order": Pointed("int", list(signal.order or range(signal.channels))),
        },
    }
    for stage in windower._filters:  # Linear filters are fused into one.
        assert isinstance(stage, LinearFilter)
        tables["filter"] = _filter(stage)
    if windower._bridge:
        tables["gaps"] = _gaps(windower._bridge)
    if windower._hum:
        tables["mains"] = _mains(windower, decoder)
    if windower._neighbours:
        tables["neighbours"] = {
            "enabled": True,
            "tells_noise": windower._neighbours._tells_noise,
            "predictors": np.array(signal.profile.predictors),
            "patterns": decoder.patterns,
        }
    return tables


def _filter(stage: LinearFilter) -> Table:
    sections = stage.sections
    gain = np.prod(sections[:, :3].sum(axis=1) / sections[:, 3:].sum(axis=1))
    return {"sections": len(sections), "coefficients": sections, "constant_gain": gain}


def _gaps(bridge: GapBridge) -> Table:
    return {
        "enabled": True,
        "longest": bridge.longest,
        "most": bridge.most,
        "delay": bridge._delay,
        "second": bridge._second,
    }


def _quality(check: SignalCheck, decoder: Decoder) -> Table:
    profile = decoder.signal.profile
    return {
        "length": check.length,
        "longest_loop": check._longest_loop,
        "eight_bit": profile.eight_bit,
        "peak": profile.peak,
        "loud": check._loud,
        "noise_on_one": check._noise_on_one,
        "noise_on_all": check._noise_on_all,
        "offsets": np.array(profile.offsets),
        "floors": np.array(profile.floors),
        "dead": np.array(check._dead),
        "hum": np.array(check._hum),
        "lively": np.array(check._lively),
        "mains": check._basis[:, 1:].T,
        "harmonics": np.hstack(check._harmonics).T,
    }


def _mains(windower: Windower, decoder: Decoder) -> Table:
    hum, trained = windower._hum, decoder.signal.profile.mains
    assert hum is not None
    appeared = [
        ()
        if f not in hum._mains or any(abs(f - g) <= mains.CLOCK_ERROR * f for g in trained)
        else (*trained, f, 3 * f)
        for f in mains.MAINS_HZ
    ]
    return {
        "enabled": True,
        "kinds": len(hum._mains),
        "linger": round(mains.LINGER_SECONDS * decoder.signal.rate),
        "most_waves": 2 * max(map(len, (trained, *appeared))),
        "waves": hum._watched[:, 1:].T,
        "limits": hum._limits,
        "trained": _frequencies(trained),
        "appeared": [_frequencies(own) for own in appeared],
    }


def _frequencies(hertz: tuple[float, ...]) -> Table:
    return {"count": len(hertz), "hertz": Pointed("double", list(hertz))}


def _feature(step: Step, decoder: Decoder, length: int) -> Table:
    part, given = step.resolve("feature")
    options = {k: p.default for k, p in inspect.signature(part).parameters.items()} | given
    lag = round(options.get("lag_ms", 0) * decoder.signal.rate / 1000)
    return {
        "kind": Symbol(f"EMG_{step.name.upper()}"),
        "scale": options.get("threshold", 1.0) * decoder.signal.profile.noise_floor,
        "lag": min(max(1, lag), length - 1),
    }
