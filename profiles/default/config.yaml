# Snakemake finds this by itself, since it is beside the Snakefile.

__use_yte__: true
__definitions__:
  # Snakemake stops if it cannot write to the home folder. This gives it another place, before it starts.
  - from irandsge.stages.driver import before_snakemake; before_snakemake()
  - from irandsge.stages.driver import our_plugin

# A pool of worker processes, and progress bars. A `--profile` that names its own, as Slurm's does, keeps it.
executor: ?our_plugin("executor")
logger: ?our_plugin("logger")

# One broken model does not cost the others their results.
keep-going: true
# After a kill, the same command finishes the work.
rerun-incomplete: true
# Snakemake's lock outlives a kill; the workflow takes one of its own that does not.
nolock: true
# A result that was only touched reruns nothing, up to this size.
max-checksum-file-size: 50MB
scheduler: greedy
