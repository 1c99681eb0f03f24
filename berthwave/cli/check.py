"""`berthwave check`: all that can be known without running."""

import typer

from berthwave.cli.output import JsonFlag, print_facts, print_json, printable, say
from berthwave.cli.run import OnlyOption, StudyArgument


def check(study: StudyArgument, only: OnlyOption = None, json: JsonFlag = False) -> None:
    """Find a study's errors, warnings and sizes, and judge its wave runs."""
    from cluster.checking import check_study

    checks = []
    for checked in check_study(study, only or ()):
        checks.append(checked)
        if not json:
            print(printable(f"{checked.name}: {'error' if checked.error else 'ok'}"), flush=True)
            print_facts(checked.sizes, indent=2)
        if checked.error:
            say(f"{checked.name}: error: {checked.error}")
        for warning in checked.warnings:
            say(f"{checked.name}: warning: {warning}")
    errors = sum(bool(checked.error) for checked in checks)
    warned = sum(bool(checked.warnings) for checked in checks)
    say(f"{len(checks)} cases: {errors} with an error, {warned} with warnings.")
    if json:
        print_json({"cases": [vars(checked) for checked in checks]})
    raise typer.Exit(1 if errors else 0)
