"""The `data:` key of the config."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from typing import Annotated, Literal, Self
from urllib.parse import urlsplit

from pydantic import AfterValidator, BeforeValidator, Field, PositiveFloat, model_validator

from irandsge.base.schema import Name, Strict, Text
from irandsge.data.periods import Frequency, YearBasis, parse_period, quarters_of
from irandsge.data.readers.options import ReadOptions
from irandsge.data.transform.formula import formula_names, log_change_of, parse_formula
from irandsge.errors import UserError, did_you_mean

Method = Literal["hp", "one_sided_hp", "linear", "hamilton", "growth", "demean"]
Aggregation = Literal["flow", "stock", "price", "rate"]
VINTAGE_NAME = r"\d{4}-\d\d-\d\d(_\d+)?"


def config_mistake(name: str, cause: str, remedy: str) -> UserError:
    return UserError(cause, file="config.yaml", place=f"data.series.{name}", remedy=remedy)


def _as_text(given: object) -> object:
    """YAML reads `1370` as a number and may read `2026-01-31` as a date."""
    return str(given) if isinstance(given, int | float | date) else given


def _check_period(label: str) -> str:
    year = quarters_of(label).start // 4
    if not 1200 <= year < 1600:
        hint = f": Gregorian {year} is {year - 621}" if 1821 <= year < 2221 else ""
        raise ValueError(f"{label} is not a Jalali period{hint}")
    return label


def _check_formula(text: str) -> str:
    parse_formula(text)
    return text


def _check_url(url: str) -> str:
    parts = urlsplit(url)
    if parts.scheme not in ("http", "https") or not parts.hostname:
        raise ValueError(f"'{url}' is not a web address: it must start with https:// or http://")
    return url


def _check_checksum(checksum: str) -> str:
    if not re.fullmatch(r"[0-9a-fA-F]{64}", checksum):
        raise ValueError("a SHA-256 checksum is 64 hexadecimal digits, as `sha256sum FILE` prints them")
    return checksum.lower()


def _check_cbi_id(code: str) -> str:
    if not re.fullmatch(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}", code.strip().lower()):
        raise ValueError(
            f"'{code}' is not the ID of a Central Bank series: `irandsge find WORDS` prints them"
        )
    return code.strip().lower()


def _check_vintage(name: str) -> str:
    if not re.fullmatch(VINTAGE_NAME, name):
        raise ValueError(f"'{name}' is not a vintage: name a dated folder under data/raw, as 2026-01-31")
    return name


PeriodLabel = Annotated[str, BeforeValidator(_as_text), AfterValidator(_check_period)]
Formula = Annotated[str, AfterValidator(_check_formula)]
Url = Annotated[str, AfterValidator(_check_url)]
CbiId = Annotated[str, BeforeValidator(_as_text), AfterValidator(_check_cbi_id)]
Credit = Annotated[str, Field(min_length=1)]


class Sample(Strict):
    """Jalali years or quarters, both ends included. An end that is left out is open."""

    start: PeriodLabel | None = None
    """The first period, as `1370` or `1370Q1`."""
    end: PeriodLabel | None = None
    """The last period. A year counts only if all its quarters are inside."""

    def quarters(self) -> range:
        """The sample as quarter indices (see `periods`)."""
        return range(quarters_of(self.start or "0000").start, quarters_of(self.end or "9999").stop)

    def contains(self, index: int, frequency: Frequency) -> bool:
        """Whether a period is in the sample. A year belongs to the sample only if all its quarters do."""
        quarters = self.quarters()
        if frequency == "quarterly":
            return int(index) in quarters
        return 4 * int(index) in quarters and 4 * int(index) + 3 in quarters

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if not self.quarters():
            raise ValueError(f"the sample ends ({self.end}) before it starts ({self.start})")
        return self


class Filters(Strict):
    """How trends are removed from the series."""

    moments: Method = "hp"
    """The filter behind the table of moments and the data page."""
    estimation: Method = "growth"
    """The filter for observables that name none. `growth` differences model and data alike. `hp`,
    `one_sided_hp`, `linear` and `hamilton` filter the data alone, which biases the estimates."""
    smoothing: PositiveFloat = 1600.0
    """The HP parameter for quarters. Years get it divided by 4^4, so 1600 becomes 6.25."""


class Fetch(Strict):
    """Where and how the target `fetch` downloads."""

    base_url: Url = "https://api.worldbank.org/v2"
    """Where the World Bank answers."""
    imf_url: Url = "https://api.imf.org/external/sdmx/2.1"
    """Where the IMF answers."""
    fred_url: Url = "https://fred.stlouisfed.org/graph/fredgraph.csv"
    """Where FRED answers."""
    cbi_url: Url = "https://tsdview.cis.cbi.ir/backend/api/"
    """Where the Central Bank answers: the address to which `category/` and its other calls are added."""
    mirror: Annotated[str, BeforeValidator(_as_text), Field(min_length=1)] | None = None
    """A folder of files downloaded by hand. With it, nothing uses the network."""
    vintage: Annotated[str, BeforeValidator(_as_text), AfterValidator(_check_vintage)] | None = None
    """Use the data as it stood after one fetch, as `2026-01-31`. The newest by default."""
    timeout: PositiveFloat = 60.0
    """Seconds to wait for a reply. A host with no sign of life gets 15, or a quarter of this if more."""
    retries: int = Field(default=4, ge=0, le=10)
    """Further tries after a failure."""
    backoff: float = Field(default=2.0, ge=0)
    """Seconds before the first further try. They double each time."""
    proxy: str | None = None
    """As `socks5h://HOST:PORT` or `http://HOST:PORT`; by default, from HTTPS_PROXY and its like."""


@dataclass(frozen=True)
class SourceKind:
    """Marks a key of `Source` that says where a series is: a provider's key, or `formula`.

    `takes` are the keys that go with it and not with every kind. `check` raises ValueError.
    """

    takes: tuple[str, ...] = ()
    check: "Callable[[Source], None] | None" = None


def _check_pinned(source: "Source") -> None:
    if not source.sha256:
        raise ValueError("a url needs 'sha256', the checksum of its file; a file that changes is a 'feed'")


def _check_indicator_codes(source: "Source") -> None:
    for code in formula_names(source.wanted):
        if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_.\-]*", code):
            raise ValueError(f"'{code}' is not a World Bank indicator code, such as NY.GDP.MKTP.KN")


def _check_fred_codes(source: "Source") -> None:
    for code in formula_names(source.wanted):
        if not re.fullmatch(r"[A-Za-z0-9_]+", code):
            raise ValueError(f"'{code}' is not the name of a series in FRED, such as CPIAUCSL")


def _check_imf_key(source: "Source") -> None:
    if not re.fullmatch(r"\w[\w.]*(,\w[\w.]*){0,2}/\w+(\.\w+)+", source.wanted, re.ASCII):
        raise ValueError(
            f"'{source.wanted}' is not an IMF dataflow and whole key, such as IMF.STA,CPI/IRN.CPI._T.IX.M"
        )


_OF_A_FILE = ("series", "compute", "read")


def _check_not_monthly(source: "Source") -> None:
    if source.frequency == "monthly":
        raise ValueError("named series are annual or quarterly, so a formula over them is never monthly")


class Source(Strict):
    """One place to find a series. Give exactly one of the keys from `file` to `formula`."""

    file: Annotated[str | None, SourceKind(_OF_A_FILE)] = Field(default=None, min_length=1)
    """A data file, by its path from the study folder."""
    url: Annotated[Url | None, SourceKind((*_OF_A_FILE, "sha256"), _check_pinned)] = None
    """A file on the web that never changes. It needs `sha256`."""
    feed: Annotated[Url | None, SourceKind(_OF_A_FILE)] = None
    """A file on the web that may change, and so has no checksum."""
    cbi: Annotated[CbiId | None, SourceKind()] = None
    """The ID of a series in the Central Bank's database, as `irandsge find` prints it."""
    worldbank: Annotated[Formula | None, SourceKind(("database", "country"), _check_indicator_codes)] = None
    """A World Bank indicator code, or a formula over codes."""
    imf: Annotated[str | None, SourceKind(check=_check_imf_key)] = None
    """A dataflow and a whole key of the IMF's SDMX service, as `IMF.STA,CPI/IRN.CPI._T.IX.M`."""
    fred: Annotated[Formula | None, SourceKind(check=_check_fred_codes)] = None
    """A series of FRED, or a formula over such names."""
    snapshot: Annotated[Formula | None, SourceKind()] = None
    """`FILE.SERIES` from the bundled snapshot's register, or a formula over such names."""
    formula: Annotated[Formula | None, SourceKind(check=_check_not_monthly)] = None
    """A formula over the study's other series."""

    series: Annotated[str, BeforeValidator(_as_text)] | None = None
    """The column of a `file`, `url` or `feed`, unless it has only one."""
    compute: Formula | None = None
    """In place of `series`: a formula over the file's columns."""
    read: ReadOptions | None = None
    """What the file does not say about itself."""
    sha256: Annotated[str, AfterValidator(_check_checksum)] | None = None
    """The checksum of a `url`'s file."""
    database: int | None = Field(default=None, gt=0)
    """The World Bank's number for a database other than WDI, which is 2."""
    country: str | None = Field(default=None, pattern=r"^[A-Z0-9]{3}$")
    """The World Bank's code for a country other than Iran."""

    frequency: Frequency | None = None
    """Use only figures of this frequency. `annual` makes years of a source that has none. The World Bank is
    asked for years unless this says otherwise, and the Central Bank for the finest figures that it has."""
    start: PeriodLabel | None = None
    """Use nothing before this Jalali year or quarter."""
    end: PeriodLabel | None = None
    """Use nothing after this Jalali year or quarter."""
    scale: PositiveFloat = 1.0
    """Multiply by this, as `1000` for thousand billion rials beside billions. Without it, rials, tomans or
    dollars whose multiple the source states are converted to the series' `units`."""
    deflate: Name | None = None
    """The price series that turns this source's current prices into constant ones."""
    chain: bool = False
    """The figures are percent changes on the period before, to be chained into an index."""

    publisher: Credit | None = None
    """The agency whose figures these are, for the data page."""
    compiler: Credit | None = None
    """Who made the file, for the data page."""
    terms: Credit | None = None
    """How the file may be used, for the data page."""
    year: YearBasis | None = None
    """Which twelve months an annual figure with a Gregorian label covers."""
    optional: bool = False
    """Give no warning that it is missing before the first fetch, or that better sources leave it unused."""

    @property
    def kind(self) -> str:
        """The one key of `SOURCE_KINDS` that is set."""
        return next(kind for kind in SOURCE_KINDS if getattr(self, kind) is not None)

    @property
    def wanted(self) -> str:
        """That key's value: a path, an address or a formula."""
        return str(getattr(self, self.kind))

    @property
    def window(self) -> Sample:
        return Sample(start=self.start, end=self.end)

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        if sum(getattr(self, kind) is not None for kind in SOURCE_KINDS) != 1:
            raise ValueError(f"a source takes exactly one of {', '.join(SOURCE_KINDS)}")
        for key, value in self:
            allowed = [name for name, kind in SOURCE_KINDS.items() if key in kind.takes]
            if value is not None and allowed and self.kind not in allowed:
                raise ValueError(f"'{key}' goes with {' or '.join(allowed)}, not with {self.kind}")
        if self.series is not None and self.compute:
            raise ValueError("a source takes 'series' or 'compute', not both")
        if check := SOURCE_KINDS[self.kind].check:
            check(self)
        if not Sample.model_construct(start=self.start, end=self.end).quarters():
            raise ValueError(f"the source ends ({self.end}) before it starts ({self.start})")
        return self


