"""Wave spectrum files and tables of sea states."""
