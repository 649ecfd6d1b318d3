"""A random forest, grown by scikit-learn and run from plain arrays."""

from __future__ import annotations

import numpy as np

from emg_ros.plugin import Array, TrainingSet, within
from emg_ros_plugins.models.guarded import Guarded


class RandomForest(Guarded):
    """Random forest: the mean vote of trees grown on resampled windows and random columns."""

    def __init__(self, trees: int = 30, depth: int = 32, seed: int = 0) -> None:
        # The trees work in float32 and skip tiny differences, which features in volts all are.
        super().__init__(standardise=True)
        within("trees", trees, 1, 2000)
        within("depth", depth, 1, 200)
        self.trees, self.depth, self.seed = trees, depth, seed

    def learn(self, data: TrainingSet) -> None:
        from sklearn.ensemble import RandomForestClassifier

        forest = RandomForestClassifier(self.trees, max_depth=self.depth, random_state=self.seed)
        trees = [tree.tree_ for tree in forest.fit(data.features, data.labels).estimators_]
        self.roots_ = np.cumsum([0, *(tree.node_count for tree in trees[:-1])])
        branches = []
        for root, tree in zip(self.roots_, trees, strict=True):
            children = np.column_stack((tree.children_left, tree.children_right))
            # A leaf leads to itself, so that all trees can be walked in step.
            branches.append(
                root + np.where(children < 0, np.arange(len(children))[:, None], children)
            )
        self.branches_ = np.vstack(branches)
        self.columns_ = np.maximum(np.concatenate([tree.feature for tree in trees]), 0)
        self.limits_ = np.concatenate([tree.threshold for tree in trees])
        votes = np.vstack([tree.value[:, 0] for tree in trees])
        self.votes_ = votes / votes.sum(axis=1, keepdims=True)

    def probabilities(self, features: Array) -> Array:
        rows = np.arange(len(features))[:, None]
        nodes = np.tile(self.roots_, (len(features), 1))
        for _ in range(self.depth):
            beyond = features[rows, self.columns_[nodes]] > self.limits_[nodes]
            nodes, before = self.branches_[nodes, beyond.astype(int)], nodes
            if np.array_equal(nodes, before):
                break
        return self.votes_[nodes].mean(axis=1)
