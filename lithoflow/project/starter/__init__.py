"""What ``init`` does: look at every file of a folder, and write a first project file."""
