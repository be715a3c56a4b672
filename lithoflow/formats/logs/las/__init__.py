"""The Log ASCII Standard of the Canadian Well Logging Society, versions 1.2, 2.0 and 3.0."""
