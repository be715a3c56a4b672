"""Users' files in and out: logs, tables, and data sets such as tops and cores."""
