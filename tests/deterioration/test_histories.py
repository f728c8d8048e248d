from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from deterioration.markov.learning import learn
from deterioration.markov.works import effect_matrix
from tests.support.deterioration import written_histories


def steps(histories):
    pairs = histories.pairs("deck")
    return sorted(zip(pairs["deck"], pairs["later"], pairs["elapsed"], pairs["weight"], strict=True))


def test_two_files_that_carry_one_inspection_date_give_one_inspection():
    once = written_histories([{2000.25: 8, 2002.25: 7}])
    twice = replace(once, inspections=pd.concat([once.inspections] * 2))
    assert steps(twice) == [(8, 7, 2, 1)]


def test_a_record_with_only_a_year_repeats_the_dated_inspection_of_that_year():
    histories = written_histories([{2000.25: 8, 2000.5: 8, 2002.25: 7}], year_only=[False, True, False])
    assert steps(histories) == [(8, 7, 2, 1)]


def test_undated_snapshots_count_each_year_and_each_fall_once():
    pairs = written_histories(
        [{2000.5: 8, 2001.5: 7, 2002.5: 7, 2003.5: 7, 2004.5: 6}], year_only=True
    ).pairs("deck")
    assert pairs["weight"] @ pairs["elapsed"] == 4
    assert pairs["weight"] @ (pairs["deck"] - pairs["later"]) == 2


@pytest.mark.parametrize(
    ("middle", "cause"),
    [
        (9, {}),
        (6, {"works": [(0, 2003.0, "repair", "deck")]}),
        (6, {"works": [(0, 2003.0, "rehabilitate", "")]}),
        (6, {"year_reconstructed": [2003]}),
        (6, {"year_built": [2003]}),
    ],
)
def test_repairs_and_rebuilding_split_a_history(middle, cause):
    histories = written_histories([{2000.5: 7, 2002.5: 6, 2004.5: middle, 2007.5: 5}], **cause)
    assert steps(histories) == sorted([(7, 6, 2, 1), (middle, 5, 3, 1)])


def test_work_on_another_component_or_bridge_splits_nothing():
    works = [(0, 2001.0, "repair", "substructure"), (1, 2001.0, "repair", "deck")]
    assert steps(written_histories([{2000.5: 7, 2002.5: 6}, {}], works)) == [(7, 6, 2, 1)]


def test_a_quarter_of_the_stock_rising_with_no_work_is_warned_of():
    decks = [{2000.5: 6, 2002.5: 7}] * 10 + [{2000.5: 6, 2002.5: 6}] * 30
    assert "10 of 40 bridges (25%)" in written_histories(decks).rise_warning()
    assert written_histories(decks, [(n, 2001.0, "repair", "deck") for n in range(10)]).rise_warning() is None


def test_nothing_is_learned_from_single_inspections():
    assert learn(written_histories([{2000.5: 7}, {2003.5: 5}])).components == {}


def test_the_effect_of_work_is_learned_only_where_there_are_records_enough():
    decks = [{2000.5: 5, 2002.5: 7}] * 15 + [{2000.5: 5, 2002.5: 6}] * 5 + [{2000.5: 3, 2002.5: 9}] * 19
    works = [(n, 2001.0, "repair" if n < 20 else "replace", "") for n in range(39)]
    models = learn(written_histories(decks, works))
    assert models.work_effect("repair", "deck")[5] == pytest.approx([0, 0, 0, 0, 0, 0, 0.25, 0.75, 0, 0])
    assert models.work_effect("replace", "deck") is None


def test_work_is_not_credited_with_more_than_it_was_seen_to_do():
    matrix = effect_matrix(np.array([5, 5]), np.array([7, 7]))
    assert matrix.argmax(axis=1).tolist() == [2, 3, 4, 5, 6, 7, 7, 7, 8, 9]
