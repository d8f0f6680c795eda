"""Runs unitcheck on real packages. docs/ecosystem.md describes the method."""
