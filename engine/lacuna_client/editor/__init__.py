"""What only the editors use: their documents, menu entries, sessions and previews."""
