"""What the pages have to say: a module for each subject, from results to blocks.

A topic claims the published tables that it shows by listing them in ``TABLES``.
"""
