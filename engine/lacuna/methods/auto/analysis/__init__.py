"""What is known: the features that patches are matched on, their pyramid, and what may be copied."""
