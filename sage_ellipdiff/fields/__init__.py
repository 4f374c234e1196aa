"""Number fields: complex embeddings, small generators, extensions. Internal."""
