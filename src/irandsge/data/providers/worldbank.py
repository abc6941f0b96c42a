"""World Bank indicators, kept as dated vintages."""

from dataclasses import asdict
from datetime import date
from pathlib import Path

from irandsge.data.providers.provider import Downloader, Provider, Published, Reading, Request, not_fetched
from irandsge.data.providers.vintages import Download, Vintages, read_download, read_manifest
from irandsge.data.providers.web import Web, public_address
from irandsge.data.providers.worldbank_api import WDI, Indicator, download_indicator
from irandsge.data.settings import Source
from irandsge.data.transform.formula import formula_names
from irandsge.errors import UserError

VINTAGES = Path("data/raw/worldbank")


class WorldBank(Provider):
    follows_vintage = True

    def files(self, request: Request) -> list[Path]:
        vintages, indicators = Vintages(request.root, VINTAGES), indicators_of(request.source).values()
        paths = [vintages.find(_file_name(each), request.settings.vintage) for each in indicators]
        return [path for path in paths if path] if all(paths) else []

    def read(self, request: Request, files: list[Path]) -> Reading:
        formula = request.source.wanted
        if not files:
            # Before the first fetch, the World Bank's absence is the normal state.
            return not_fetched(request, formula) if Vintages(request.root, VINTAGES).all() else Reading()
        indicators = zip(indicators_of(request.source).items(), files, strict=True)
        return Reading({code: _published(indicator, path) for (code, indicator), path in indicators}, formula)

    def downloader(self, web: Web, root: Path) -> Downloader:
        return _VintageDownloader(web, Vintages(root, VINTAGES))


def indicators_of(source: Source) -> dict[str, Indicator]:
    """By the name that each has in the source's formula."""
    where = (source.database or WDI, source.country or "IRN", source.frequency or "annual")
    codes = formula_names(source.worldbank) if source.worldbank else []
    return {code: Indicator(code.upper(), *where) for code in codes}


def _file_name(indicator: Indicator) -> str:
    """`CODE.csv` for Iran's annual WDI series; whatever differs from that joins the name."""
    extras = [f"database{indicator.database}"] * (indicator.database != WDI)
    extras += [indicator.country] * (indicator.country != "IRN")
    extras += [indicator.frequency] * (indicator.frequency != "annual")
    return "+".join([indicator.code, *extras]) + ".csv"


def _published(indicator: Indicator, path: Path) -> Published:
    database = "WDI" if indicator.database == WDI else f"database {indicator.database}"
    return Published(read_download(path), f"World Bank {database} ({path.parent.name})")


class _VintageDownloader:
    """Holds the indicators back until all have come, so that a failure adds no vintage and touches none."""

    def __init__(self, web: Web, vintages: Vintages) -> None:
        self.web = web
        self.vintages = vintages
        previous = vintages.chosen(None)
        self.known = read_manifest(previous) if previous else {}
        self.downloads: dict[Indicator, Download] = {}

    def download(self, source: Source) -> None:
        for indicator in indicators_of(source).values():
            if indicator not in self.downloads:
                values, title = download_indicator(indicator, self.web)
                if not values:
                    self._refuse_to_lose(indicator)
                self.downloads[indicator] = Download(
                    indicator.code, values, asdict(indicator) | {"title": title}
                )

    def _refuse_to_lose(self, indicator: Indicator) -> None:
        """An empty reply would quietly send the series back to a worse source."""
        if had := self.known.get(_file_name(indicator), {}).get("observations", 0):
            raise UserError(
                f"{indicator.code} came back with no data, though the last vintage has {had} values",
                file="World Bank",
                remedy="Try again later. If the series has been withdrawn, remove that source.",
            )

    def finish(self) -> list[str]:
        if not self.downloads:
            return []
        settings = self.web.settings
        origin = public_address(settings.base_url)
        empty = sorted(each.code for each in self.downloads.values() if not each.values)
        if len(empty) == len(self.downloads):
            remedy = "Try again later, or check the sources' codes and data.fetch.base_url."
            raise UserError("no indicator came back with any data", file=origin, remedy=remedy)
        files = {_file_name(each): self.downloads[each] for each in sorted(self.downloads)}
        if vintage := self.vintages.save(files, origin, date.today()):
            lines = [f"Saved {len(files)} World Bank indicators in {VINTAGES / vintage.name}."]
        else:
            lines = [f"The newest vintage in {VINTAGES} is up to date."]
        if empty:
            lines.append(f"The World Bank has no data for {', '.join(empty)}.")
        if settings.vintage:
            lines.append(f"The config stays pinned to the vintage {settings.vintage}.")
        return lines
