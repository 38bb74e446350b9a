"""The next 12 months: what following the plan would buy, if demand is as expected.

levels      each item's levels on each of those days
ordering    when it can be ordered, and how much
shelves     the days, one after another. Start here.
rows        what is stored of each item
months      the money, by calendar month
"""
