"""Ramp statistics and build-out scenarios, as pure functions. See docs/ramps.md."""
