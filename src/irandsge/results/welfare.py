"""The files of a comparison of policies."""

from pathlib import Path

from irandsge.analyses.transitions.compute import WelfareTable
from irandsge.base.files import write_csv, write_json

FORMAT_VERSION = 1


def write_welfare(table: WelfareTable, out: Path) -> None:
    """welfare.csv, with gains in percent and flags joined by `;`, and welfare.json."""
    rows = (
        (each.parameter, each.value, measure, gain, each.steady_state_gains[measure], ";".join(each.flags))
        for each in table.outcomes
        for measure, gain in each.gains.items()
    )
    write_csv(
        out / "welfare.csv", ["parameter", "value", "measure", "gain", "steady_state_gain", "flag"], rows
    )
    facts = {"format_version": FORMAT_VERSION, "baseline": table.baseline, "notices": table.notices}
    write_json(out / "welfare.json", facts)
