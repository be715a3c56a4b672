"""A well's log on paper."""
