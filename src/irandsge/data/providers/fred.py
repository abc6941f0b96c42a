"""Series of FRED, the St. Louis Fed's database, through the download that needs no key."""

from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

from irandsge.base.addresses import extended
from irandsge.data.periods import Period
from irandsge.data.providers.provider import Link, Published, Reading, Remote, Request, Wanted
from irandsge.data.providers.vintages import FRED, Download, read_download
from irandsge.data.providers.web import PassingFailure, opening
from irandsge.data.settings import Fetch, Source
from irandsge.data.transform.formula import formula_names
from irandsge.errors import UserError

_COMPILER = "Federal Reserve Bank of St. Louis"
_TERMS = "FRED's terms of use: credit FRED and the agency; some series are under copyright"


class Fred(Remote):
    folder = FRED

    def wanted(self, source: Source, settings: Fetch) -> list[Wanted]:
        codes = [each.upper() for each in formula_names(source.wanted)]
        return [
            Wanted(f"{code}.csv", extended(settings.fred_url, query=f"id={code}"), f"{code}.csv")
            for code in codes
        ]

    def download(self, wanted: Wanted, link: Link) -> Download:
        code = Path(wanted.file).stem
        return Download(code, wanted.get(link, lambda body: _values(body, code)), {})

    def read(self, request: Request, files: list[Path]) -> Reading:
        formula = request.source.wanted
        if not files:
            return self.not_fetched(request, f"FRED {', '.join(formula_names(formula))}")
        series = {
            code: Published(read_download(path), f"FRED ({path.parent.name})", _COMPILER, _TERMS)
            for code, path in zip(formula_names(formula), files, strict=True)
        }
        return Reading(series, formula)


def _values(body: bytes, code: str) -> dict[Period, float]:
    """The figures of a reply. A gap is an empty cell or, in older downloads, a dot."""
    from irandsge.data.readers.options import ReadOptions
    from irandsge.data.readers.read import read_series

    with TemporaryDirectory() as folder:
        # Not named after the code, which a table with no headings would then pass for.
        path = Path(folder, "reply.csv")
        path.write_bytes(body)
        try:
            values = read_series(path, code, ReadOptions(missing=(".",), decimal=".")).values
        except UserError as error:
            cause = f"the reply cannot be read as FRED's {code} ({error.cause}): it starts {opening(body)}"
            raise PassingFailure(cause) from None
    return {period: value for period, value in values.items() if period.has_begun(date.today())}
