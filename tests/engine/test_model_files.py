import json
from pathlib import Path

import pytest
from django.core.management import CommandError
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from core.errors import InputError
from reliability.engine.settings import Settings
from reliability.modelfiles import parse_document, read_model_file
from reliability.modelfiles.reading import kind_names, read_document

EXAMPLES = Path(__file__).parents[2] / "examples"
MODEL = """\
limit_state = "b * R - S"
reference_period_years = 50
[constants]
b = 1.0
[variables]
R = { distribution = "lognormal", mean = 10, cov = 0.1, description = "Résistance" }
S = { distribution = "lognormal", mean = 3, cov = 0.2 }
"""
STANDARD = {"distribution": "normal", "mean": 0, "std": 1}


@pytest.fixture
def write(tmp_path):
    def write(content, name="model.toml"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / name

    return write


def test_analyse_prints_the_documented_keys(run, write):
    result = json.loads(run("analyse", write(MODEL), "--json", "--seed", 3))
    assert result["beta"] == pytest.approx(5.496, abs=1e-3)
    assert (result["converged"], result["reference_period_years"], result["warnings"]) == (True, 50, [])
    assert result.keys() >= {"pf", "method", "cov", "design_point", "alpha", "evaluations"}


def test_analyse_prints_plain_words_first(run, write):
    text = run("analyse", write(MODEL))
    assert "Failure: 1 in 51 million in 50 years" in text and "β 5.496" in text


def test_measurements_and_errors_reach_the_result(run, write):
    error = '[[errors]]\nmodel = "E7"\nvariable = "R"\ninspection = "after"\nbound = 0.5\n'
    assert "β 4.80" in run("analyse", write(MODEL + error))
    measurement = '[[measurements]]\nvariable = "R"\nvalue = 9.6\nuncertainty = 0.4\n'
    assert json.loads(run("analyse", write(MODEL + measurement), "--json"))["beta"] > 5.6


def test_analyse_fails_when_there_is_no_beta(run, write):
    with pytest.raises(CommandError, match=r"no β\. FORM did not converge"):
        run("analyse", write(MODEL), "--method", "form", "--max-iterations", 1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--method", "montecarlo"], "Did you mean 'monte-carlo'"),
        (["--seed", "-1"], "seed must be 0 or more"),
        (["--samples", 10**12], "from 1 to 100,000,000"),
        (["--method", "subset", "--samples", 10**7], "200,000 samples a level"),
    ],
)
def test_bad_options_are_refused(run, write, options, message):
    with pytest.raises(CommandError, match=message):
        run("analyse", write(MODEL), *options)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows_reads_as_the_clean_one(write, encoding):
    saved = write(MODEL.replace("\n", "\r\n").encode(encoding), "saved.toml")
    assert read_model_file(saved) == read_model_file(write(MODEL))


def test_a_model_survives_being_written_as_json(write):
    model = read_model_file(EXAMPLES / "series.toml")
    assert read_model_file(write(json.dumps(model.document()), "model.json")) == model


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("limit_state", "limit_sate", "limit_sate: unknown key. Did you mean 'limit_state'"),
        ("mean = 10", "maen = 10", r"variables\.R\.maen: unknown key. Did you mean 'mean'"),
        ("mean = 10", 'mean = "10"', r"variables\.R\.mean: should be a valid number, not '10'"),
        ("mean = 10", "mean = true", "valid number"),
        ("mean = 10", "mean = nan", "finite number"),
        ("mean = 10", "mean = -10", r"variables\.R: mean must be greater than 0"),
        ("cov = 0.1", "cov = 0.1, std = 1", "This has cov, mean, std"),
        ('"lognormal"', '"cauchy"', "should be 'normal', 'lognormal'"),
        ('"lognormal"', '"uniform"', "takes lower and upper"),
        ("b * R", "b * RR", "limit_state: At character 5"),
        ("b = 1.0", "b = 1.0\nR = 2", "both a variable and a constant"),
        ("b = 1.0", "b = 1.0\npi = 3", "cannot be a name"),
        ("b = 1.0", "b = ", "not valid TOML.*line 4"),
        ("= 50", "= 0", "reference_period_years: should be greater than 0"),
        ("= 50", '= 1\nkind = "sistem"', "'sistem' is not one of"),
        ("= 50", '= 1\ncorrelations = [["R", "T", 0.1]]', "'T' is not a variable"),
        ("= 50", '= 1\ncorrelations = [["R", "S", 1.5]]', "between -1 and 1"),
        ("= 50", '= 1\ncorrelations = [["R", "S", 0.1], ["S", "R", 0.2]]', "given twice"),
        ("= 50", '= 1\nresistance = "Z"', "resistance: 'Z' is not a variable"),
    ],
)
def test_a_fault_is_named_with_its_file_and_key(write, old, new, message):
    with pytest.raises(InputError, match=rf"model\.toml: .*{message}"):
        read_model_file(write(MODEL.replace(old, new, 1)))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "holds no model"),
        ('{"a": 1, "a": 2}', "'a' is given twice"),
        ('{"a":' * 100_000, "nested too deeply"),
        ("a = " + "[" * 100_000, "nested too deeply"),
        ('{"title": "\\ud800"}', "not text"),
        ('{"title": "\\u0000"}', "not text"),
        ("#" * 1_000_001, "at most 1,000,000 bytes"),
        (MODEL.encode("cp1252"), "line 6: the text is not UTF-8"),
    ],
    ids=range(8),
)
def test_a_file_that_is_no_model_is_refused(write, content, message):
    with pytest.raises(InputError, match=message):
        read_model_file(write(content))


