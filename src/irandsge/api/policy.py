from irandsge.api.analysis import told  # FORWARD  # noqa: F401
from irandsge.api.labelled import checked  # FORWARD  # noqa: F401
