"""How the time to fit grows with the records, the time to forecast, and how often intervals hold the truth.

BETASPAN_REAL_DATA=<folder with data/histories> python benchmarks/deterioration_speed.py
"""

import os
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.linalg import expm

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from assets.vocabulary import COMPONENTS
from deterioration.markov import ladder
from deterioration.markov.defaults import default_model, read_yearly_histories
from deterioration.markov.histories import Histories
from deterioration.markov.learning import learn
from deterioration.markov.rating_fit import fit_ratings
from tests.support.deterioration import RATES, simulate_histories

CHUNK, NATIONAL, YEARS = 50_000, 620_000, range(2017, 2028)


def seconds(work):
    start = time.process_time()
    work()
    return time.process_time() - start


def copies(histories, count):
    def repeated(table):
        return pd.concat([table.assign(bridge_id=table["bridge_id"] + f"-{n}") for n in range(count)])

    return Histories(repeated(histories.inspections), repeated(histories.bridges))


def time_fit(histories):
    once, tenfold = copies(histories, 1), copies(histories, 10)
    small, large = seconds(lambda: learn(once)), seconds(lambda: learn(tenfold))
    print(f"Fit: Massachusetts {small:.1f} s; ten copies {large:.1f} s; ratio {large / small:.1f}")


def time_forecast(histories):
    network = histories.rated("deck").sample(CHUNK, random_state=0).assign(deck_year=2016.5)
    model = default_model("deck")
    each = seconds(lambda: model.forecast(network, "deck", YEARS)) / (CHUNK * len(YEARS))
    generators = np.linspace(1, 11, 2000)[:, None, None] * ladder.generator(model.ladder_parameters)
    baseline = seconds(lambda: expm(generators)) / len(generators)
    national = each * NATIONAL * len(YEARS) * len(COMPONENTS)
    print(f"Forecast: {NATIONAL:,} bridges, {len(YEARS)} years, 4 components {national:.1f} s; ", end="")
    print(f"{baseline / each:.0f} times as fast as one scipy matrix exponential for each")


def measure_coverage(bridges, networks):
    truth = 1 / RATES[4:]
    pairs = (simulate_histories(seed, bridges).pairs("deck") for seed in range(networks))
    stays = np.array([fit_ratings(each, "deck", default_model("deck")).mean_stays()[3:] for each in pairs])
    covered = np.mean((stays[..., 1] <= truth) & (truth <= stays[..., 2]))
    print(f"90 % intervals on {networks} generated networks of {bridges:,} bridges cover {covered:.1%}")


def main():
    folder = Path(os.environ["BETASPAN_REAL_DATA"]) / "data" / "histories"
    histories = read_yearly_histories(folder / "MA_bridges.csv", folder / "MA_inspections.csv")
    time_fit(histories)
    time_forecast(histories)
    measure_coverage(bridges=200, networks=100)
    measure_coverage(bridges=2000, networks=100)


if __name__ == "__main__":
    main()
