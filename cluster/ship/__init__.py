"""A ship case: settings, tasks and stored variables."""
