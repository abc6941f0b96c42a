"""Made-up months and days, and the rows that the data page may hold for any study's."""

from datetime import date, timedelta
from itertools import groupby
from statistics import fmean

from irandsge.data.prepare import write_series
from irandsge.data.settings import DataSettings
from tests.report.printed import tables
from tests.report.printed.files import english, span
from tests.report.printed.matching import Said


def write_months(results, raw):
    months = [f"{year}M{month:02d}" for year in (1402, 1403) for month in range(1, 13)][:17]
    rows = (f"{x},{100 + 1.37 * k**1.2:.2f},{'preliminary' * (k > 13)}\n" for k, x in enumerate(months))
    (raw / "months.csv").write_text("period,x,status\n" + "".join(rows))
    rows = (f"{date(2023, 3, 21) + timedelta(k)},{5e5 + 311 * k}\n" for k in range(500) if k % 7 != 3)
    (raw / "days.csv").write_text("date,x\n" + "".join(rows))
    kinds = {"sales": ("flow", "months"), "money": ("stock", "months"), "dollar": ("price", "days")}
    series = {name: {"measure": x, "sources": [{"file": f"{file}.csv"}]} for name, (x, file) in kinds.items()}
    for name in series:
        write_series(name, DataSettings(series=series), raw, results / "data/series", results / "data/series")


def data_tables(study):
    found = tables.data_tables(study)
    origins = [(name, each) for name, facts in study.series.items() for each in facts.get("sources", [])]
    for row, (name, origin) in zip(found["source_spans"], origins, strict=True):
        row |= _marks(study, name, origin, row)
    found["latest"] = [
        {"Series": f"{study.series_label(name)} ({english(facts.get('units'), '')})".removesuffix(" ()")}
        | row
        for name, facts in study.series.items()
        for row in _latest(study, name, facts)
    ]
    return found


def _figures(study, name, folder):
    return study.rows(f"data/series/{folder}/{name}.csv")


def _marks(study, name, origin, row):
    def own(rows):
        return [x for x in rows if origin["source"] in x["source"].split(" + ")]

    months, whole = own(_figures(study, name, "months")), own(_figures(study, name, "."))
    labels = [x["period"] for x in whole if x["period"] in study.series[name].get("provisional", [])]
    labels += [x["period"] for x in months if x["provisional"] == "1"]
    # In months, from and to.
    ends = {x: _ends(x) for x in labels}
    finest = [
        x
        for x in ends
        if not any(y != x and ends[x][0] <= ends[y][0] <= ends[y][1] <= ends[x][1] for y in ends)
    ]
    stretches = groupby(enumerate(finest), lambda x: (len(x[1]), ends[x[1]][0] - x[0] * _length(x[1])))
    spans = (span(run[0][1], run[-1][1]) for run in (list(each) for _, each in stretches))
    marks = {"Provisional": ", ".join(spans), "Published in": origin.get("unit", "")}
    if row["Used for"] == "Not used" and (months or own(_figures(study, name, "days"))):
        marks["Used for"] = "Months or days only"
    return marks


def _length(label):
    return {4: 12, 6: 3, 7: 1}[len(label)]


def _ends(label):
    first = 12 * int(label[:4]) + _length(label) * (int(label[5:] or 1) - 1)
    return first, first + _length(label) - 1


def _latest(study, name, facts):
    finished = {x["period"]: float(x["unadjusted"] or x["value"]) for x in _figures(study, name, ".")}
    for folder, key in (("months", "period"), ("days", "jalali")):
        if not (rows := _figures(study, name, folder)):
            continue
        published = [x for x in rows if "one month estimated" not in x["source"]] or rows
        last, values = published[-1], {x[key]: float(x["value"]) for x in rows}
        label, now = last[key], float(last["value"])
        then = f"{int(label[:4]) - 1}{label[4:]}"
        earlier = [x for x in values if x == then or (folder == "days" and x[:4] == then[:4] and x < then)]
        before = values[earlier[-1]] if earlier else None
        if not earlier and facts["measure"] == "stock" and label[4:] in ("M03", "M06", "M09", "M12"):
            before = finished.get(_quarter(then))
        grows = before and facts["measure"] in ("flow", "stock", "price")
        row = {
            "Latest": label + " (provisional)" * (last.get("provisional") == "1"),
            "Value": now,
            "A year earlier: Value": before,
            "A year earlier: Change since, %": 100 * (now / before - 1) if grows else None,
            "Source": " + ".join(dict.fromkeys(x.split(" via ")[0] for x in last["source"].split(" + "))),
        }
        if facts["measure"] and (quarter := _quarter(label)) not in finished:
            parts = [value for x, value in values.items() if _quarter(x) == quarter]
            words = "{} of 3 months of {}" if folder == "months" else "{} of the days of {}"
            row["Quarter so far: Covers"] = Said(words, len(parts), quarter)
            row["Quarter so far: Value"] = {"flow": sum(parts), "stock": now}.get(
                facts["measure"], fmean(parts)
            )
        yield row


def _quarter(label):
    return f"{label[:4]}Q{(int(label[5:7]) + 2) // 3}"
