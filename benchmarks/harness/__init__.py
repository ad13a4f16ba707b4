"""Times isoproof and its peers as whole processes. benchmarks/run.py is the command."""
