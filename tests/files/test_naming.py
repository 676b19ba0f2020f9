from pathlib import Path

import pytest

from xlsched.files.naming import free_path, shop_name


@pytest.mark.parametrize(
    ("taken", "free"),
    [
        ("shop.xlsx", "shop (2).xlsx"),
        ("shop.scheduled.xlsx", "shop.scheduled (2).xlsx"),
        ("shop.what-if (2).xlsm", "shop.what-if (3).xlsm"),
        ("Plan (2026).xlsx", "Plan (2026) (2).xlsx"),
    ],
)
def test_a_results_number_is_counted_on_and_the_users_own_is_not(tmp_path, taken, free):
    assert free_path(tmp_path / taken).name == taken
    (tmp_path / taken).touch()
    assert free_path(tmp_path / taken).name == free


def test_a_shop_keeps_its_name_through_its_results():
    assert shop_name(Path("Week (12).compared.scheduled (2).xlsx")) == "Week (12)"
