"""Series of the IMF's SDMX service, each named `DATAFLOW/KEY`."""

from pathlib import Path

from irandsge.base.addresses import extended
from irandsge.data.providers.provider import Published, Reading, Request
from irandsge.data.providers.remote import Link, Remote, Wanted
from irandsge.data.providers.sdmx import read_sdmx
from irandsge.data.providers.vintages import IMF, Download, read_download
from irandsge.data.settings import Fetch, Source
from irandsge.data.years import year_of_code

_COMPILER = "International Monetary Fund"
_TERMS = "IMF terms of use: credit the IMF; commercial reuse needs its permission"


class Imf(Remote):
    folder = IMF

    def wanted(self, source: Source, settings: Fetch) -> list[Wanted]:
        flow, key = _flow_and_key(source)
        address = extended(settings.imf_url, f"data/{source.wanted}", "format=csvfile")
        return [Wanted(f"{flow}+{key}.csv", address, f"{key}.csv")]

    def download(self, wanted: Wanted, link: Link) -> Download:
        flow, key = _flow_and_key(wanted.sources[0])
        return Download(key, wanted.get(link, lambda body: read_sdmx(body, key, flow == "WEO")), {})

    def read(self, request: Request, files: list[Path]) -> Reading:
        flow, key = _flow_and_key(request.source)
        if not files:
            return self.not_fetched(request, f"IMF {key}")
        country, *others = key.split(".")
        year = year_of_code(others[0]) if (flow, country) == ("WEO", "IRN") else None
        credit = f"IMF {flow} ({files[0].parent.name})"
        return Reading({key: Published(read_download(files[0]), credit, _COMPILER, _TERMS, year)})


def _flow_and_key(source: Source) -> tuple[str, str]:
    """A dataflow is written `ID`, `AGENCY,ID` or `AGENCY,ID,VERSION`."""
    flow, key = source.wanted.split("/")
    return flow.split(",")[:2][-1], key
