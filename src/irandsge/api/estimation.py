from irandsge.run.estimation import estimate_file, settings_from  # FORWARD  # noqa: F401
from irandsge.run.posterior_files import finish  # FORWARD  # noqa: F401
