"""Forward selection with QDA over 96 columns, against scikit-learn's SequentialFeatureSelector.

    python -m benchmarks.selection DATA [--count 20]

The columns are Amezquita-Garcia's twelve features of one Myo's eight channels in Ninapro DB5.
Both sides get the same columns, folds, equal priors and shrinkage.
"""

from __future__ import annotations

import sys
import time
from dataclasses import replace

import numpy as np
from sklearn.discriminant_analysis import QuadraticDiscriminantAnalysis
from sklearn.feature_selection import SequentialFeatureSelector
from sklearn.model_selection import PredefinedSplit

from benchmarks.datasets import data_parser
from emg_ros.decoding.recipe import load_recipe
from emg_ros.recordings import ReadOptions, read_recording
from emg_ros.training.examples import collect
from emg_ros_plugins.reducers.selection import ForwardSelection, deal, in_units_of_spread

LEAST_SPEEDUP = 10


def main() -> int:
    parser = data_parser(__doc__)
    parser.add_argument("--count", type=int, default=20, help="how many columns to choose")
    args = parser.parse_args()
    options = ReadOptions(channels="1-8", label_names="0=")
    recording = read_recording(args.data / "ninapro_db5" / "S1_E1_A1.mat", options)
    recipe = replace(load_recipe("amezquita2022"), filters=load_recipe("lda").filters)
    data = collect([recording], recipe, None).data

    ours, began = ForwardSelection(count=args.count, windows=len(data.labels)), time.process_time()
    ours.fit(data)
    our_seconds = time.process_time() - began

    priors = np.full(len(data.gestures), 1 / len(data.gestures))
    theirs = SequentialFeatureSelector(
        QuadraticDiscriminantAnalysis(priors=priors, reg_param=0.01),
        n_features_to_select=args.count,
        cv=PredefinedSplit(deal(data, ours.folds, np.random.default_rng(ours.seed))),
    )
    scaled, began = in_units_of_spread(data).features, time.process_time()
    theirs.fit(scaled, data.labels)
    speedup = (time.process_time() - began) / our_seconds

    same = sorted(ours.columns_) == theirs.get_support(indices=True).tolist()
    print(
        f"{args.count} of {scaled.shape[1]} columns, on {len(scaled)} windows: "
        f"{our_seconds:.2f} s, {speedup:.0f} times as fast as scikit-learn, "
        f"with {'the same' if same else 'ANOTHER'} choice"
    )
    return int(speedup < LEAST_SPEEDUP or not same)


if __name__ == "__main__":
    sys.exit(main())
