"""Reading, exporting, explaining and comparing what was published, and its history."""
