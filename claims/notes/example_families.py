"""The families of example rules, each of which has a file of its own."""

from logic.moved import moved

__getattr__ = moved(
    {
        "claims.rules.properties": "premises",
        "claims.notes.separable_rules": (
            "separable strictly_increasing no_fixed_fee separable_rules a_fixed_fee_breaks_A2"
        ),
        "claims.notes.power_payments": (
            "power_times_share rises_with_own_bid powers_meet_A1 powers_meet_A5"
        ),
        "claims.notes.homogeneous_rules": "homogeneous homogeneous_rules",
    }
)
