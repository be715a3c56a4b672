"""Taking jobs through their stages, and publishing them, without Prefect."""
