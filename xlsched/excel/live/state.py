"""Keeping Excel quiet while we draw, and leaving it as it was."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import xlwings as xw

_log = logging.getLogger(__name__)
_QUIET = {"screen_updating": False, "enable_events": False, "display_alerts": False, "calculation": "manual"}


@contextmanager
def quiet(app: xw.App) -> Iterator[dict[str, object]]:
    """Gives what it changed, as it was. Unlike `App.properties`, it goes on if Excel refuses a setting."""
    changed = {}
    with ExitStack() as restoring:
        for name, value in _QUIET.items():
            with decorating(f"set {name}"):
                if (before := getattr(app, name)) != value:
                    setattr(app, name, value)
                    restoring.callback(setattr, app, name, before)
                    changed[name] = before
        yield changed


@contextmanager
def decorating(purpose: str) -> Iterator[None]:
    """For what the results can do without. Page set-up, for one, fails on a PC with no printer."""
    try:
        yield
    except Exception:
        _log.warning("Excel would not %s.", purpose, exc_info=True)
