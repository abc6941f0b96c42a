import pytest

from irandsge.base.addresses import address_key, public_address, secrets_in, stand_in, without_secrets

COMMIT = "https://raw.githubusercontent.com/a/b/0123456789abcdef0123456789abcdef01234567/q.csv"


@pytest.mark.parametrize(
    ("address", "public"),
    [
        ("https://ali:p%40ss@host:8/a/q.csv?key=K#K", "https://host:8/a/q.csv"),
        ("https://ali:p@ss@host/q.csv", "https://host/q.csv"),
        ("socks5h://ali:pass@[::1]:9050", "socks5h://[::1]:9050"),
        ("https://host/a;session=K/q.csv;session=K", "https://host/a/q.csv"),
        ("https://host/v6/0f3a9c77d2e14b6a8e55/latest.csv", "https://host/v6/.../latest.csv"),
        *((f"https://ali:pa{mark}ss@host/q.csv", "https://...") for mark in "/?#"),
        (COMMIT, COMMIT),
        ("https://api.imf.org/external/sdmx/2.1", "https://api.imf.org/external/sdmx/2.1"),
    ],
)
def test_public_addresses(address, public):
    assert public_address(address) == public
    assert without_secrets({"a": [address, 1, "text"]}) == {"a": [public, 1, "text"]}
    assert address_key(stand_in(address)) == address_key(address)
    assert without_secrets(stand_in(address)) == stand_in(address)


def test_the_secrets_that_a_reply_might_repeat():
    assert secrets_in("https://host/data.csv?key=a%2Bbcd&n=1") == ["a%2Bbcd", "a+bcd"]
