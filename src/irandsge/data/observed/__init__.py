"""Tables of observables, as an estimation reads them."""
