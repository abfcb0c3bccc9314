"""Rulesets and verdicts. No electromagnetics."""
