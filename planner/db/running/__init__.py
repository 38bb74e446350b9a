"""What a run reads, and what it writes."""
