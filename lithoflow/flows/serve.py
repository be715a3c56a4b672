"""``serve``: a project's deployments, and a process that runs them until it is stopped."""

import asyncio
import re
import signal
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime, timedelta
from typing import Any

from lithoflow.errors import ProjectError
from lithoflow.flows.server import prefect_api, without_credentials
from lithoflow.project.jobs import PreparedProject
from lithoflow.runner.executor import Executor

NIGHTLY = "0 2 * * *"
_SECONDS = {"": 1, "s": 1, "m": 60, "min": 60, "h": 3600, "d": 86400}
_SHORTEST_SECONDS = 5


def serve(
    prepared: PreparedProject,
    executor: Executor,
    cron: str | None,
    interval: str | None,
    port: int | None,
    say: Callable[[str], None],
) -> None:
    """Serve until Ctrl-C or SIGTERM. The schedule is paused on the way out."""
    timing, when = _timing(cron, interval)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt), prefect_api(say, standing=True, port=port) as api:
        from prefect.runner import Runner
        from prefect.settings import get_current_settings

        from lithoflow.flows import monitoring, notifications

        monitoring.install_automations()
        runner = Runner(name=notifications.FLOW)
        scheduled, on_demand = _deployments(prepared, executor, timing)
        for deployment in (scheduled, on_demand):
            runner.add_deployment(deployment)
        say(f"Serving {prepared.name}: it runs {when}.")
        say(f"Prefect's UI: {without_credentials(get_current_settings().ui_url or api.url)}")
        say(f"To reprocess: prefect deployment run {notifications.FLOW}/{on_demand.name}")
        say("Press Ctrl-C to stop.")
        asyncio.run(runner.start())


def _timing(cron: str | None, interval: str | None) -> tuple[dict[str, Any], str]:
    """A schedule's keywords, and the same in words."""
    from cronsim import CronSim, CronSimError
    from tzlocal import get_localzone_name

    if cron and interval:
        raise ProjectError("give --cron or --interval, not both.")
    if interval:
        match = re.fullmatch(r"(\d{1,9}(?:\.\d+)?) *(s|m|min|h|d|)", interval.strip())
        if not match or (seconds := float(match[1]) * _SECONDS[match[2]]) < _SHORTEST_SECONDS:
            raise ProjectError(
                f"--interval takes a time of {_SHORTEST_SECONDS} s or more, such as 90, 15m or 6h."
            )
        return {"interval": timedelta(seconds=seconds)}, f"every {seconds:g} s"
    cron, zone = cron or NIGHTLY, get_localzone_name() or "UTC"
    try:
        first = next(CronSim(cron, datetime.now()))
    except (CronSimError, StopIteration) as error:
        raise ProjectError(f"--cron takes five fields, such as '{NIGHTLY}'. {error}.") from None
    return {"cron": cron, "timezone": zone}, f"on '{cron}' ({zone}), next at {first:%Y-%m-%d %H:%M}"


def _deployments(
    prepared: PreparedProject, executor: Executor, timing: dict[str, Any]
) -> tuple[Any, Any]:
    """The same two as in ``prefect.yaml``."""
    from prefect.client.schemas.objects import ConcurrencyLimitConfig, ConcurrencyLimitStrategy
    from prefect.schedules import Schedule
    from prefect.types.entrypoint import EntrypointType

    from lithoflow.flows.deployments import evaluate_field
    from lithoflow.flows.notifications import handle

    def deployment(name: str, collision: ConcurrencyLimitStrategy, **options: Any) -> Any:
        return evaluate_field.to_deployment(
            f"{handle(prepared.name, prepared.path)}-{name}",
            parameters={
                "project": prepared.path,
                "workers": executor.workers,
                "dask": executor.dask,
            },
            concurrency_limit=ConcurrencyLimitConfig(limit=1, collision_strategy=collision),
            entrypoint_type=EntrypointType.MODULE_PATH,
            paused=False,
            **options,
        )

    return (
        deployment("scheduled", ConcurrencyLimitStrategy.CANCEL_NEW, schedule=Schedule(**timing)),
        deployment("reprocess", ConcurrencyLimitStrategy.ENQUEUE),
    )
