"""core: plugs, put at log depth and compared with the logs."""
