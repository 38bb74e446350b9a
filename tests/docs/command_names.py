"""The commands and flags that `planner` has."""

from functools import cache

import typer

from planner.cli.main import app_for


@cache
def commands():
    """By how they are typed, such as "planner order send"."""
    found, waiting = {}, [("planner", typer.main.get_command(app_for([])))]
    for name, command in waiting:
        found[name] = command
        waiting += [(f"{name} {word}", it) for word, it in getattr(command, "commands", {}).items()]
    return found


def flags():
    parameters = [each for command in commands().values() for each in command.params]
    return {flag for each in parameters for flag in (*each.opts, *each.secondary_opts)}


def only_names_a_command(text):
    """As "`planner import` reads a file" does: nobody could run it without more words."""
    command = commands().get(text)
    if command is None:
        return False
    if hasattr(command, "commands"):
        return not command.invoke_without_command
    return any(parameter.required for parameter in command.params)
