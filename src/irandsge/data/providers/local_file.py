"""A file that the user has put in the study."""

from pathlib import Path

from irandsge.data.providers.provider import Provider, Published, Reading, Request
from irandsge.data.settings import Source, config_mistake
from irandsge.errors import did_you_mean


class LocalFile(Provider):
    from_user = True

    def files(self, request: Request) -> list[Path]:
        path = request.root / request.source.wanted
        if path.is_file():
            return [path]
        if path.is_dir():
            raise config_mistake(request.name, f"{path} is a folder", "Name a file in it.")
        neighbours = [each.name for each in path.parent.iterdir()] if path.parent.is_dir() else []
        remedy = did_you_mean(path.name, neighbours) or "Paths are relative to the study folder."
        raise config_mistake(request.name, f"{path} does not exist", remedy)

    def read(self, request: Request, files: list[Path]) -> Reading:
        return read_named_series(files[0], request.source)


def read_named_series(path: Path, source: Source) -> Reading:
    """The series of a file that the source's `series` and `read` select."""
    from irandsge.data.readers.read import read_series

    raw = read_series(path, source.series, source.read)
    return Reading({raw.name: Published(raw.values, f"{path.name}: {raw.name}")}, notices=list(raw.notices))
