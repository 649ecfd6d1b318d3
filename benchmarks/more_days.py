"""What training on several days gains, and what adapting day after day does."""

from __future__ import annotations

from collections import defaultdict

from benchmarks import datasets
from benchmarks.everyday import day_of, day_trial, measure
from benchmarks.scoring import in_words, mean_figures
from emg_ros.decoding.recipe import load_recipe
from emg_ros.training.adaptation import adapt
from emg_ros.training.trainer import train

EARLY_DAYS = 4


def main() -> None:
    parser = datasets.data_parser(__doc__)
    parser.add_argument("--recipe", default="default")
    args = parser.parse_args()
    recipe, rows = load_recipe(args.recipe), defaultdict(list)
    for wearer in datasets.days(args.data):
        early = [day_of(wearer, day) for day in wearer.sessions[:EARLY_DAYS]]
        first, several = train(early[:1], recipe), train(early, recipe)
        yesterday = first
        for number, day in enumerate(wearer.sessions[1:], 1):
            shown = [day_of(wearer, day, [1])]
            today = adapt(yesterday, shown).decoder
            decoders = {
                "trained on the first day": first,
                f"trained on the first {EARLY_DAYS} days": several,
                "the first day's, adapted today": adapt(first, shown).decoder,
                "adapted day after day": today,
                f"{EARLY_DAYS} days', adapted today": adapt(several, shown).decoder,
            }
            if number >= EARLY_DAYS:
                for name, decoder in decoders.items():
                    rows[name].append(measure(day_trial(decoder, wearer, day)))
            yesterday = today
    for name, found in rows.items():
        print(f"{name:<32} {in_words(mean_figures(found))}")


if __name__ == "__main__":
    main()
