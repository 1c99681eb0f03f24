"""Workers in the jobs of SLURM or PBS, through dask-jobqueue."""

import logging
import shutil
import time
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

import dask
from distributed import Status

from cluster.workers.local import LOOPBACK, MALLOC
from cluster.workers.settings import ClusterSettings
from coupler.errors import InputError

_SUBMIT = {"slurm": "sbatch", "pbs": "qsub"}
# Long enough for a job to restart a worker process of its own accord.
_GONE_SECONDS = 30.0


def queue_cluster(settings: ClusterSettings, logs: str | None) -> Any:
    """A scheduler for the queue, with no job submitted yet. Jobs write their logs to `logs`."""
    try:
        import dask_jobqueue
    except ImportError:
        raise InputError(
            f'[cluster] kind = "{settings.kind}" needs: pip install dask-jobqueue'
        ) from None
    build = dask_jobqueue.SLURMCluster if settings.kind == "slurm" else dask_jobqueue.PBSCluster
    own = dask.config.get(f"jobqueue.{settings.kind}")
    prologue = [f"export {name}={value}" for name, value in MALLOC.items()]
    prologue += own.get("job-script-prologue") or own.get("env-extra") or []
    try:
        return build(
            job_name="berthwave",
            cores=settings.cores,
            processes=settings.cores,
            memory=settings.memory,
            walltime=settings.walltime,
            queue=settings.queue,
            account=settings.account,
            interface=settings.interface,
            log_directory=logs,
            job_script_prologue=prologue,
            scheduler_options={"dashboard_address": f"{LOOPBACK}:0"},
            silence_logs=logging.CRITICAL,
        )
    except (RuntimeError, ValueError) as error:
        raise InputError(
            f"[cluster]: cannot start the scheduler ({error}). Check `interface` and Dask's "
            "jobqueue.yaml."
        ) from error


@dataclass
class Jobs:
    """Keeps the wanted number of jobs in the queue, as time limits and failures end them."""

    cluster: Any
    settings: ClusterSettings
    last_seen: dict[str, float] = field(default_factory=dict)

    def submit(self) -> None:
        """Submit the jobs that are missing, and pass on the queue's refusal."""
        command = _SUBMIT[self.settings.kind]
        if not shutil.which(command):
            raise InputError(
                f'[cluster] kind = "{self.settings.kind}", but there is no `{command}` here. Run '
                "on the cluster's login node, or pass --workers to use this machine."
            )
        try:
            self.cluster.sync(self._scale)
        except RuntimeError as error:
            for job in self.cluster.workers.values():
                if job.job_id is None:
                    job.status = Status.failed  # Or else Dask refuses to close the cluster.
            reason = str(error).rpartition("stderr:")[2].strip()
            raise InputError(
                f"[cluster]: the queue refused the job ({reason}). Check `queue`, `account`, "
                "`cores`, `memory` and `walltime`."
            ) from error

    def replace_ended(self, worker_names: Collection[str]) -> None:
        """Submit a new job for each one whose workers have come and gone."""
        now = time.monotonic()
        for job in list(self.cluster.worker_spec):
            if any(name == job or name.startswith(f"{job}-") for name in worker_names):
                self.last_seen[job] = now
        ended = [job for job, seen in self.last_seen.items() if now - seen > _GONE_SECONDS]
        for job in ended:
            del self.last_seen[job]
            self.cluster.worker_spec.pop(job, None)
        if ended:
            try:
                self.submit()
            finally:
                # A job that the queue refused is tried again like one that has ended.
                accepted = {name for name, job in self.cluster.workers.items() if job.job_id}
                self.last_seen |= dict.fromkeys(self.cluster.worker_spec.keys() - accepted, now)

    async def _scale(self) -> None:
        cluster = self.cluster
        # A new job may take an ended one's name, so that one is closed first.
        await cluster
        while len(cluster.worker_spec) < self.settings.jobs:
            cluster.worker_spec.update(cluster.new_worker_spec())
        # `scale` would submit in the background, where a refusal is only logged.
        await cluster
