"""`python -m berthwave`, for where the scripts folder is not on PATH."""

from berthwave.cli import main

if __name__ == "__main__":
    main()
