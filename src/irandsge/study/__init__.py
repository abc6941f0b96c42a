"""Where models meet data: the config, scenarios, calibration, observables and claims."""
