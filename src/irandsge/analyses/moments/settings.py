"""The declaration of the moment table. Its rows are a model's `moments`, in study/model_yaml.py."""

from irandsge.analyses.declaration import Declaration

ANALYSIS = Declaration(section="moments")
