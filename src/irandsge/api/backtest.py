from irandsge.api.posterior import Backtest  # FORWARD  # noqa: F401
