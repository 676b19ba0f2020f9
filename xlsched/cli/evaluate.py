"""xlsched evaluate"""

from __future__ import annotations

from xlsched import api
from xlsched.cli.console import say, warn
from xlsched.cli.options import InPlace, Json, Out, ShopInput, reads_shop
from xlsched.cli.outcome import deliver, destination


@reads_shop
def evaluate(source: ShopInput, out: Out = None, in_place: InPlace = False, json: Json = False) -> int:
    """Score the Plan as it stands.

    The result sheets are written only with --out or --in-place.
    """
    shop = source.read()
    to = destination(source.path, out, in_place, unasked=False)
    result = api.evaluate(shop)
    warn(result.warnings)
    status = deliver(shop, result, to, json)
    if not (json or to.target):
        say("\nNothing was saved. Add --in-place to redraw the sheets.", style="dim")
    return status
