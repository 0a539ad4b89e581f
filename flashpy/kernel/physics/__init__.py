"""Water, heat and oxygen: storage at nodes, flux on edges, boundaries and sources."""
