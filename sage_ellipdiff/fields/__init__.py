"""Number fields and fields with parameters: inner forms, embeddings, extensions, inclusions. Internal."""
