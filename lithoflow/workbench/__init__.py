"""The workbench: trying changes to a project in memory, and keeping them."""