NUMBERS = st.sampled_from([0, 1, -1, 0.05, 0.5, 3, 1e-300, 1e-9, 1e9, 1e300, -1e300])


@settings(max_examples=150)
@given(
    st.sampled_from(["normal", "lognormal", "gumbel", "weibull", "gamma", "uniform", "exponential"]),
    st.sampled_from([("mean", "std"), ("mean", "cov"), ("characteristic", "quantile", "cov"), ("mean",), ()]),
    st.lists(NUMBERS, min_size=3, max_size=3),
    st.dictionaries(st.sampled_from(["lower", "upper", "period_years"]), NUMBERS, max_size=2),
)
def test_extreme_parameters_give_an_answer_or_a_refusal(distribution, keys, values, more):
    variable = {"distribution": distribution, **dict(zip(keys, values, strict=False)), **more}
    document = {
        "limit_state": "X - Y + 3",
        "variables": {"X": variable, "Y": STANDARD},
        "correlations": [["X", "Y", 0.1]],
    }
    try:
        result = parse_document(document).analyse("form", Settings())
    except InputError:
        return
    assert not result.converged or 0 <= result.pf <= 1


def test_a_load_is_converted_to_the_reference_period():
    load = {"distribution": "gumbel", "characteristic": 1, "quantile": 0.98, "cov": 0.15, "period_years": 1}
    model = parse_document({"limit_state": "1 - Q", "variables": {"Q": load}, "reference_period_years": 50})
    assert model.analyse("form", Settings()).pf == pytest.approx(1 - 0.98**50)


def test_bounds_cut_a_variable_off():
    model = parse_document({"limit_state": "2 - X", "variables": {"X": STANDARD | {"lower": 0, "upper": 3}}})
    assert model.analyse("form", Settings()).pf == pytest.approx(stats.truncnorm(0, 3).sf(2))


@pytest.mark.parametrize("method", ["auto", "form"])
def test_three_correlated_modes_in_series_have_their_checked_bounds(method):
    modes = {f"mode {name}": f"3 - ({name} + common) / sqrt(2)" for name in "abc"}
    document = {
        "kind": "series",
        "limit_states": modes,
        "variables": dict.fromkeys([*"abc", "common"], STANDARD),
    }
    result = parse_document(document).analyse(method, Settings()).to_json()
    assert (result["pf_lower"], result["pf_upper"]) == pytest.approx((3.804e-3, 3.886e-3), abs=1e-6)
    assert result["pf"] == pytest.approx(3.819e-3 if method == "auto" else 3.886e-3, rel=0.02)
    assert result["mode_correlation"][0] == pytest.approx([1, 0.5, 0.5])
    assert not any("does not use" in text for text in result["warnings"])


def test_a_series_system_may_have_a_mode_that_cannot_fail():
    document = {
        "kind": "series",
        "limit_states": {"a": "3 - X", "b": "1 + X**2"},
        "variables": {"X": STANDARD},
    }
    result = parse_document(document).analyse("auto", Settings())
    assert result.extras["pf_upper"] == pytest.approx(stats.norm.sf(3))


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.toml")), ids=lambda path: path.name)
def test_an_example_is_a_working_model(run, path):
    model = read_model_file(path)
    if model.kind == "deck" or getattr(model, "errors", None):
        assert (
            parse_document(model.document()) == model
        )  # These take seconds; their methods have tests of their own.
    else:
        assert "β" in run("analyse", path)


def test_every_kind_has_an_example():
    kinds = {read_document(path).get("kind", "limit-state") for path in EXAMPLES.rglob("*.toml")}
    assert kinds >= set(kind_names())
