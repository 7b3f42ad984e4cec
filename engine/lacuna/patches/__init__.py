"""What methods that copy patches share: features, differences, search, voting and montage."""
