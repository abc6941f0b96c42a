# Another name for workflow/profiles/slurm, as in version 0.1.0. Change the settings there.
__use_yte__: true
__definitions__:
  - import pathlib, yte
  - settings = yte.process_yaml(pathlib.Path("workflow/profiles/slurm/config.yaml").read_text("utf-8"), require_use_yte=True)
?for name, value in settings.items():
  ?name: ?value
