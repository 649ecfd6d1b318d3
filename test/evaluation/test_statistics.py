import numpy as np
import pytest
from scipy import stats

from emg_ros.evaluation.statistics import anova, class_figures, duncan, friedman, plateau

# Amezquita-Garcia et al. 2022, Table 9: eight wearers under the treatments D, C, B and A.
TABLE_9 = np.array(
    [
        [65.97, 96.53, 96.68, 98.27],
        [88.82, 95.38, 96.37, 97.76],
        [59.06, 91.80, 87.57, 91.87],
        [71.41, 92.26, 92.32, 93.93],
        [73.89, 97.06, 97.48, 98.94],
        [72.09, 95.47, 96.92, 97.44],
        [65.46, 95.35, 96.06, 97.06],
        [47.36, 94.01, 89.04, 93.98],
    ]
)


def test_anova_gives_the_papers_f():
    result = anova(TABLE_9)
    assert result.f == pytest.approx(34.38, abs=0.01)
    assert result.p == pytest.approx(stats.f_oneway(*TABLE_9.T).pvalue) and result.p < 1e-5


def test_duncan_gives_the_ranges_and_decisions_of_table_10():
    result = duncan(TABLE_9)
    assert result.ranges == pytest.approx([6.6, 7.0, 7.1], rel=0.02)
    assert result.letters == ["b", "a", "a", "a"]
    assert result.different.tolist() == [
        [False, True, True, True],
        *[[True, False, False, False]] * 3,
    ]


def test_duncans_groups_can_overlap():
    scores = np.array([0.0, 1.0, 2.0, 9.0]) + np.resize([-1.0, 1.0], (6, 1))
    assert duncan(scores).letters == ["c", "bc", "b", "a"]


@pytest.mark.parametrize("scores", [TABLE_9, np.round(TABLE_9 / 3)])
def test_friedman_equals_scipys_with_and_without_ties(scores):
    assert friedman(scores)[:2] == pytest.approx(tuple(stats.friedmanchisquare(*scores.T)))


def test_nemenyi_parts_ranks_that_exceed_the_critical_difference():
    result = friedman(TABLE_9)
    critical = 2.569 * np.sqrt(4 * 5 / (6 * 8))  # Demšar, JMLR 7, 2006, Table 5.
    assert result.ranks.tolist() == [4, 21 / 8, 18 / 8, 9 / 8]
    gaps = np.abs(result.ranks[:, None] - result.ranks)
    assert np.array_equal(result.pairs < 0.05, gaps > critical)


def test_equal_pipelines_do_not_differ():
    assert friedman(TABLE_9[:, [0, 0]]).p == 1


def test_each_class_is_held_against_the_others():
    figures = class_figures(np.array([[8, 2, 0], [1, 9, 0], [3, 7, 0]]))
    first = {name: values[0] for name, values in figures.items()}
    assert first == pytest.approx(
        {"sensitivity": 80, "specificity": 80, "precision": 200 / 3, "f1": 800 / 11}
    )
    assert np.isnan(figures["precision"][2]) and figures["f1"][2] == 0


def test_the_plateau_is_the_first_count_near_the_best():
    assert plateau([1, 2, 4, 8, 16], [30, 60, 86, 90, 88]) == 4
