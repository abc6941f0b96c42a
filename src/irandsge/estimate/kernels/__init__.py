"""The compiled likelihood: one set of kernels for every model, driven by the arrays of `estimate.layout`."""
