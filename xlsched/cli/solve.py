"""xlsched solve"""

from __future__ import annotations

from xlsched import api
from xlsched.cli.console import warn
from xlsched.cli.options import InPlace, Json, Out, ShopInput, reads_shop
from xlsched.cli.outcome import deliver, destination
from xlsched.cli.progress import progress_bar, stop_on_ctrl_c
from xlsched.files.stamps import warned_if_stale


@reads_shop
def solve(source: ShopInput, out: Out = None, in_place: InPlace = False, json: Json = False) -> int:
    """Optimise, and write NAME.scheduled.xlsx.

    Ctrl-C ends the search and keeps the best plan so far.
    """
    shop = source.read()
    to = destination(source.path, out, in_place, unasked=not json)
    early_warnings = api.input_warnings(shop)
    warn(early_warnings)
    with stop_on_ctrl_c() as should_stop:
        with progress_bar(shop.settings, should_stop) as on_progress:
            result = api.solve(shop, on_progress=on_progress, should_stop=should_stop)
        result = warned_if_stale(result, shop.cells.stamps)
        warn(warning for warning in result.warnings if warning not in early_warnings)
        return deliver(shop, result, to, json)
