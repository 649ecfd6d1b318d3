"""The figures that Sarabia et al. print, from their own tables."""

import numpy as np
import pytest

from emg_ros_plugins.pls_ecoc.scores import (
    dmcen,
    forced_scores,
    frequencies,
    outcomes,
    sensitivities_and_specificities,
)

TEST_LABELS = np.repeat(np.arange(8), 3)


def table_3():
    accepted = np.eye(8, dtype=bool)[TEST_LABELS]
    accepted[6, 2] = False
    accepted[[16, 17], 4] = accepted[[22, 23], 2] = True
    return accepted


def test_table_1_has_a_dmcen_of_0_031():
    table = np.ones((8, 8))
    table[2, 0], table[5, 4] = 6 / 7, 5 / 7
    assert dmcen(sensitivities_and_specificities(table)) == pytest.approx(0.0310936805)


def test_table_3_gives_table_2_and_a_dmcen_of_0_209():
    table_2 = np.ones((8, 8))
    table_2[2, 2], table_2[5, 4], table_2[7, 2] = 0.67, 0.33, 0.33
    shares = frequencies(table_3(), TEST_LABELS)
    assert sensitivities_and_specificities(shares) == pytest.approx(table_2, abs=0.005)
    assert dmcen(shares) == pytest.approx(0.2087396)


def test_table_3_has_19_successes_5_errors_and_no_failure():
    counts = outcomes(table_3(), TEST_LABELS)
    assert counts == (19, 5, 0)
    assert counts.rates() == pytest.approx((0.7917, 0.2083, 0), abs=1e-4)


def test_a_signal_in_the_wrong_class_alone_is_a_failure():
    accepted = table_3()
    accepted[6, 7] = True
    assert outcomes(accepted, TEST_LABELS) == (19, 4, 1)


def test_table_4_has_the_papers_accuracy_precision_and_f1():
    guesses = TEST_LABELS.copy()
    guesses[[6, 16, 17]] = 7, 4, 4
    assert forced_scores(guesses, TEST_LABELS) == pytest.approx((0.875, 0.9187, 0.8634), abs=6e-5)


def test_dmcen_scores_a_stack_of_tables_at_the_extremes():
    tables = np.array([np.eye(8), np.ones((8, 8)), 1 - np.eye(8), np.zeros((8, 8))])
    assert dmcen(tables) == pytest.approx([0, 0.4788667, 1, 0.5])
