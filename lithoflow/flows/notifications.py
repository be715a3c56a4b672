"""What a flow run leaves for those who watch: artifacts, events, and automations that notify."""

import os
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Any

from prefect.artifacts import create_table_artifact
from prefect.events import emit_event

from lithoflow.engine.prefect_task import FIELD
from lithoflow.errors import ProjectError
from lithoflow.flows.evaluation import Run
from lithoflow.project.jobs import PreparedProject
from lithoflow.runner.run_summary import overview
from lithoflow.runner.walk import describe
from lithoflow.storage.digests import digest_of

FLOW = "lithoflow"
WELL_FAILED = "lithoflow.well.failed"
RUN_FAILED = "lithoflow.run.failed"
WEBHOOK_VARIABLE = "LITHOFLOW_WEBHOOK"

_MOST_ROWS = 2000
_MOST_CHARACTERS = 400


def handle(name: str, path: str) -> str:
    """What Prefect calls a project. Two projects of one name differ by their paths."""
    words = re.findall(r"[a-z0-9]+", name.lower())
    return "-".join([*words[:6], digest_of(path)[:6]])


def report(prepared: PreparedProject, run: Run) -> None:
    """Leave the run's summary and warnings as artifacts, and an event for each failed well."""
    project = handle(prepared.name, prepared.path)
    for well, failure in {r.well or FIELD: r for r in reversed(run.failed)}.items():
        text = f"{prepared.name}: {well} failed in {failure.stage}: {failure.reason}"
        details = {"well": well, "stage": failure.stage, "reason": failure.reason}
        _emit(WELL_FAILED, f"lithoflow.well.{project}.{well}", well, text, details)
    published = overview(prepared.context)
    ran = Counter(stage.well for stage in run.stages if stage.status == "ran")
    wells = sorted(published.wells, key=lambda well: (well.status == "current", not ran[well.name]))
    summary = [
        {"Well": w.name, "Status": w.status, "Net (m)": _metres(w.net), "Pay (m)": _metres(w.pay)}
        | {"Stages run": ran[w.name], "Warnings": w.warnings}
        for w in wells
    ]
    warnings = [
        {"Level": "error", "Wells": r.well or FIELD, "Text": f"{r.stage}: {r.reason}"}
        for r in run.failed
    ] + [
        {"Level": level, "Wells": ", ".join(names)[:_MOST_CHARACTERS], "Text": text}
        for level in ("warning", "skipped")
        for text, names in published.messages.get(level, {}).items()
    ]
    _table(f"{project}-summary", summary, "Net and pay of each well, in measured thickness.")
    _table(f"{project}-warnings", warnings, "Failures, warnings and skipped stages.")


@contextmanager
def failure_announced(project: str) -> Iterator[None]:
    """Emit an event if a run fails as a whole, as it does on a wrong project file."""
    try:
        yield
    except Exception as error:
        text = f"The run of {project} failed: {describe(error)}"
        _emit(RUN_FAILED, f"lithoflow.project.{digest_of(project)}", project, text, {})
        raise


def install_automations(webhook: str | None = None) -> dict[str, Any]:
    """Have the server post failures to a webhook, by default that in LITHOFLOW_WEBHOOK.

    ``prefect.yaml`` runs this as a step. Without a webhook it does nothing.
    """
    from prefect.blocks.notifications import CustomWebhookNotificationBlock
    from prefect.client.orchestration import get_client

    if not (webhook := webhook or os.environ.get(WEBHOOK_VARIABLE)):
        return {}
    check_webhook(webhook)
    # The address of a chat's webhook is a credential, so it is kept among the block's secrets.
    block: Any = CustomWebhookNotificationBlock.model_validate(
        {"name": FLOW, "url": "{{url}}", "secrets": {"url": webhook}}
        | {"json_data": {"title": "{{subject}}", "text": "{{body}}"}}
    )
    identifier = block.save("lithoflow-failures", overwrite=True, _sync=True)
    with get_client(sync_client=True) as client:
        for automation in _automations(identifier):
            for earlier in client.read_automations_by_name(automation.name):
                client.delete_automation(earlier.id)
            client.create_automation(automation)
    return {}


def check_webhook(webhook: str) -> None:
    """Refuse what is not a web address, without repeating it."""
    if not re.match(r"https?://[^/\s]", webhook):
        raise ProjectError(f"{WEBHOOK_VARIABLE} must be an http:// or https:// address.")


def _automations(block: Any) -> Iterator[Any]:
    from prefect.events.schemas.automations import AutomationCore

    own_flows = {"prefect.resource.role": "flow", "prefect.resource.name": FLOW}
    for name, trigger, body in (
        (
            "lithoflow: a well or a run failed",
            {"expect": [WELL_FAILED, RUN_FAILED]},
            "{{ event.payload.text }}",
        ),
        (
            "lithoflow: a run crashed",
            {"expect": ["prefect.flow-run.Crashed"], "match_related": own_flows},
            "The run {{ flow_run.name }} crashed. The next one goes on from where it stopped.",
        ),
    ):
        each = {"type": "event", "for_each": ["prefect.resource.id"], "within": timedelta(0)}
        action = {"type": "send-notification", "block_document_id": block}
        yield AutomationCore.model_validate(
            {
                "name": name,
                "trigger": {**trigger, **each},
                "actions": [{**action, "subject": name, "body": body}],
            }
        )


def _emit(event: str, identifier: str, name: str, text: str, details: dict[str, str]) -> None:
    resource = {"prefect.resource.id": identifier, "prefect.resource.name": name}
    emit_event(event, resource, payload={"text": text, **details})


def _table(key: str, rows: list[Any], description: str) -> None:
    if len(rows) > _MOST_ROWS:
        description += f" The first {_MOST_ROWS:,} of {len(rows):,} rows."
    create_table_artifact(rows[:_MOST_ROWS], key, description)


def _metres(length: float | None) -> float | None:
    return None if length is None else round(length, 2)
