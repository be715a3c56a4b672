"""The stages that read logs and make them ready for evaluation."""
