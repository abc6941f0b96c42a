"""An estimated model's dated forecast in the units of its data, with cases."""
