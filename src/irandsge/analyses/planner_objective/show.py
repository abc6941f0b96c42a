"""The planner's objective in Python. The report has no section on it."""

from typing import TYPE_CHECKING

from irandsge.analyses.presentation import Presentation

if TYPE_CHECKING:
    import pandas as pd


class Show(Presentation):
    heading = "The planner's objective"

    def frame(self) -> "pd.DataFrame":
        return self.table.frame().set_index("measure")
