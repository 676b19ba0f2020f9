"""Writing into the input, which someone else may have saved since it was read."""

import openpyxl
import pytest

import xlsched
from tests.files.written import values
from xlsched.files import writing

QUICK = {"method": "lpt", "trials": 5, "threads": 1}


def solving(path):
    shop = xlsched.read(path)
    result = xlsched.solve(shop, **QUICK)
    return lambda: xlsched.write(shop, result, in_place=True)


def studying(path):
    shop = xlsched.read(path)
    study = xlsched.what_if(shop, {"Objective": ["makespan"]}, **QUICK)
    return lambda: xlsched.write_study(shop, study, in_place=True)


def optimizing(path):
    optimum = xlsched.optimize(path, trials=5)
    return lambda: xlsched.write_optimum(path, optimum, in_place=True)


def save_a_note(path):
    book = openpyxl.load_workbook(path)
    book.create_sheet("Notes")["A1"] = "typed meanwhile"
    book.save(path)
    return path.read_bytes()


@pytest.mark.parametrize(
    ("work", "template", "copy", "sheet"),
    [
        (solving, "simple", "shop.scheduled.xlsx", "Summary"),
        (studying, "simple", "shop.what-if.xlsx", "What-if"),
        (optimizing, "custom-rule", "shop.optimized.xlsx", "Formula summary"),
    ],
)
def test_someone_elses_save_sends_the_result_to_a_copy_and_ours_does_not(
    tmp_path, work, template, copy, sheet
):
    path = xlsched.new(tmp_path / "shop.xlsx", template=template)
    write = work(path)
    assert [write(), write()] == [path, path]
    assert "out of date" not in str(values(path, sheet))
    theirs = save_a_note(path)
    assert write() == tmp_path / copy
    assert path.read_bytes() == theirs
    assert "out of date" in str(values(tmp_path / copy, sheet))


def test_a_save_while_the_sheets_are_being_drawn_is_kept(tmp_path, monkeypatch):
    path = xlsched.new(tmp_path / "shop.xlsx")
    write, draw = solving(path), writing.draw_pages

    def overtaken(pages, book):
        save_a_note(path)
        return draw(pages, book)

    monkeypatch.setattr(writing, "draw_pages", overtaken)
    assert write().name == "shop (2).xlsx"
    assert values(path, "Notes") == [["typed meanwhile"]]
