import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from emg_ros import EmgError, EmgWarning
from emg_ros.contracts import Windows
from emg_ros.registry import registry

WINDOW = [1, -2, 3, 3, -1, 0.5, 2, -4, 5, -3, 1, 2, -2, 4, -1, 1]
NAMES = [part.name for part in registry().parts("feature")]
every_feature = pytest.mark.parametrize("name", NAMES)
NOISE = np.random.default_rng(0).integers(-128, 128, (3, 2, 64))


def feature(name, samples, rate=1000.0, noise=1.0, **options):
    return registry().get("feature", name)(
        Windows(np.array(samples, ndmin=3), rate, noise), **options
    )


@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        ("iemg", {}, 35.5),
        ("mav1", {}, 1.78125),
        ("mav2", {}, 1.796875),
        ("ssi", {}, 105.25),
        ("mean_square", {}, 6.578125),
        ("var", {}, 7.016667),
        ("tm3", {}, 9.570312),
        ("tm4", {}, 90.566406),
        ("tm5", {}, 210.564453),
        ("v_order", {}, 2.851894),
        ("log_detector", {}, 1.840121),
        ("dasdv", {}, 4.715224),
        ("wamp", {"threshold": 3}, 10),
        ("myop", {"threshold": 3}, 0.375),
        ("l_scale", {}, 1.514583),
        ("sampen", {"tolerance": 2.000001 / np.std(WINDOW)}, 0.492476),
        ("ar", {}, [0.599672, -0.187965, -0.488173, 0.031491]),
        ("cepstrum", {}, [-0.599672, 0.367768, 0.303574, -0.206647]),
        ("ttp", {}, 3.547852),
        ("mnp", {}, 0.394206),
        ("mnf", {}, 68.53946),
        ("mdf", {}, 75),
        ("pkf", {}, 75),
        ("sm1", {}, 243.167832),
        ("sm2", {}, 19179.573159),
        ("sm3", {}, 1543743.945038),
        ("fr", {"low_hz": 10, "split_hz": 50, "high_hz": 100}, 0.077780),
        ("mean", {}, 0.59375),
        ("maximum", {}, 5),
        ("minimum", {}, -4),
        ("std", {}, stats.tstd(WINDOW)),
        ("skewness", {}, stats.skew(WINDOW)),
        ("kurtosis", {}, stats.kurtosis(WINDOW, fisher=False)),
    ],
)
def test_it_gives_the_reference_value(name, options, expected):
    values = feature(name, WINDOW, rate=200.0, **options).ravel()
    assert values == pytest.approx(np.ravel(expected), abs=1e-6, rel=1e-7)


@every_feature
@pytest.mark.filterwarnings("error")
def test_a_flat_window_gives_finite_values(name):
    flat = np.array([0, 0.1, -128]).reshape(3, 1, 1) * np.ones((3, 2, 40))
    assert np.isfinite(feature(name, flat)).all()


@every_feature
def test_eight_bit_samples_do_not_overflow(name):
    assert np.array_equal(feature(name, NOISE.astype(np.int8)), feature(name, NOISE.astype(float)))


@every_feature
def test_a_window_does_not_depend_on_its_batch(name):
    alone = np.concatenate([feature(name, window) for window in NOISE])
    assert feature(name, NOISE) == pytest.approx(alone)


@every_feature
def test_a_change_of_unit_changes_every_value_by_one_factor(name):
    counts, volts = (feature(name, NOISE * unit, noise=20 * unit) for unit in (1, 2.0**-20))
    assert counts.std() > 0
    assert volts / np.abs(volts).max() == pytest.approx(counts / np.abs(counts).max())


def test_bands_beyond_half_the_rate_are_adapted_by_name():
    with pytest.warns(EmgWarning, match="fr: 450 Hz is above half the rate of 200 Hz.* 44 to 100"):
        slow = feature("fr", NOISE, rate=200.0)
    assert slow == pytest.approx(feature("fr", NOISE, rate=900.0))


@given(st.lists(st.integers(-4, 4), min_size=6, max_size=30), st.integers(1, 3))
def test_sample_entropy_counts_the_pairs_of_its_definition(samples, dimension):
    x = np.array(samples, dtype=float)
    pairs = list(itertools.combinations(range(len(x) - dimension), 2))
    b, a = (
        sum(np.abs(x[i : i + m] - x[j : j + m]).max() <= 0.7 * x.std() for i, j in pairs)
        for m in (dimension, dimension + 1)
    )
    found = feature("sampen", x, dimension=dimension, tolerance=0.7).item()
    assert found == pytest.approx(np.log(b / a if a else len(pairs)))


@pytest.mark.parametrize(
    ("name", "option", "value"),
    [
        ("ar", "order", 0),
        ("sampen", "dimension", 15),
        ("sampen", "tolerance", 0),
        ("v_order", "order", 0),
        ("log_detector", "floor", 0),
        ("fr", "split_hz", 10),
    ],
)
def test_a_senseless_option_is_refused_by_name(name, option, value):
    with pytest.raises(EmgError, match=f"^{name}"):
        feature(name, WINDOW, **{option: value})
