"""The path by which users' copies of ``prefect.yaml`` name the step that installs automations."""

from lithoflow.flows.notifications import install_automations

__all__ = ["install_automations"]
