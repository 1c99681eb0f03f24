"""The HTML report, and the same figures for Python.

Each figure is defined once, as a `chart.Chart`. `svg` puts it on the page and `figures` hands it
to matplotlib, whose import alone would take longer than the whole report does.
"""
