"""Records of waves and loads at a wall, and second-order groups: name -> (units, long name)."""

_GROUP = {
    "group_event": ("1", "what the group is centred on: the highest crest or the deepest trough"),
    "group_term": ("1", "term of the second-order pressure"),
    "group_time": ("s", "time from the crest or trough"),
    "group_z": ("m", "level above still water"),
    "group_elevation": ("m", "elevation of the group at the wall, to second order"),
    "group_elevation_linear": ("m", "linear elevation of the group at the wall"),
    "group_elevation_focus": ("m", "elevation at the place of the crest, to second order"),
    "group_force": ("N/m", "force of the group, landward, to second order"),
    "group_moment": ("N m/m", "moment of the group about the base, to second order"),
    "group_pressure": ("Pa", "wave pressure of the group on the wall, to second order"),
    "group_pressure_linear": ("Pa", "linear wave pressure of the group on the wall"),
    "group_pressure_term": ("Pa", "second-order pressure by term, alike for crest and trough"),
}

_RECORD = {
    "time": ("s", "time"),
    "sense": ("1", "direction of a peak: landward (crest) or seaward (trough)"),
    "record_z": ("m", "level above still water"),
    "record_frequency": ("Hz", "frequency"),
    "elevation_record": ("m", "recorded elevation at the wall"),
    "force_record": ("N/m", "recorded wave force, landward"),
    "moment_record": ("N m/m", "recorded moment about the base"),
    "pressure_record": ("Pa", "recorded wave pressure"),
    "record_hm0": ("m", "4 sigma of the elevation at the wall"),
    "record_h13": ("m", "mean of the highest third of the wave heights at the wall"),
    "record_t13": ("s", "mean period of the highest third of the waves at the wall"),
    "record_hmax": ("m", "largest wave height at the wall"),
    "record_setup": ("m", "mean elevation at the wall"),
    "record_setup_theory": ("m", "mean elevation at the wall by second-order theory"),
    "record_height": ("m", "wave height at the wall that this share of the waves reach"),
    "record_wave_height": ("m", "zero-crossing wave heights at the wall"),
    "record_wave_exceedance": ("1", "share of the waves that reach this height"),
    "record_height_rayleigh_deviation": ("1", "H / H1/3 over Rayleigh's ratio, less 1"),
    "record_force_mean": ("N/m", "mean recorded force"),
    "record_force_m0": ("N/m", "2 sigma of the recorded force"),
    "record_force_13": ("N/m", "mean of the largest third of the force peaks"),
    "record_force_extreme": ("N/m", "largest recorded force"),
    "record_moment_13": ("N m/m", "mean of the largest third of the moment peaks"),
    "record_moment_extreme": ("N m/m", "largest recorded moment"),
    "record_force": ("N/m", "recorded force peak that this share of the peaks reach"),
    "record_moment": ("N m/m", "recorded moment peak that this share of the peaks reach"),
    "record_rayleigh_deviation": ("1", "ΔRay: F / F1/3 over Rayleigh's ratio, less 1"),
    "record_peak_force": ("N/m", "zero-crossing force peaks"),
    "record_peak_exceedance": ("1", "share of the peaks that reach this one"),
    "record_peak_rayleigh": ("N/m", "Rayleigh's peak at the same exceedance, from F1/3"),
    "record_pressure_13": ("Pa", "mean pressure at the largest third of the force peaks"),
    "record_pressure_extreme": ("Pa", "pressure at the largest recorded force"),
    "record_pressure_m0": ("Pa", "2 sigma of the recorded pressure"),
    "record_wave_spectrum": ("m2/Hz", "variance density of the elevation at the wall"),
    "record_force_spectrum": ("(N/m)2/Hz", "variance density of the recorded force"),
    "record_response": ("N/m2", "recorded force for each metre of incident amplitude"),
    "record_response_theory": ("N/m2", "the same by spectral linear wave theory"),
    "record_pressure_response": ("Pa/m", "recorded pressure for each metre of incident amplitude"),
    "record_pressure_response_theory": ("Pa/m", "the same by linear theory, below still water"),
    "record_coherence": ("1", "squared coherence of the force with the elevation at the wall"),
}

_REFLECTION = {
    "gauge_distance": ("m", "distance of a gauge from the wall"),
    "gauge_hm0": ("m", "4 sigma of the elevation at a gauge"),
    "gauge_setup": ("m", "mean elevation at a gauge"),
    "gauge_frequency": ("Hz", "frequency"),
    "incident_spectrum": ("m2/Hz", "variance density of the incident waves, from the gauges"),
    "reflected_spectrum": ("m2/Hz", "variance density of the reflected waves, from the gauges"),
    "reflection_spectrum": ("1", "reflection coefficient of each frequency"),
    "incident_hm0": ("m", "Hm0 of the incident waves, over the resolved frequencies"),
    "reflected_hm0": ("m", "Hm0 of the reflected waves, over the resolved frequencies"),
    "reflection_coefficient": ("1", "reflected over incident Hm0"),
}

TABLE: dict[str, tuple[str, str]] = _GROUP | _RECORD | _REFLECTION

# NaN in these says that the record cannot tell: it has too few waves, or no energy there.
WITH_GAPS = frozenset(
    {
        "record_height",
        "record_height_rayleigh_deviation",
        "record_force",
        "record_moment",
        "record_rayleigh_deviation",
        "record_response",
        "record_pressure_response",
        "record_pressure_response_theory",
        "incident_spectrum",
        "reflected_spectrum",
        "reflection_spectrum",
    }
)
