"""What the driver and its workers agree on."""

LOOPBACK = "127.0.0.1"

# Dask caps only some of these, and only for workers that a nanny starts.
ONE_THREAD = dict.fromkeys(
    (
        "OMP_NUM_THREADS",
        "OPENBLAS_NUM_THREADS",
        "MKL_NUM_THREADS",
        "BLIS_NUM_THREADS",
        "VECLIB_MAXIMUM_THREADS",
        "NUMEXPR_NUM_THREADS",
        "NUMBA_NUM_THREADS",
    ),
    "1",
)

# By default each Dask process samples its own stack and clock many times a second.
LIGHT_MONITORING: dict[str, object] = {
    "distributed.worker.profile.enabled": False,
    "distributed.admin.tick.interval": "500ms",
    "distributed.admin.system-monitor.interval": "2s",
    "distributed.admin.system-monitor.gil.enabled": False,
}

# By default each connection keeps its last thousand messages, and with them the inputs of as many tasks.
NO_MESSAGE_LOG: dict[str, object] = {"distributed.admin.low-level-log-length": 0}
