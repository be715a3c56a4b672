"""``run`` and ``plan``; the Prefect flows, their server, deployments, notifications and Dask."""
