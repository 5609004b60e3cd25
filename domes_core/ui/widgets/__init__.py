"""Fields, charts and panels that several pages use."""
