"""What a search in Excel must put back, in a form that outlives its process."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from xlsched.excel.live.state import decorating

if TYPE_CHECKING:
    import xlwings as xw


class WorkingCells(NamedTuple):
    sheet: str
    address: str
    formulas: object  # as Excel gave them back


@dataclass(frozen=True)
class Leftovers:
    settings: Mapping[str, object]  # those of Excel's that were changed, as they were before
    working: Sequence[WorkingCells]

    def put_right(self, book: xw.Book) -> None:
        """Cells that hold anything else by now may be the user's, and stay."""
        for sheet, address, formulas in self.working:
            with decorating("clear the working cells"):
                if (cells := book.sheets[sheet].range(address)).formula == formulas:
                    cells.clear_contents()
        for name, value in self.settings.items():
            with decorating(f"set {name}"):
                setattr(book.app, name, value)
