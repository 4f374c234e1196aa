"""The algorithms. They see a shift and a list of coefficients, never the operator class. Internal."""
