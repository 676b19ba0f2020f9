"""Prices at which, in the outlook, every job is expected to run once."""

from __future__ import annotations

import numpy as np

from xlsched.search.kernels.layout import Aim, FlatShop, Floats, Ints, Records
from xlsched.search.kernels.outlook import Outlook, look_ahead, tabulate
from xlsched.search.quasi_newton import minimise

STEPS_IN_A_LOOK = 400_000  # the grid is as fine as this allows
POINTS_PER_JOB = 2  # the coarsest grid that still tells good plans from bad
MOST_POINTS = 1500
PERIODS = 400
CLOSE_ENOUGH = 0.04  # runs of a job


def kinds_of(shop: FlatShop, crews: Ints) -> Ints:
    """For each machine, a number that it shares with those that are alike in every way."""

    def key(index: int) -> tuple[object, ...]:
        times = shop.times[:, index * shop.traits.time_stride]
        return shop.machines[index].item(), crews[index], shop.allowed[:, index].tobytes(), times.tobytes()

    kinds: dict[tuple[object, ...], int] = {}
    return np.array([kinds.setdefault(key(index), len(kinds)) for index in range(len(crews))], np.int32)


def steps_at_a_point(shop: FlatShop, kind_of: Ints) -> int:
    return int((kind_of.max() + 1) * shop.setups.shape[1] * len(shop.jobs))


def outlook_for(shop: FlatShop, aim: Aim, crews: Ints, ends: Records, penalty: float) -> Outlook:
    """An outlook that reaches a little beyond a known plan, whose machines' final tallies are `ends`."""
    jobs, rows, kind_of = len(shop.jobs), shop.setups.shape[1], kinds_of(shop, crews)
    points = max(POINTS_PER_JOB * int(ends["jobs"].max()), STEPS_IN_A_LOOK // steps_at_a_point(shop, kind_of))
    points = min(points, MOST_POINTS)
    reach = 1.08 * (ends["worked"] - shop.machines["worked_before"]).max() + shop.traits.typical_time
    families = np.r_[shop.jobs["setup_row"], shop.machines["first_setup_row"]]
    grid = (kind_of.max() + 1, rows, points + 2)
    steps = (kind_of.max() + 1, points, rows, jobs)
    outlook = Outlook(
        kind_of=kind_of,
        examples=np.unique(kind_of, return_index=True)[1].astype(np.int32),
        crew_shares=(crews > 0) / np.maximum(crews, 1),
        family_sizes=np.bincount(families, minlength=rows).astype(np.int32),
        spacing=float(reach / points),
        periods_per_time=float(PERIODS / (1.1 * ends["clock"].max() + shop.traits.typical_time)),
        penalty=penalty,
        periods=np.zeros(steps[:2], np.int32),
        costs=np.zeros(steps, np.float32),
        landings=np.zeros(steps, np.float32),
        excess=np.zeros(steps, np.float32),
        prices=np.zeros(jobs),
        ahead=np.zeros(grid),
        visits=np.zeros(grid),
        starts=np.zeros((PERIODS, jobs)),
        follows=np.zeros((rows, jobs)),
        options=np.zeros(jobs),
    )
    tabulate(shop, aim, outlook)
    return outlook


def settle_prices(shop: FlatShop, outlook: Outlook, softness: float, clock: Floats) -> None:
    """Move the outlook's prices on from where they are, and leave the rest of it true to them."""
    families = np.ascontiguousarray(shop.jobs["setup_row"])
    beginnings = (outlook.kind_of, shop.machines["first_setup_row"], np.zeros_like(outlook.kind_of))

    def look(prices: Floats) -> tuple[float, Floats]:
        outlook.prices[:] = softness * prices
        outlook.visits[:] = outlook.starts[:] = outlook.follows[:] = 0
        for beginning in zip(*beginnings, strict=True):
            outlook.visits[beginning] += 1
        look_ahead(outlook, families, softness)
        return -outlook.ahead[beginnings].sum() / softness - prices.sum(), outlook.follows.sum(axis=0) - 1

    minimise(look, outlook.prices / softness, CLOSE_ENOUGH, clock)
