"""A program that runs nested tasks under ``prefect_api``. Each argument names one run's ending."""

import sys
import time
from concurrent.futures import ThreadPoolExecutor

from lithoflow.flows.server import prefect_api

WELLS = 20


def run(ending):
    from prefect import flow, get_run_logger, task
    from prefect.cache_policies import NO_CACHE
    from prefect.states import Completed, Failed
    from prefect.task_runners import ThreadPoolTaskRunner
    from prefect.transactions import transaction

    @task(cache_policy=NO_CACHE, persist_result=False)
    def stage(outcome):
        return {"ran": 1, "cached": Completed(name="Cached"), "failed": Failed()}[outcome]

    @task(cache_policy=NO_CACHE, persist_result=False)
    def well():
        get_run_logger().warning("a doubt")
        # Without a committed transaction between them, a failed stage rolls back its whole well.
        with transaction() as barrier:
            barrier.commit()
            for outcome in ("ran", "cached", "failed"):
                stage(outcome, return_state=True)

    @flow(task_runner=ThreadPoolTaskRunner(max_workers=2))
    def field():
        for future in [well.submit() for _ in range(WELLS)]:
            future.result()
        if ending == "wait":
            print("waiting", flush=True)
            time.sleep(600)

    field()


def url_in_a_new_thread():
    from prefect.settings import get_current_settings

    with ThreadPoolExecutor() as pool:
        return pool.submit(lambda: get_current_settings().api.url).result()


if __name__ == "__main__":
    try:
        for ending in sys.argv[1:]:
            with prefect_api(say=lambda text: None) as api:
                assert url_in_a_new_thread() == api.url
                print(api.url, flush=True)
                run(ending)
            assert url_in_a_new_thread() is None
    except KeyboardInterrupt:
        sys.exit(130)
