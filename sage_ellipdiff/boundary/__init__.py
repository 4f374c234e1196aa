"""Between the user's objects and the internal ones: models, input, printing, the stored format. Internal."""
