"""What finished chains say: of the parameters, of convergence, and of the model and its history."""
