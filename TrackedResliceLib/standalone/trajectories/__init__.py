"""The review page: every electrode or screw in two inline views, and a cross-section at each contact."""

from .report import writePage

__all__ = ["writePage"]
