"""The compiled core: its records, the physics, the solver, and how they are built."""
