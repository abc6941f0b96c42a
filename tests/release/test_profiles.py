"""In version 0.1.0, `profiles` was a link to `workflow/profiles`, so each profile has two names."""

from pathlib import Path

import pytest
from snakemake.profiles import ProfileConfigFileParser

from irandsge.scaffold import init_study


def settings_in(folder):
    with Path(folder, "config.yaml").open(encoding="utf-8") as stream:
        return dict(ProfileConfigFileParser().parse(stream))


@pytest.mark.parametrize(
    ("home", "other"),
    [("profiles/default", "workflow/profiles/default"), ("workflow/profiles/slurm", "profiles/slurm")],
)
def test_both_names_give_the_users_settings(tmp_path, monkeypatch, home, other):
    init_study(tmp_path)
    monkeypatch.chdir(tmp_path)
    with Path(home, "config.yaml").open("a") as profile:
        profile.write("seconds-between-status-checks: 3\n")
    assert settings_in(other) == settings_in(home)
    assert settings_in(other)["seconds-between-status-checks"] == "3"
