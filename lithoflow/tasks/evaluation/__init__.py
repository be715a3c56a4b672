"""The stages from shale volume to net pay."""
