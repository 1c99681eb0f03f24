"""The `[cluster]` table."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from cluster.settings import InputPath, Settings

# These go into a job script, so they may hold nothing that a shell would act on.
Word = Annotated[str, Field(pattern=r"^[A-Za-z0-9_][A-Za-z0-9_.,:@=-]{0,99}$")]
Count = Annotated[int, Field(strict=True, ge=1, le=10_000)]


class ClusterSettings(Settings):
    """Where the study runs, unless the command line or the caller says otherwise."""

    kind: Literal["local", "slurm", "pbs"] = Field(
        "local", description="This machine, or a job queue through dask-jobqueue."
    )
    jobs: Count = Field(1, description="Queue jobs to keep running.")
    cores: Count = Field(1, description="Cores of each job; each core gets a worker process.")
    memory: str = Field(
        "4 GB",
        pattern=r"^\d+(\.\d+)? ?[MGT]i?B$",
        description='Memory of each job, such as "16 GB".',
    )
    walltime: str = Field(
        "04:00:00",
        pattern=r"^(\d+-)?\d+:\d\d:\d\d$",
        description="Time limit of each job. A job that ends is replaced.",
    )
    queue: Word | None = Field(None, description="The queue or partition.")
    account: Word | None = Field(None, description="The account that is charged.")
    interface: Word | None = Field(
        None, description='Network interface between scheduler and workers, such as "ib0".'
    )
    tls_ca_file: InputPath | None = Field(
        None, description="Certificate authority of a `tls://` scheduler."
    )
    tls_cert: InputPath | None = Field(None, description="The client's TLS certificate.")
    tls_key: InputPath | None = Field(
        None, description="The client's TLS key, unless the certificate's file holds it."
    )

    @model_validator(mode="after")
    def _complete(self) -> Self:
        queue_keys = sorted(k for k in self.model_fields_set - {"kind"} if not k.startswith("tls"))
        if self.kind == "local" and queue_keys:
            raise ValueError(
                f'`{queue_keys[0]}` describes a job queue. Add kind = "slurm" or kind = "pbs"; '
                "on this machine, use --workers."
            )
        if (self.tls_ca_file is None) != (self.tls_cert is None):
            raise ValueError("TLS needs both `tls_ca_file` and `tls_cert`. Add the other.")
        return self
