"""From a folder or a project file to a checked job for each well."""
