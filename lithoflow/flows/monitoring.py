"""The automations that tell a webhook of trouble, and that end runs whose machine has died.

Users' copies of ``prefect.yaml`` name ``install_automations`` by this module's path.
"""

import os
import re
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from datetime import timedelta
from functools import partial
from typing import Any

from prefect.client.orchestration import get_client
from prefect.events.schemas.automations import AutomationCore

from lithoflow.errors import ProjectError
from lithoflow.flows.notifications import FLOW, HEARTBEAT, RUN_FAILED, WELL_FAILED

WEBHOOK_VARIABLE = "LITHOFLOW_WEBHOOK"

LONGEST_SILENCE = timedelta(minutes=2)
"""A run that sends no heartbeat for this long has crashed."""
LONGEST_DELAY = timedelta(minutes=5)
"""Prefect calls a run late after 15 s, which a busy worker often needs. This much later, it is."""
CANCELLATIONS = 2
CANCELLED_WITHIN = timedelta(days=3)


def install_automations(webhook: str | None = None) -> dict[str, Any]:
    """Have the server mark silent runs as crashed, and post trouble to a webhook, if there is one.

    The webhook is by default that in LITHOFLOW_WEBHOOK. ``prefect.yaml`` runs this as a step.
    """
    automations = [_silent_runs_crash()]
    if webhook := webhook or os.environ.get(WEBHOOK_VARIABLE):
        automations += _notifications(_saved_webhook(webhook))
    with get_client(sync_client=True) as client:
        for automation in automations:
            earlier = client.read_automations_by_name(automation.name)
            # A new one would forget the runs that are being watched, as after a reboot.
            if [_rule(each) for each in earlier] != [_rule(automation)]:
                for each in earlier:
                    client.delete_automation(each.id)
                client.create_automation(automation)
    return {}


def _rule(automation: AutomationCore) -> dict[str, Any]:
    return automation.model_dump(include={"trigger", "actions"}, exclude={"trigger": {"id"}})


def _saved_webhook(webhook: str) -> Any:
    """The id of a block that posts to a webhook. A wrong address is refused, and not repeated."""
    from prefect.blocks.notifications import CustomWebhookNotificationBlock

    if not re.match(r"https?://[^/\s]", webhook):
        raise ProjectError(f"{WEBHOOK_VARIABLE} must be an http:// or https:// address.")
    # The address of a chat's webhook is a credential, so it is kept among the block's secrets.
    block: Any = CustomWebhookNotificationBlock.model_validate(
        {"name": FLOW, "url": "{{url}}", "secrets": {"url": webhook}}
        | {"json_data": {"title": "{{subject}}", "text": "{{body}}"}}
    )
    # Under an event loop, as in a notebook, `save` would only return a coroutine.
    with ThreadPoolExecutor(1) as thread:
        save = partial(block.save, "lithoflow-failures", overwrite=True)
        return thread.submit(copy_context().run, save).result()


def _silent_runs_crash() -> AutomationCore:
    """The remedy for "zombie flows" in Prefect's manual, for lithoflow's runs alone."""
    ended = _states("Completed", "Failed", "Cancelled", "Crashed", "TimedOut", "Suspended")
    trigger = _missing([HEARTBEAT, *ended], after=[HEARTBEAT], within=LONGEST_SILENCE)
    message = "Its heartbeats stopped, so its process or its machine has died."
    action = {"type": "change-flow-run-state", "state": "CRASHED", "message": message}
    return _automation("a silent run has crashed", trigger | _OWN_RUN, action)


_OWN_FLOW = {"prefect.resource.role": "flow", "prefect.resource.name": FLOW}
_OWN_RUN = {"match_related": _OWN_FLOW}
_OWN_DEPLOYMENT = {
    "match_related": [_OWN_FLOW, {"prefect.resource.role": "deployment"}],
    "for_each": ["related:deployment:prefect.resource.id"],
}


def _notifications(block: Any) -> Iterator[AutomationCore]:
    taken_up = _states("Pending", "Running", "Cancelled", "AwaitingConcurrencySlot")
    often = {"threshold": CANCELLATIONS, "within": CANCELLED_WITHIN}
    for name, trigger, body in (
        (
            "a well or a run failed",
            {"expect": [WELL_FAILED, RUN_FAILED]},
            "{{ event.payload.text }}",
        ),
        (
            "a run crashed",
            {"expect": _states("Crashed")} | _OWN_RUN,
            "The run {{ flow_run.name }} crashed. The next one goes on from where it stopped.",
        ),
        (
            "a run is late",
            _missing(taken_up, after=_states("Late"), within=LONGEST_DELAY) | _OWN_DEPLOYMENT,
            "A run of {{ deployment.name }} is late. Is `lithoflow serve`, or the worker, running?",
        ),
        (
            "runs keep being cancelled",
            {"expect": _states("Cancelled")} | often | _OWN_DEPLOYMENT,
            "Runs of {{ deployment.name }} keep being cancelled. "
            "An earlier run may be stuck, or too slow for the schedule.",
        ),
    ):
        action = {"type": "send-notification", "block_document_id": block, "body": body}
        yield _automation(name, trigger, action | {"subject": f"{FLOW}: {name}"})


def _states(*names: str) -> list[str]:
    return [f"prefect.flow-run.{name}" for name in names]


def _missing(events: list[str], after: list[str], within: timedelta) -> dict[str, Any]:
    return {"posture": "Proactive", "expect": events, "after": after, "within": within}


def _automation(name: str, trigger: dict[str, Any], action: dict[str, Any]) -> AutomationCore:
    each = {"type": "event", "for_each": ["prefect.resource.id"], "within": timedelta(0)}
    return AutomationCore.model_validate(
        {"name": f"{FLOW}: {name}", "trigger": each | trigger, "actions": [action]}
    )
