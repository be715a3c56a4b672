"""uncertainty: ranges of net and pay, from realisations of the main run."""
