"""The curve, its functions, places and orbits. Internal."""
