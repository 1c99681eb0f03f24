"""A wall case: settings, tasks and stored variables."""
