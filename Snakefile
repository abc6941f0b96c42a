# From raw statistics to tables and figures. The settings are in config.yaml.
#
# The rules come with the package, so a study gains new ones when irandsge is upgraded; `snakemake --list-rules`
# names them. Add rules of your own at the end, where `config` holds the checked settings.

from snakemake.utils import min_version

from irandsge.stages.driver import RULES

min_version("9.27")


include: RULES


# Everything but `fetch`. The other targets are data, estimate, solve and report.
rule all:
    default_target: True
    input:
        files_of("all"),
