"""Internal. The command line: a module a command, each importing its work lazily."""
