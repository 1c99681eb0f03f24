"""`berthwave report`: the HTML report of an output folder."""

from berthwave.cli.output import JsonFlag, print_json, say
from berthwave.cli.status import OutArgument


def report(out: OutArgument, json: JsonFlag = False) -> None:
    """Write report.html from the results that are there."""
    from berthwave.report.page import write_report
    from cluster.output.folder import REPORT, output_folder, reaching
    from cluster.output.summary import refuse_foreign_summary

    folder = output_folder(out)
    with reaching(folder, "read the output folder"):
        refuse_foreign_summary(folder)
    write_report(folder)
    say(f"Report: {folder.address(REPORT)}")
    if json:
        print_json({"report": folder.address(REPORT)})
