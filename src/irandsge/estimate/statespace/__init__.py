"""The linear Gaussian state space: the system, its filter and smoother, and the likelihoods built on them."""
