"""A model file that is parsed once, and then run under any parameter values."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from irandsge.base.files import file_hash
from irandsge.errors import UserError
from irandsge.modfile.execute.steps import has_estimation, read_draft
from irandsge.modfile.load import model_from
from irandsge.modfile.macro.expand import Defines
from irandsge.modfile.model import Model
from irandsge.modfile.passes import ParsedFile
from irandsge.modfile.tasks import ModFile


class ModelReader:
    """A file is parsed in one way for its first command, in another for estimation, and a third for all."""

    def __init__(self, path: Path, defines: Defines | None = None) -> None:
        self.path, self.defines = path, dict(defines or {})
        self._parsed: dict[tuple[bool, bool], ParsedFile] = {}
        self._hashes: dict[Path, str] = {}

    def model(self, overrides: Mapping[str, float]) -> Model:
        """The model at the first command."""
        return model_from(self._parse(), overrides, for_estimation=False)

    def for_estimation(self, overrides: Mapping[str, float], observables: Sequence[str] = ()) -> Model:
        """The model at the first estimation. `observables` stand in for a missing varobs."""
        draft = self._parse(for_estimation=True)
        observed = replace(draft, observables=list(observables)) if observables else draft
        return model_from(observed, overrides, for_estimation=True)

    def every_command(self, overrides: Mapping[str, float]) -> ModFile:
        return ModFile(self._parse(every_command=True), overrides)

    def declarations(self) -> ParsedFile:
        return next(iter(self._parsed.values()), None) or self._parse(for_estimation=True)

    def _parse(self, for_estimation: bool = False, every_command: bool = False) -> ParsedFile:
        if for_estimation and self._parsed:
            for_estimation = has_estimation(self.declarations().scanner.text)
        if (for_estimation, every_command) not in self._parsed:
            for path, known in self._hashes.items():
                if not path.is_file() or file_hash(path) != known:
                    raise UserError(
                        "the file has changed since it was loaded", file=path, remedy="Load it again."
                    )
            draft = read_draft(
                self.path, self.defines, for_estimation=for_estimation, every_command=every_command
            )
            self._parsed[draft.for_estimation, every_command] = draft
            self._hashes |= {path: file_hash(path) for path in draft.sources}
            return draft
        return self._parsed[for_estimation, every_command]
