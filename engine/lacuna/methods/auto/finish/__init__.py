"""From the matches at full size to the finished pixels."""
