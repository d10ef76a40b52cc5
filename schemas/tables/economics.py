"""Contracts of the tables that only economics reads."""

from schemas.tables.contracts import Column, Contract

COUNT_GROUPS = Contract(
    "count_groups",
    "The market's size grades, named by count (animals per kg), with their prices.",
    (
        Column("count_group", "text", "The grade's name, such as 70-90.", True, False),
        Column("price_per_kg", "number", "Price per kg of live weight.", True, False, minimum=0),
        Column(
            "discard_fraction",
            "number",
            "The part of the grade's catch that is discarded; 0 if the column is absent.",
            may_be_empty=False,
            minimum=0,
            maximum=1,
        ),
        Column(
            "min_count_per_kg",
            "number",
            "The grade's lowest count, for a key made from growth; "
            "if the column is absent, the number that begins its name.",
            may_be_empty=False,
            minimum=0,
        ),
        Column(
            "observed_catch_t",
            "number",
            "One year's catch, discards included, to which year-class strengths are fitted.",
            may_be_empty=False,
            minimum=0,
        ),
        Column(
            "observed_landings_t",
            "number",
            "One year's landings, in place of observed_catch_t.",
            may_be_empty=False,
            minimum=0,
        ),
    ),
    key=("count_group",),
)

COUNT_KEY = Contract(
    "count_key",
    "How each age's catch divides among the grades: a column for each count group, "
    "and rows that add up to 1.",
    (Column("age", "integer", "Age in years.", True, False, minimum=0),),
    key=("age",),
    other_columns="number",
)

LENGTH_AT_AGE = Contract(
    "length_at_age",
    "Lengths at age, of single animals or as means, to which growth is fitted.",
    (
        Column("age", "number", "Age in years.", True, False, minimum=0),
        Column("length_mm", "number", "Length at that age.", True, False, above=0),
    ),
)

CONTRACTS: tuple[Contract, ...] = (COUNT_GROUPS, COUNT_KEY, LENGTH_AT_AGE)
