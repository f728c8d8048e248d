"""What an inspection says about the damage of a deck model's members."""

from core.assumption import Assumption

GROUP = "Deck systems"

DAMAGE_BY_STATE = Assumption(
    "system.damage_by_state",
    "Chance that a member is damaged, by the condition state of its element",
    {"1": 0.0, "2": 0.0, "3": 1.0, "4": 1.0},
    GROUP,
    source="Judgement: the poor and severe states count as damaged.",
    maximum=1.0,
    ascending=True,
)
DAMAGE_BY_RATING = Assumption(
    "system.damage_by_rating",
    "Chance that a member is damaged, by the rating of its component",
    {"9": 0.0, "8": 0.0, "7": 0.0, "6": 0.02, "5": 0.08, "4": 0.25, "3": 0.5, "2": 0.75, "1": 1.0, "0": 1.0},
    GROUP,
    source="Judgement: a rating describes a whole component, of which only some members are damaged.",
    maximum=1.0,
    ascending=True,
)
