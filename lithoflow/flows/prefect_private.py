"""Every use of a part of Prefect that is not public, for which its version is bounded.

The server's process loads this file too, so Prefect is imported only within the functions.
"""

from typing import Any

BACKGROUND_LOGGER = "prefect._internal"
"""Where the client's background threads log. It has console handlers of its own."""


def server_app(full: bool) -> Any:
    """The application that ``prefect server start`` runs.

    That command cannot be handed a free port's socket, nor leave out the UI and the scheduler.
    """
    from prefect.server.api.server import create_app

    return create_app(ephemeral=not full)


class Queues:
    """The events and logs that the client has yet to send. In public, only exit flushes them."""

    def __init__(self) -> None:
        from prefect.events.worker import EventsWorker
        from prefect.logging.handlers import APILogWorker

        self._kinds: list[Any] = [EventsWorker, APILogWorker]
        # A sender that is being flushed forgets its task, so these are noted first.
        senders = [sender for kind in self._kinds for sender in list(kind._instances.values())]
        self._tasks = [task for sender in senders if (task := sender._task)]

    def flush(self) -> None:
        """Send them all. This also retires the senders, which are bound to one server's address."""
        for kind in self._kinds:
            kind.drain_all()

    def discard(self) -> None:
        """Give them up. For a server that is gone, each would be tried for many seconds."""
        for task in self._tasks:
            task.get_loop().call_soon_threadsafe(task.cancel)
