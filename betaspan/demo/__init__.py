"""The demo: a generated network with worked examples. None of it describes a real bridge."""
