import pytest

from emg_ros import EmgError
from emg_ros.decoding.recipe import Recipe, load_recipe
from emg_ros.support.options import build

MINIMAL = "features: [mav]\nmodel: lda\n"


@pytest.mark.parametrize("name", ["default", "lda", "qda"])
def test_a_shipped_recipe_survives_being_written_as_data(name):
    recipe = load_recipe(name)
    assert build(Recipe, recipe.as_data(), name) == recipe


def test_lda_is_hudgins_features_on_200_ms_every_50_ms():
    recipe = load_recipe("lda")
    assert [step.name for step in recipe.features] == ["mav", "zc", "ssc", "wl"]
    assert recipe.window.in_samples(200) == (40, 10)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (MINIMAL + "windw: {}", "unknown key 'windw'.*did you mean 'window'"),
        (MINIMAL + "window: {length_ms: 0}", "length_ms must be above 0"),
        (MINIMAL + "rejection: {recall: 97}", "recall must be from 0.01 to 1, not 97"),
        (MINIMAL + "smoothing: {hysteresis: 0.5}", "hysteresis must be from 1 to 10, not 0.5"),
        (MINIMAL + "settle_ms: -1", "settle_ms must be from 0"),
        (MINIMAL + "reducers: [{tangent_space: {ridge: 0}}]", "tangent_space: ridge must be"),
        ("features: [mav]", "'model' is missing"),
        ("features: []\nmodel: lda", "at least one feature"),
        ("features: [mva]\nmodel: lda", "unknown feature 'mva'"),
        ("features: [{zc: {treshold: 1}}]\nmodel: lda", "unknown key 'treshold'"),
        ("features: [mav]\nmodel: {mahalanobis: {levels: 0}}", "levels must be from 1"),
    ],
)
def test_a_mistake_is_named(tmp_path, text, message):
    (tmp_path / "mine.yaml").write_text(text)
    with pytest.raises(EmgError, match=message):
        load_recipe(tmp_path / "mine.yaml")


def test_an_unknown_recipe_lists_the_known_ones():
    with pytest.raises(EmgError, match=r"defualt.*lda"):
        load_recipe("defualt")
