"""Every provider, under the key that selects it in a source."""

from irandsge.data.providers.cbi import CentralBank
from irandsge.data.providers.files import Feed, LocalFile, PinnedUrl
from irandsge.data.providers.fred import Fred
from irandsge.data.providers.imf import Imf
from irandsge.data.providers.provider import Provider
from irandsge.data.providers.snapshot import Snapshot
from irandsge.data.providers.worldbank import WorldBank
from irandsge.data.settings import Source

PROVIDERS: dict[str, Provider] = {
    "file": LocalFile(),
    "url": PinnedUrl(),
    "feed": Feed(),
    "cbi": CentralBank(),
    "worldbank": WorldBank(),
    "imf": Imf(),
    "fred": Fred(),
    "snapshot": Snapshot(),
}


def provider_of(source: Source) -> Provider | None:
    """The source's provider, or None for a formula over the study's other series."""
    return None if source.formula else PROVIDERS[source.kind]
