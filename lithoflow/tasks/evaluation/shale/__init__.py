"""shale: the volume of shale."""
