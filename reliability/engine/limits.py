"""The sizes past which the engine refuses a model."""

MAX_FILE_BYTES = 1_000_000
MAX_EXPRESSION_LENGTH = 20_000
MAX_EXPRESSION_DEPTH = 50
MAX_VARIABLES = 200
MAX_CORRELATED_VARIABLES = 50
MAX_CONSTANTS = 500
MAX_MEASUREMENTS = 100
MAX_LIMIT_STATES = 20
MAX_SAMPLES = 100_000_000
MAX_SAMPLES_PER_LEVEL = 200_000
MAX_NUMBERS_PER_LEVEL = 12_000_000
"""Samples times variables, in subset simulation."""
MAX_ITERATIONS = 10_000

NUMBERS_PER_BLOCK = 250_000
"""Points are evaluated in blocks of about this many coordinates, which bounds memory and stays in cache."""
