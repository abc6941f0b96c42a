"""The data that ships with the project. Its series are named `FILE.SERIES`."""

from pathlib import Path

from irandsge.base.files import read_csv
from irandsge.data.periods import YearBasis, year_of_code
from irandsge.data.providers.provider import Provider, Published, Reading, Request
from irandsge.data.settings import config_mistake
from irandsge.data.transform.formula import formula_names
from irandsge.errors import UserError

SNAPSHOT = Path("data/raw/snapshot")
SNAPSHOT_REGISTER = SNAPSHOT / "register.csv"


class Snapshot(Provider):
    bundled = True

    def files(self, request: Request) -> list[Path]:
        files = [_file_of(each, request) for each in formula_names(request.source.wanted)]
        return [*files, request.root / SNAPSHOT_REGISTER]

    def read(self, request: Request, files: list[Path]) -> Reading:
        formula = request.source.wanted
        return Reading({each: _published(each, request) for each in formula_names(formula)}, formula)


def _file_of(wanted: str, request: Request) -> Path:
    register = request.root / SNAPSHOT_REGISTER
    if not register.is_file():
        remedy = "Copy it from a new `irandsge init` folder."
        raise config_mistake(request.name, f"the bundled data is missing from {SNAPSHOT}", remedy)
    files = {path.stem: path for path in register.parent.glob("*.csv") if path != register}
    file, _, series = wanted.partition(".")
    if file not in files or not series:
        remedy = f"Write FILE.SERIES, as in pwt.pop; {SNAPSHOT_REGISTER} lists them."
        raise config_mistake(request.name, f"the snapshot has no series '{wanted}'", remedy)
    return files[file]


def _published(wanted: str, request: Request) -> Published:
    from irandsge.data.readers.read import read_series

    path = _file_of(wanted, request)
    credits = {row["file"]: row for row in read_csv(request.root / SNAPSHOT_REGISTER)}
    try:
        raw = read_series(path, wanted.partition(".")[2], None)
    except UserError as error:
        error.remedy += f" It is wanted by data.series.{request.name} in config.yaml."
        raise
    row = credits.get(path.stem, {})
    credit = row.get("source", path.name)
    return Published(raw.values, credit, row.get("source"), row.get("terms"), _year(path.stem, raw.name))


def _year(file: str, series: str) -> YearBasis | None:
    """Kept here and not in the register, since a study has its own, perhaps older, copy of that."""
    if file == "pwt":
        return "calendar" if series in ("pop", "emp") else "iranian"
    if file == "wdi":
        return "iranian" if series == "deflator" else "calendar"
    return year_of_code(series)
