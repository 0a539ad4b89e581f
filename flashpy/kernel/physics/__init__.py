"""Water, heat and the carried fields: storage at nodes, flux on edges, boundaries and sources."""
