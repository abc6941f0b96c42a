"""The user's files that an estimation's `datafile` stands for."""

import glob
import os
import re
from pathlib import Path

_WORD = re.compile(r"'([^'\n]{1,200})'|\"([^\"\n]{1,200})\"|([A-Za-z_][\w./\\-]{0,200})")
_ENDINGS = ("", ".m", ".mat", ".xls", ".xlsx")


def datafile_sources(datafile: Path) -> list[Path]:
    """With any extension, as Dynare allows. For a MATLAB script, also each file that it names, in turn."""
    found = set(filter(Path.is_file, [datafile, *datafile.parent.glob(f"{glob.escape(datafile.name)}.*")]))
    scripts = [each for each in found if each.suffix.lower() == ".m"]
    for script in scripts:
        text = script.read_text(encoding="utf-8", errors="replace")
        words = {"".join(each).replace("\\", "/").replace("\0", "") for each in _WORD.findall(text)}
        named = {datafile.parent / f"{word}{ending}" for word in words for ending in _ENDINGS}
        new = {each for each in named - found if os.path.isfile(each)}  # noqa: PTH113 (any text may be asked)
        scripts += [each for each in new if each.suffix == ".m"]
        found |= new
    return sorted(found)
