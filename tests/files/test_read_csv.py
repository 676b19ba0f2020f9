import pytest

from xlsched.errors import InputError
from xlsched.files import csv_files
from xlsched.files.reading import read_cells
from xlsched.tables.reader import read_shop


def times_in(path):
    return {job.name: job.time for job in read_shop(read_cells(path), {"Machines": 2}).problem.jobs}


@pytest.fixture
def csv(tmp_path):
    def write(text, encoding="utf-8", name="Aufträge KW 10.csv"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return write


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_any_encoding_and_separator(csv, encoding, separator):
    text = "Job,Time\r\nGröße,1.5\r\n007,2\r\n".replace(",", separator)
    assert times_in(csv(text, encoding)) == {"Größe": 1.5, "007": 2}


def test_a_code_page_is_detected_and_the_guess_is_told(csv):
    names = ["Корпус редуктора", "Вал ведущий", "Крышка подшипника"]
    path = csv("Job;Time\n" + "".join(f"{name};1\n" for name in names), "cp1251")
    assert list(times_in(path)) == names
    assert "cp1251" in read_cells(path).warnings[0].message


@pytest.mark.parametrize(("name", "encoding"), [("外壳", "gbk"), ("기어", "cp949")])
def test_a_single_word_tells_chinese_from_korean(csv, name, encoding):
    assert times_in(csv(f"Job,Time\n{name},1\n", encoding)) == {name: 1}


@pytest.mark.parametrize(
    ("text", "times"),
    [
        ("Job;Time\nA;1,5\nB;2,5\n", {"A": 1.5, "B": 2.5}),
        ("Week 10, line 2\n\nJob;Time\nA;1,5\n", {"A": 1.5}),
        ("sep=;\nJob;Time\nA,B;1\n", {"A,B": 1}),
        ("Time\n1,5\n2\n", {"1": 1.5, "2": 2}),
        ("Time\n1.125\n2\n", {"1": 1.125, "2": 2}),
        ('Job, Time\r"a;b,""c""", 1\r', {'a;b,"c"': 1}),
        ('Job,Time\n3" pipe,1', {'3" pipe': 1}),
    ],
)
def test_the_separator_is_told_from_the_text(csv, text, times):
    assert times_in(csv(text)) == times


def test_a_folder_holds_a_sheet_a_file(csv, tmp_path):
    for name in ("Jobs.csv", "Setups M1.CSV", "._Jobs.csv", "notes.txt"):
        csv("Job,Time\nA,1\n", name=name)
    assert [sheet.name for sheet in read_cells(tmp_path).sheets] == ["Jobs", "Setups M1"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "is empty"),
        ("%PDF-1.7\n", "not a spreadsheet"),
        ("<html><table>", "not a spreadsheet"),
        ("\x01\x02\x03", "not a spreadsheet"),
        ('Job,Time\nA,1\n"B,2\nC,3\n', "A3: A quotation mark"),
    ],
)
def test_what_is_no_table_is_refused(csv, text, cause):
    with pytest.raises(InputError, match=cause):
        read_cells(csv(text))


def test_a_missing_file_and_an_empty_folder_are_refused(csv, tmp_path):
    with pytest.raises(InputError, match="no CSV files"):
        read_cells(tmp_path)
    csv("Job", name="jobs.csv")
    with pytest.raises(InputError, match=r'Did you mean "jobs\.csv"'):
        read_cells(tmp_path / "job.csv")


@pytest.mark.parametrize("limit", ["MOST_BYTES", "MOST_CELLS", "SHEET_ROWS"])
def test_a_file_over_a_limit_is_refused(csv, monkeypatch, limit):
    monkeypatch.setattr(csv_files, limit, 2)
    with pytest.raises(InputError, match="over the limit"):
        read_cells(csv("Job,Time\nA,1\nB,2\n"))


def test_one_stray_byte_does_not_garble_utf8(tmp_path):
    path = tmp_path / "jobs.csv"
    path.write_bytes("Job,Time,Note\nGröße,1,café à".encode() + b"\nNo\xebl,2\n")
    assert times_in(path) == {"Größe": 1, "Noël": 2}
    assert "UTF-8" in read_cells(path).warnings[0].message
