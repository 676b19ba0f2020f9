"""What the add-in takes from the installed xlwings, so that its VBA, DLLs and AppleScript match."""

from __future__ import annotations

from importlib import metadata
from pathlib import Path

from xlsched.errors import XlschedError

PROJECT_NAME = "xlsched"  # xlwings names the user's configuration file after it
# Where xlwings looks in the user's own folders, whose name VBA may be unable to spell. See HostFolder.
_BY_SHORT_NAMES = {
    'Environ("USERPROFILE")': 'HostFolder("USERPROFILE")',
    'Environ("Temp")': 'HostFolder("Temp")',
    "WScript.ExpandEnvironmentStrings(s)": (
        'WScript.ExpandEnvironmentStrings(Replace(s, "%USERPROFILE%", HostFolder("USERPROFILE")))'
    ),
}


def version() -> str:
    return _distribution().version


def dll_names() -> tuple[str, str]:
    return f"xlwings64-{version()}.dll", f"xlwings32-{version()}.dll"


def applescript() -> Path:
    return _file(f"xlwings-{version()}.applescript")


def dictionary_class() -> str:
    """xlwings' stand-in for Scripting.Dictionary, without which its module does not compile on the Mac."""
    return _file("addin/Dictionary.cls").read_text(encoding="ascii")


def main_module(for_addin: bool) -> str:
    """xlwings' VBA. The add-in's works on the active workbook, and a workbook's on itself."""
    file, name = ("xlwings_custom_addin.bas", "myaddin") if for_addin else ("xlwings.bas", "xlwings")
    source = _file(file).read_text(encoding="ascii")
    source = _replaced(
        source, f'PROJECT_NAME As String = "{name}"', f'PROJECT_NAME As String = "{PROJECT_NAME}"'
    )
    for old, new in _BY_SHORT_NAMES.items():
        source = _replaced(source, old, new)
    # Otherwise a sheet in any workbook, or a file beside it, could name the program that a button starts.
    return _replaced(source, 'Optional source As String = ""', 'Optional source As String = "user"')


def _replaced(source: str, old: str, new: str) -> str:
    if source.count(old) != 1:
        raise XlschedError(f"xlwings {version()} is not one that xlsched can use. Install xlsched again.")
    return source.replace(old, new)


def _file(name: str) -> Path:
    return Path(str(_distribution().locate_file(f"xlwings/{name}")))


def _distribution() -> metadata.Distribution:
    try:
        return metadata.distribution("xlwings")
    except metadata.PackageNotFoundError:
        raise XlschedError("xlwings, which the buttons need, is missing. Install xlsched again.") from None
