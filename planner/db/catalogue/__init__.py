"""What users have loaded and set, as it is looked up, listed and removed."""
