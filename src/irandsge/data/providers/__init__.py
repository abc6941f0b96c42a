"""Where a source's figures come from. `provider.py` is the interface, and `registry.py` the list."""
