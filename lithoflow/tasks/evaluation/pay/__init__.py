"""pay: net and pay flags, the summary of each zone, and how far to trust it."""
