"""Picture files in and out, with their depth, alpha, profile and metadata. Only the command line uses this."""
