"""Failures that are not one case's fault."""


class RunStopped(RuntimeError):
    """The whole run cannot go on. Finished results are safe, and running again resumes."""


class TasksLost(RuntimeError):
    """The scheduler dropped a case's tasks, so the case has to start again."""
