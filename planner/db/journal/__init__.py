"""The record of every import and change, and the undoing of an import.

actors     whom a transaction is recorded under
entries    an import's entry, from its start to the end of its keeping
changes    the view of changed fields
clashes    what has touched an import's rows since
reverting  putting the old rows back
unused     the SKUs, locations and suppliers that an undone import made
"""
