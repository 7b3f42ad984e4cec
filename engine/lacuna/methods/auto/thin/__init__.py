"""Dense nets of cracks, and specks all over, which leave too few whole patches to copy."""
