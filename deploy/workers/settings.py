"""What the driver and its workers agree on."""

LOOPBACK = "127.0.0.1"
TASK_OUTLASTED_JOB = "moorcast: the walltime ended before this worker's first task did"

# By default each Dask process samples its own stack and clock many times a second.
LIGHT_MONITORING: dict[str, object] = {
    "distributed.worker.profile.enabled": False,
    "distributed.admin.tick.interval": "500ms",
    "distributed.admin.system-monitor.interval": "2s",
    "distributed.admin.system-monitor.gil.enabled": False,
}

# By default each connection keeps its last thousand messages, and with them the inputs of as many tasks.
NO_MESSAGE_LOG: dict[str, object] = {"distributed.admin.low-level-log-length": 0}
