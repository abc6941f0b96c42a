"""What every kind of result is: a file of facts, and tables."""

from dataclasses import fields
from pathlib import Path
from typing import Any, ClassVar, Generic, Self, TypeVar

from irandsge.base.files import write_json
from irandsge.base.notices import Notice
from irandsge.errors import UserError
from irandsge.results.folder import read_facts, refuse_changed
from irandsge.results.tables import ResultTable, StoredTable

Tables = TypeVar("Tables")


class Result(Generic[Tables]):
    """`tables` is a dataclass with a field for each file, under the file's name without `.csv`."""

    FACTS: ClassVar[str]
    TABLES: ClassVar[Any]

    def __init__(self, facts: dict[str, Any], tables: Tables) -> None:
        self.facts, self.tables = facts, tables

    @classmethod
    def table_files(cls) -> dict[str, str]:
        return {each.name: f"{each.name}.csv" for each in fields(cls.TABLES)}

    @classmethod
    def stored(cls, folder: Path | None) -> Self:
        """Open the result lazily and unchecked. It is empty if the folder has no such result."""
        tables = {name: StoredTable(folder and folder / file) for name, file in cls.table_files().items()}
        return cls(read_facts(folder / cls.FACTS) if folder else {}, cls.TABLES(**tables))

    @classmethod
    def read(cls, folder: Path) -> Self:
        """Check every file and read it at once, so that a later run in the folder changes nothing here."""
        if not (folder / cls.FACTS).is_file():
            cause = f"there is no {cls.FACTS} here" if folder.is_dir() else "there is no such folder"
            raise UserError(cause, file=folder, remedy="Name the folder that holds that result.")
        refuse_changed(folder, [cls.FACTS])
        result = cls.stored(folder)
        refuse_changed(folder, result._files())
        for table in result._files().values():
            assert isinstance(table, StoredTable)
            _ = table.content
        return result

    @property
    def notices(self) -> list[Notice]:
        """Warnings that bear on this result, each with a `code` and a `text`."""
        return list(self.facts.get("notices", []))

    def write_files(self, folder: Path) -> None:
        for file, table in self._files().items():
            table.write(folder / file)
        write_json(folder / self.FACTS, self.facts)

    def _files(self) -> dict[str, ResultTable]:
        return {file: getattr(self.tables, name) for name, file in self.table_files().items()}
