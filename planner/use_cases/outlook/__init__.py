"""What the current plan says of the year ahead."""
