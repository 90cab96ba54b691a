"""Times cramer beside other Python tools, at equal precision. Run it as `python -m rivals`."""
