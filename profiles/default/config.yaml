# Snakemake finds this by itself, since it is beside the Snakefile.

# Snakemake stops if it cannot write to the home folder. This gives it another place, before it starts.
__use_yte__: true
__definitions__:
  - from irandsge.stages.driver import before_snakemake; before_snakemake()

# One broken model does not cost the others their results.
keep-going: true
# After a kill, the same command finishes the work.
rerun-incomplete: true
# Snakemake's lock outlives a kill; the workflow takes one of its own that does not.
nolock: true
# A result that was only touched reruns nothing, up to this size.
max-checksum-file-size: 50MB
scheduler: greedy
