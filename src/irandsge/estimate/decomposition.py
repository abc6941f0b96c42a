from irandsge.estimate.likelihood import historical_decomposition  # FORWARD  # noqa: F401
