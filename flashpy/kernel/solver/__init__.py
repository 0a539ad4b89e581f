"""Newton-Raphson, sparse linear solves and halve/double stepping."""
