"""A stand-in for the Central Bank's service, on loopback. It is built from other people's clients.

Its figures are made up, and so are the IDs that the project does not ship and the code of annual figures.
"""

import io
import json
import random
from contextlib import contextmanager
from dataclasses import dataclass

import openpyxl
from openpyxl.styles import PatternFill

from irandsge.data.periods import PER_YEAR, parse_period
from irandsge.data.readers.files.cbi_reply import FREQUENCY_IDS
from tests.data.server import Handler, serving

CODES = {**FREQUENCY_IDS, "annual": "A" * 64}
TITLES = {"monthly": "ماهانه", "quarterly": "فصلي", "annual": "سالانه"}
MONTHS = ["فروردين", "ارديبهشت", "خرداد", "تير", "مرداد", "شهريور"]
MONTHS += ["مهر", "آبان", "آذر", "دي", "بهمن", "اسفند"]
THOUSAND_BILLION = "هزار ميليارد ريال"
UNIT_IDS = {THOUSAND_BILLION: "2C129749BA41EA3F249D5DBA05769091B78C58AB01E3DBFFEC82B05EDD0B9B54"}


def cbi_id(part):
    return f"3505fc25-{part}-8f09-e063-4ceaa8c0b336"


def label(text):
    period = parse_period(text)
    quarters = [f"سه ماهه {each}" for each in ("اول", "دوم", "سوم", "چهارم")]
    names = {"monthly": MONTHS, "quarterly": quarters}.get(period.frequency)
    return f"{period.year}-{names[period.number - 1]}" if names else str(period.year)


@dataclass
class Held:
    """A series in the database. `figures` are by period, as `1403Q1`, and None where a row is empty."""

    id: str
    title: str
    path: str
    unit: str
    figures: dict
    provisional: tuple = ()

    def at(self, code):
        return {text: x for text, x in self.figures.items() if CODES[parse_period(text).frequency] == code}

    @property
    def frequency(self):
        """The catalogue lists the coarsest."""
        return min((parse_period(text).frequency for text in self.figures), key=PER_YEAR.get)

    def listing(self):
        years = [int(text[:4]) for text in self.figures]
        return {
            "id": self.id,
            "title": self.title,
            "path": self.path,
            "unit": {"title": self.unit},
            "subFrequency": {"title": TITLES[self.frequency]},
            "subFrequencyId": CODES[self.frequency],
            "startYear": min(years),
            "endYear": max(years),
            "calenderType": "fa",
        }

    def records(self, code=None):
        found = []
        for text, value in self.at(code or CODES[self.frequency]).items():
            period = parse_period(text)
            month = period.number * 12 // PER_YEAR[period.frequency]
            found.append(
                {
                    "amount": None if value is None else str(value).removeprefix("0"),
                    "subFrequencyId": CODES[period.frequency],
                    "unitId": UNIT_IDS.get(self.unit, "B" * 64),
                    "khDate": f"{period.year}{month:02d}{31 if month < 7 else 30 if month < 12 else 29}",
                    "fullDate": label(text),
                    "CATEGORYID": self.id,
                }
            )
        return found


def export(*columns, code=None):
    """The workbook of one or more series, in the layout of the Bank's."""
    code = code or CODES[columns[0].frequency]
    periods = sorted({text for each in columns for text in each.at(code)})
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.title = TITLES[parse_period(periods[0]).frequency]
    rows = [
        [None, "گزارش سری‌های زمانی"],
        [None, "1405/04/31"],
        [None, f"از {label(periods[0])} تا {label(periods[-1])}"],
        [None, sheet.title],
        [],
        *([None, *(getattr(each, key) for each in columns)] for key in ("title", "path", "unit")),
    ]
    for row in rows + [[label(text), *(each.figures.get(text) for each in columns)] for text in periods]:
        sheet.append(row)
    for column, each in enumerate(columns, 2):
        for text in set(each.provisional) & set(periods):
            sheet.cell(9 + periods.index(text), column).fill = PatternFill("solid", fgColor="D9D9D9")
    book.save(content := io.BytesIO())
    return content.getvalue()


class BankHandler(Handler):
    def do_GET(self):
        server, call = self.server, self.path.removeprefix("/backend/api/")
        server.requests.append(call)
        if call in server.replies:
            reply = server.replies[call]
            return self.answer(b"", reply) if isinstance(reply, int) else self.answer(reply)
        if call == "category/":
            return self.answer(json.dumps([each.listing() for each in server.held]).encode())
        asked = server.posted[-1]
        assert asked["calender"] == "FA" and asked["fromDate"] < asked["toDateDate"]
        held, code = [x for x in server.held if x.id in asked["categoryIds"]], asked["subFrequencyId"]
        if call == "value/export-excel":
            return self.answer(export(*held, code=code))
        records = [record for each in held for record in each.records(code)]
        server.order.shuffle(records)
        return self.answer(json.dumps(records).encode())


@contextmanager
def bank(*held):
    """Its `address` is a `cbi_url`. `replies` override a call, with a body or a status."""
    with serving({}) as server:
        server.RequestHandlerClass = BankHandler
        server.held, server.replies, server.order = list(held), {}, random.Random(1)
        server.address = f"{server.url}/backend/api/"
        yield server
