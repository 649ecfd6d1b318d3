import numpy as np
import pytest
from scipy.linalg import expm, fractional_matrix_power, logm

from emg_ros import EmgError
from emg_ros.contracts import Column, TrainingSet
from emg_ros_plugins.reducers.tangent_space import TangentSpace


def examples(channels, feature="covariance"):
    """Covariance matrices, and a training set of them behind one other column."""
    samples = np.random.default_rng(0).normal(size=(20, channels, 50))
    samples[:, 0] += 3 * samples[:, -1]
    matrices = samples @ samples.transpose(0, 2, 1)
    triangles = np.array([matrix[np.triu_indices(channels)] for matrix in matrices])
    columns = (Column("mav", 0), *[Column(feature, None)] * triangles.shape[1])
    zeros = np.zeros(20, dtype=int)
    return matrices, TrainingSet(
        np.c_[np.arange(20), triangles], zeros, zeros, ("a",), None, columns
    )


@pytest.mark.filterwarnings("ignore:logm result")
def test_it_is_the_whitened_matrix_logarithm_followed_by_the_other_columns():
    matrices, data = examples(4)
    reducer = TangentSpace(ridge=1e-12)
    reducer.fit(data)
    root = fractional_matrix_power(expm(np.mean([logm(m) for m in matrices], axis=0)), -0.5)
    expected = logm(root @ matrices[7] @ root)
    vector = reducer.transform(data.features)[7]
    assert vector[:4] == pytest.approx(expected[0] * [1, 2**0.5, 2**0.5, 2**0.5])
    assert np.linalg.norm(vector[:-1]) == pytest.approx(np.linalg.norm(expected))
    assert vector[-1] == 7


def test_many_channels_are_cut_to_their_principal_axes():
    _, data = examples(12)
    reducer = TangentSpace(components=3)
    reducer.fit(data)
    assert reducer.transform(data.features).shape == (20, 6 + 1)
    assert np.abs(reducer.whitener_[:, -1]).argmax() == 0


def test_it_leaves_its_input_alone_and_takes_a_singular_matrix():
    _, data = examples(3)
    reducer = TangentSpace()
    reducer.fit(data)
    singular = np.ones((1, 7))
    assert np.abs(reducer.transform(singular)).max() < 20
    assert (singular == 1).all()


def test_without_the_covariance_feature_it_says_so():
    with pytest.raises(EmgError, match="needs the feature covariance"):
        TangentSpace().fit(examples(3, feature="wl")[1])
