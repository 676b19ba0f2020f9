"""Moves a second on one shop, with each feature taken away in turn, and for other objectives."""

from __future__ import annotations

import argparse

import xlsched
from benchmarks.mixed_shops import FEATURES, mixed_shop
from benchmarks.tables import print_table


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, nargs="+", default=[60, 300, 2000])
    parser.add_argument("--time-limit", type=float, default=1)
    options = parser.parse_args()

    def speed(jobs: int, without: str | None = None, objective: str | None = None) -> float:
        features = [feature for feature in FEATURES if feature != without]
        problem = mixed_shop(jobs, 1, objective, features)
        # Any number of trials leaves out the beam search, whose time brings no moves.
        result = xlsched.solve(problem, time_limit=options.time_limit, trials=10**9)
        return result.moves / result.seconds

    whole = [speed(jobs) for jobs in options.jobs]
    variants = {f"Without {feature}": {"without": feature} for feature in FEATURES}
    variants |= {name: {"objective": name} for name in ("makespan", "late-jobs", "tardiness + total-setup")}
    rows = [["Every feature (million moves a second)", *(each / 1e6 for each in whole)]]
    for name, variant in variants.items():
        ratios = [speed(jobs, **variant) / base for jobs, base in zip(options.jobs, whole, strict=True)]
        rows.append([name, *(f"× {ratio:.2f}" for ratio in ratios)])
    print_table(["Shop", *(f"{jobs:,} jobs" for jobs in options.jobs)], rows)


if __name__ == "__main__":
    main()
