"""Rulesets, verdicts, and the results that reports show. No electromagnetics."""
