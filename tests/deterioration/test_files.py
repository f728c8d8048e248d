import numpy as np
import pytest

from core.errors import InputError
from core.tables import Source
from deterioration.markov.files import read_matrix, read_observations

SQUARE = "from,sound,cracked,spalled\nsound,0.9,0.1,\ncracked,,0.75,0.25\nspalled,,,1\n"
EXPECTED = [[0.9, 0.1, 0], [0, 0.75, 0.25], [0, 0, 1]]


def source(text):
    return Source("m.csv", text.encode())


@pytest.mark.parametrize(
    "text",
    [
        SQUARE,
        SQUARE.removeprefix("from"),
        SQUARE.replace("\ncracked", "\nCracked"),
        "\ufeff" + SQUARE.replace(",", ";").replace(".", ",").replace("\n", "\r\n"),
        "From,To,Probability\nsound,sound,.9\nsound,cracked,.1\ncracked,cracked,.75\ncracked,spalled,.25\n",
    ],
)
def test_a_matrix_is_read_in_either_layout(text):
    chain = read_matrix(source(text))
    assert chain.states == ("sound", "cracked", "spalled")
    assert chain.matrix == pytest.approx(np.array(EXPECTED))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SQUARE.replace("0.75", "0.8"), r"m.csv: The probabilities from state 'cracked' sum to 1\.05"),
        (SQUARE.replace("0.75", "often"), "m.csv, row 3, column cracked"),
        (SQUARE.replace("spalled,,,1\n", ""), "'spalled' has no row"),
        (SQUARE + "sound,1,,\n", "row 5, column from: State 'sound' has two rows"),
        (SQUARE + "rusty,1,,\n", "'rusty' is not in the header"),
        ("from,to,probability\na,b,1\na,b,1\n", "row 3, column to: This change is listed twice"),
        ("from,to,probability\n" + "".join(f"{n},{n + 1},1\n" for n in range(60)), "2 to 50 states"),
        ("from,to,probability\n", "2 to 50 states"),
        ("", "empty"),
    ],
)
def test_a_bad_matrix_names_its_place_and_cause(text, message):
    with pytest.raises(InputError, match=message):
        read_matrix(source(text))


def test_observations_are_paired_by_member():
    text = "bridge_id,member,date,state\nA,1,2003,cracked\nA,2,2001,sound\nA,1,2000,sound\nA,1,2000,sound\n"
    pairs, warnings = read_observations(source(text), read_matrix(source(SQUARE)))
    assert (pairs.before.tolist(), pairs.after.tolist(), warnings) == ([[1, 0, 0]], [[0, 1, 0]], [])
    assert pairs.elapsed == pytest.approx([3])


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("A,2000,craked", "row 2, column state: The matrix has no state 'craked'. Did you mean 'cracked'"),
        ("A,2000,sound\nA,2000,cracked", "row 3, column state: An earlier row gives another state"),
        ("A,2000,cracked\nA,2002,sound", "no member is seen twice"),
    ],
)
def test_bad_observations_are_refused(rows, message):
    with pytest.raises(InputError, match=message):
        read_observations(source(f"bridge_id,date,state\n{rows}\n"), read_matrix(source(SQUARE)))
