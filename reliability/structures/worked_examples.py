"""Two members with the values a form asks for, used by the demo, the verification and the benchmark."""

# One metre of the transversely prestressed slab of Küttenbaum et al. (2025, tables 2 and 3). The permanent
# actions are the sums of the paper's means. The traffic actions are the characteristic values behind its
# 50-year means. The paper gives no prestress; 900 MPa is assumed, and has no effect while the tendons yield.
SLAB = {
    "h": 450.0,
    "b": 1000.0,
    "hf": 450.0,
    "bw": 1000.0,
    "As": 393.0,
    "ds": 413.0,
    "Ap": 1060.0,
    "dp": 245.0,
    "fc": 30.0,
    "fy": 420.0,
    "fp": 1420.0,
    "sigma_p": 900.0,
    "M_G": 52.0,
    "N_G": -57.0,
    "M_Q": 90.7,
    "N_Q": 81.0,
}
SLAB_COVS = {"As": 0.05, "Ap": 0.05, "dp": 0.01 / 0.245}

# The 30 m girder of Poeta et al. (2024). The span, the slab's thickness, the tendons' area and force, and the
# strengths behind table 1's design values are the paper's. Its section, bars, tendon profile and loads are in
# figures, so every other value is assumed.
GIRDER = {
    "L": 30.0,
    "h": 1830.0,
    "b": 2400.0,
    "hf": 230.0,
    "bw": 180.0,
    "bb": 600.0,
    "hb": 250.0,
    "As": 1200.0,
    "ds": 1780.0,
    "Ap": 7392.0,
    "dp": 1650.0,
    "dp_end": 800.0,
    "P": 7331.0,
    "fc": 38.3,
    "fy": 351.4,
    "fp": 1696.0,
    "Asw": 628.0,
    "delta": 90.0,
    "g": 40.0,
    "q": 25.0,
    "Q": 550.0,
}
GIRDER_COVS = {"fc": 0.10, "fy": 0.025, "fp": 0.025, "Ap": 0.02, "P": 0.08}
