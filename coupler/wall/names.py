"""Names of methods and limits of seas, apart from the numerics to keep the schema light."""

METHODS = (
    "spectral_lwt",
    "new_wave",
    "lwt",
    "lwt_quadratic",
    "sainflou_taw",
    "sainflou_cem",
    "miche_rundgren",
    "goda",
    "goda_takahashi",
    "caisson_linear",
    "second_order_group",
)
GROUP = "second_order_group"
# The methods that also say what a trough does.
TROUGH_METHODS = ("lwt", "sainflou_cem", "miche_rundgren", GROUP)

PERIODS = ("tp", "t13", "tm10", "1.1tm")

# What a sea can be, from a model basin to a seiche. Beyond these a value is a slip or a gap.
HIGHEST_WAVE = 50.0  # m
PERIOD_RANGE = (0.1, 3600.0)  # s
GAMMA_RANGE = (1.0, 50.0)
