"""Active-learning kriging with subset simulation on the surrogate (Galvão et al. 2022, section 3)."""

from reliability.engine.kriging.method import kriging

__all__ = ["kriging"]