SOURCE_KINDS = {
    key: mark
    for key, field in Source.model_fields.items()
    for mark in field.metadata
    if isinstance(mark, SourceKind)
}


class Interpolation(Strict):
    """Quarters for the years that have only an annual figure."""

    method: Literal["denton", "chow_lin"]
    """`denton` follows the indicator, or else the smoothest path. `chow_lin` regresses on it."""
    indicator: Name | None = None
    """A quarterly series that lends its movements."""

    @model_validator(mode="after")
    def _check_indicator(self) -> Self:
        if self.method == "chow_lin" and self.indicator is None:
            raise ValueError("chow_lin needs 'indicator', a quarterly series to regress on")
        return self


def _check_break(label: str) -> str:
    """A month may also be written as 1392/12 or 1392-12."""
    label = re.sub(r"[/-](\d\d?)$", lambda month: f"M{int(month[1]):02d}", label.strip())
    period = parse_period(label)
    _check_period(str(period.year))
    return str(period)


class Break(Strict):
    """A change in what a series covers. A period alone stands for `{period: PERIOD}`."""

    period: Annotated[str, BeforeValidator(_as_text), AfterValidator(_check_break)]
    """The first Jalali year, quarter or month on the new basis, as `1392`, `1392Q4` or `1392M12`."""
    size: float | None = Field(default=None, gt=-100)
    """The percent that the change added to the series. By default it is estimated."""

    @model_validator(mode="before")
    @classmethod
    def _from_a_period(cls, given: object) -> object:
        return {"period": given} if isinstance(given, str | int | float) else given


