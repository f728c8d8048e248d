import math
import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.errors import InputError
from reliability.engine import Model, Normal
from reliability.engine.expression import Expression
from reliability.engine.parsing import ExpressionError

VALUES = {"a": np.array([0.7]), "b": np.array([-1.3]), "c": np.array([2.9])}
PYTHON = {
    **{name: getattr(math, name) for name in ("sqrt", "exp", "log", "sin", "cos", "tan", "pi")},
    **{name: float(value[0]) for name, value in VALUES.items()},
    "where": lambda test, yes, no: yes if test else no,
}


def value_of(text):
    return np.ravel(Expression(text, VALUES)(VALUES))[0]


def combine(parts):
    return st.one_of(
        st.builds("{} {} {}".format, parts, st.sampled_from("+-*/"), parts),
        st.builds("({}) ** {}".format, parts, st.sampled_from(["2", "3", "-1", "0.5", "a"])),
        st.builds("-{}".format, parts),
        st.builds(
            "{}({})".format, st.sampled_from(["", "abs", "sqrt", "exp", "log", "sin", "cos", "tan"]), parts
        ),
        st.builds("{}({}, {}, 1.11)".format, st.sampled_from(["min", "max"]), parts, parts),
        st.builds(
            "where({} {} 0.123, {}, {})".format, parts, st.sampled_from(["<", ">=", "!="]), parts, parts
        ),
    )


FORMULAS = st.recursive(st.sampled_from(["a", "b", "c", "pi", "2.0", ".5", "1e-1"]), combine, max_leaves=8)


@settings(max_examples=120)
@given(FORMULAS)
def test_random_formulas_have_the_value_that_python_gives_and_its_slope(text):
    def python(**changed):
        return float(eval(text, PYTHON | changed))

    value, gradient = Expression(text, VALUES).with_gradient(VALUES, ["c"])
    try:
        expected, ahead, behind = (python(c=2.9 + step) for step in (0, 1e-6, -1e-6))
    except (ArithmeticError, ValueError, TypeError):  # Undefined in Python; ours must only not raise.
        return
    assert np.ravel(value)[0] == pytest.approx(expected, rel=1e-9, abs=1e-12)
    slope = np.ravel(gradient.get("c", 0.0))[0]
    if abs(expected) < 1e3 and abs(ahead - 2 * expected + behind) < 1e-9 and np.isfinite(slope):
        assert slope == pytest.approx((ahead - behind) / 2e-6, rel=1e-4, abs=1e-5)


def test_fuzzed_text_is_parsed_or_refused_and_nothing_else():
    pieces = [
        *"abc()(),,+-*/<>=!. \n\t'\"[]{}_\\#%^&|;:@é²١\x00\ud800",
        "**",
        "1",
        "0",
        "1e9",
        "e",
        "min(",
        "where(",
        "sqrt(",
        "pi",
        "lambda",
        "__import__",
    ]
    rng, accepted = random.Random(0), 0
    for _ in range(30_000):
        text = "".join(rng.choices(pieces if rng.random() < 0.5 else pieces[:14], k=rng.randint(0, 7)))
        try:
            expression = Expression(text, VALUES)
        except ExpressionError as error:
            assert 0 <= error.position <= len(text)
        else:
            expression.with_gradient(VALUES, VALUES)
            accepted += 1
    assert accepted > 300


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-2**2", -4),
        ("2**3**2", 512),
        ("2**-1", 0.5),
        ("8/4/2", 1),
        ("1 - 2 - 3", -4),
        ("(b < a < c) + (a < c < 1)", 1),
        ("1 +\n 2", 3),
    ],
)
def test_precedence_is_that_of_python(text, expected):
    assert value_of(text) == expected


@pytest.mark.parametrize(
    "text",
    [
        "sqrt(b) > 0",
        "where(log(b) < 1, 1, 2)",
        "min(1, sqrt(b))",
        "max(sqrt(b), 1)",
        "sqrt(b)**0",
        "1**sqrt(b)",
        "b**0.5",
    ],
)
def test_an_undefined_value_is_never_turned_into_a_number(text):
    assert np.isnan(value_of(text))


def test_a_branch_that_is_not_taken_may_be_undefined():
    value, gradient = Expression("where(b > 0, sqrt(b), 3*b)", VALUES).with_gradient(VALUES, ["b"])
    assert (value[0], gradient["b"][0]) == pytest.approx((-3.9, 3))


@pytest.mark.parametrize(
    ("text", "position", "message"),
    [
        ("a + cc", 4, "Did you mean 'c'|not a variable"),
        ("a ^ 2", 2, r"power as \*\*"),
        ("a + (b", 6, "found the end"),
        ("2 a", 2, "expected an operator"),
        ("", 0, "expected a number"),
        ("a.real", 1, "not allowed"),
        ("__import__(a)", 0, "not one of the functions"),
        ("a[0]", 1, "not allowed"),
        ("1 + min(a)", 4, "two or more"),
        ("where(a, b)", 0, "takes 3 arguments"),
        ("1e999", 0, "too large"),
        ("(" * 5000 + "a" + ")" * 5000, 50, "nested more than 50"),
        ("-" * 5000 + "a", 50, "nested more than 50"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_an_error_points_at_its_place(text, position, message):
    with pytest.raises(ExpressionError, match=message) as caught:
        Expression(text, VALUES)
    assert caught.value.position == position


def test_the_caret_stands_under_the_fault():
    with pytest.raises(ExpressionError) as caught:
        Expression("a + " * 20 + "?", VALUES)
    excerpt, caret = str(caught.value).splitlines()[1:]
    assert excerpt[caret.index("^")] == "?"


def test_long_sums_are_not_nesting_and_huge_powers_do_not_hang():
    assert value_of("+".join("a" * 5000)) == pytest.approx(3500)
    assert value_of("9**9**9**9") == np.inf


def test_the_stated_limits_are_refused():
    with pytest.raises(InputError, match="limit is 20,000"):
        Expression("a+" * 10_000 + "a", VALUES)
    with pytest.raises(InputError, match="1 to 200 variables"):
        Model("x0", {f"x{index}": Normal(0, 1) for index in range(201)})


def test_greek_letters_and_python_keywords_are_names():
    assert Model("θ - lambda", {"θ": Normal(3, 1)}, {"lambda": 1}).evaluate({"θ": 3}) == 2
