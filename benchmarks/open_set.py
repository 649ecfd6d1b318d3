"""What a robot would be told during trained and untrained movements, along the caution dial."""

from __future__ import annotations

import time
from pathlib import Path

from benchmarks.datasets import OPEN_SETS, data_parser
from benchmarks.scoring import Replay, in_words, mean_figures, score
from emg_ros.decoding.decoder import DEFAULT_CAUTION
from emg_ros.decoding.recipe import Recipe, load_recipe
from emg_ros.training.trainer import train_with_advice

DIAL = (0.0, 0.25, DEFAULT_CAUTION, 0.75, 1.0)
# (leak, hit) of LibEMG 2.0.3 on the same splits: HTD features, LDA, rejection at confidence 0.9.
# They were measured once, and are only drawn here.
LIBEMG = {"cote_allard": (78.7, 98.4), "3dc": (62.2, 91.5), "myo_readings": (77.1, 52.9)}

Curve = dict[float, dict[str, float]]


def measure(data: Path, name: str, recipe: Recipe, dial: tuple[float, ...]) -> Curve:
    """Print and return one set's figures at each caution, as means over its wearers."""
    rows: dict[float, list[dict[str, float]]] = {caution: [] for caution in dial}
    slowest = 0.0
    for wearer in OPEN_SETS[name](data):
        started = time.perf_counter()
        decoder, _ = train_with_advice([wearer.train], recipe)
        slowest = max(slowest, time.perf_counter() - started)
        replay = Replay(decoder, wearer.test)
        for caution in dial:
            rows[caution].append(score(decoder, wearer.test, replay.decisions(caution)))
    usual = rows[DEFAULT_CAUTION]
    print(
        f"{name}: {len(usual)} wearers, lowest hit {min(row['hit'] for row in usual):.1f}, "
        f"highest leak {max(row['leak'] for row in usual):.1f}, slowest training {slowest:.1f} s"
    )
    curve = {caution: mean_figures(rows[caution]) for caution in dial}
    for caution, figures in curve.items():
        print(f"  caution {caution:.2f}  {in_words(figures)}", flush=True)
    return curve


def plot(curves: dict[str, Curve], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 3.4), layout="constrained")
    panels = figure.subplots(1, len(curves), sharey=True, squeeze=False)[0]
    for axes, (name, curve) in zip(panels, curves.items(), strict=True):
        points = {caution: (row["leak"], row["hit"]) for caution, row in curve.items()}
        axes.plot(*zip(*points.values(), strict=True), "o-", label="emg_ros, by caution")
        for caution, point in points.items():
            axes.annotate(f"{caution:g}", point, (5, -10), textcoords="offset points", fontsize=8)
        axes.plot(*LIBEMG[name], "s", label="LibEMG 2.0.3")
        axes.set(title=name, xlabel="leak (%)", xlim=(-3, 85), ylim=(30, 102))
        axes.grid(alpha=0.3)
    panels[0].set_ylabel("hit (%)")
    panels[0].legend(loc="lower right")
    figure.savefig(path, dpi=110)


def main() -> None:
    parser = data_parser(__doc__)
    parser.add_argument("--recipe", default="default")
    parser.add_argument("--sets", nargs="+", choices=list(OPEN_SETS), default=list(OPEN_SETS))
    parser.add_argument("--no-dial", action="store_true", help="measure the default caution alone")
    parser.add_argument("--plot", type=Path, metavar="IMAGE")
    args = parser.parse_args()
    recipe, dial = load_recipe(args.recipe), (DEFAULT_CAUTION,) if args.no_dial else DIAL
    curves = {name: measure(args.data, name, recipe, dial) for name in args.sets}
    if args.plot:
        plot(curves, args.plot)


if __name__ == "__main__":
    main()