class SeriesEntry(Strict):
    """A named series: where it comes from, and what is done to it."""

    label: Text | None = None
    """Its name in the report."""
    units: Text | None = None
    """Its units, for the report."""
    measure: Aggregation | None = None
    """How months make quarters and quarters make years: a flow sums, a stock takes the last, and a price or a
    rate averages. A period that lacks a part is left out. Without it, nothing is added up and monthly data is
    refused."""
    sources: tuple[Source, ...] = ()
    """Best first: quarters before years, and official feeds before copies. A file that is passed over gets a
    warning. With no source present, the series is unavailable."""
    splice: Literal["growth", "level"] | None = None
    """Extend the best source by the others' growth, or by their levels. Without it, only the best is used."""
    breaks: tuple[Break, ...] = ()
    """Changes of coverage. The figures before each are rescaled to the level of those after it."""
    fill_months: bool = False
    """Keep a quarter that lacks just one month, by estimating that month. For a smooth `price` or `rate`."""
    per_head: bool = False
    """Divide by the series `population`, and say so in the label. For quarters, annual population grows
    steadily between mid-years, and for a year after its last figure."""
    seasonal: Literal["x13", "stl"] | None = None
    """Adjust the quarters for the season, by this method."""
    interpolate: Interpolation | None = None
    """Make quarters for the years that have none. Estimation does not need it."""

    @model_validator(mode="after")
    def _check_measure(self) -> Self:
        if self.interpolate and self.measure is None:
            raise ValueError("interpolation needs 'measure': flow, stock, price or rate")
        if self.fill_months and self.measure not in ("price", "rate"):
            raise ValueError("'fill_months' needs 'measure: price' or 'measure: rate'")
        if len({each.period for each in self.breaks}) < len(self.breaks):
            raise ValueError("a period is in 'breaks' twice")
        return self

    def log_change_of(self) -> str | None:
        """The series X, if this one is just log(X / previous(X)) or log(X) - log(previous(X))."""
        if len(self.sources) != 1 or self.per_head or self.seasonal or self.interpolate or self.breaks:
            return None
        source = self.sources[0]
        plain = source.scale == 1 and not (source.deflate or source.chain)
        return log_change_of(source.formula) if source.formula and plain else None

    def parents(self) -> list[str]:
        """The named series that this one is derived from."""
        names = [name for each in self.sources if each.formula for name in formula_names(each.formula)]
        names += [each.deflate for each in self.sources if each.deflate]
        if self.per_head:
            names.append("population")
        if self.interpolate and self.interpolate.indicator:
            names.append(self.interpolate.indicator)
        return list(dict.fromkeys(names))


