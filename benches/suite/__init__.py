"""Benchmarks that set clonefind beside jscpd. Run them with `python3 benches/run.py`."""
