"""The ERS market arithmetic: pure functions on frozen values, in exact numbers."""