class DataSettings(Strict):
    """The study's series, and how they are prepared."""

    sample: Sample = Sample()
    """The periods that models use."""
    filters: Filters = Filters()
    """How trends are removed."""
    fetch: Fetch = Fetch()
    """How remote sources are downloaded."""
    series: dict[Name, SeriesEntry] = Field(default_factory=dict)
    """The series, by the names that models use for them."""

    @model_validator(mode="after")
    def _check_derivations(self) -> Self:
        checked: set[str] = set()

        def visit(name: str, path: tuple[str, ...]) -> None:
            if name in path:
                circle = " -> ".join((*path[path.index(name) :], name))
                raise ValueError(f"series are derived from each other in a circle: {circle}")
            if name in checked:
                return
            for parent in self.series[name].parents():
                if parent not in self.series:
                    hint = did_you_mean(parent, self.series) or "Add it under data.series."
                    raise ValueError(f"series '{name}' uses '{parent}', which does not exist. {hint}")
                visit(parent, (*path, name))
            checked.add(name)

        for name in self.series:
            visit(name, ())
        return self


def entry_for(name: str, settings: DataSettings) -> SeriesEntry:
    if name not in settings.series:
        remedy = did_you_mean(name, settings.series) or "Add it under data.series."
        raise UserError(f"there is no series '{name}'", file="config.yaml", remedy=remedy)
    return settings.series[name]
