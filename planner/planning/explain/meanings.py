"""What each figure of an explanation is, for a reader who meets it for the first time."""

UP = "up() rounds up to a whole unit, or to the setting rounding if you have changed that."

MEANINGS = {
    "std_daily_demand": "How far one day's sales usually lie from the mean.",
    "std_lead_time_days": "How far one delivery's time usually lies from the mean.",
    "review_days": "The days between two chances to order. With 0, you can order on any day.",
    "protection_days": (
        "If you do not order now, stock must last this long: until the next chance to order, "
        "and then until that order arrives."
    ),
    "expected_daily_demand": "What is expected to sell in a day, on average over the next P days.",
    "lead_time_demand": "What is expected to sell in the next P days.",
    "safety_factor": (
        "How many deviations of safety the service level takes. A spreadsheet gives it as "
        "NORM.S.INV(service level)."
    ),
    "model_level": (
        "This comes from the forecast's whole range of outcomes, so no sum gives it. "
        "The levels below follow from it."
    ),
    "raw_safety_stock": (
        "What is kept beyond the expected demand, in case more sells or the order is late. "
        "Raw means not yet rounded."
    ),
    "floor": "The least safety stock that your settings allow.",
    "safety_stock": f"The same, rounded and never below 0. {UP}",
    "reorder_point": "It is time to order when the inventory position is at this or below.",
    "batch": "The usual size of one order.",
    "order_up_to": "An order brings the inventory position back to this.",
    "annual_carrying_cost": "What keeping the safety stock costs in a year.",
    "promised": (
        "Customer orders that the forecast does not cover, and that a later order would be too "
        "late for. They are added to the reorder point."
    ),
    "surplus_days": "For how long a unit too many would lie in stock.",
    "downstream_position": (
        "What the locations that it supplies have above their own reorder points. One that is "
        "below its point counts against it, so the order here comes sooner. None counts for more "
        "than it sells in this item's P days, so that a full shop cannot hide an empty one."
    ),
    "kits_that_count": (
        "A kit in stock serves only that kit's customers. So these are the units in the kits "
        "that will sell before the loose stock runs out, or within the reorder point if that is "
        "more. They are found day by day."
    ),
    "linked_position": "The stock and open orders that it has under other SKUs.",
    "inventory_position": "All that can serve new demand, on the shelf or on its way.",
    "days_of_cover": "How long the stock on the shelf lasts, if nothing arrives.",
    "short": "What brings the inventory position back to the order-up-to level.",
    "most_to_order": "down() rounds down, so that nothing is ordered that would not sell.",
    "may_keep": "Stock beyond this is excess.",
}

ABC_CLASSES = {
    "A": "A is for the items that sell most by value, and together make 80% of it.",
    "B": "B is for the items after class A, which make the next 15% of the value sold.",
    "C": "C is for the items that sell least by value, and together make the last 5% of it.",
}
XYZ_CLASSES = {
    "X": "X is steady: its weeks differ from their mean by at most half of it.",
    "Y": "Y is uneven: its weeks differ from their mean by more than half of it.",
    "Z": "Z is erratic: its weeks differ from their mean by more than the mean itself.",
}
