"""The program behind scripts/bench. workloads.py says what is measured."""
