"""One module a verb: a docstring, `EXAMPLE`, `add_arguments(parser)` and `run(args)`.

Every module is imported for `--help`, so each imports the core inside `run`.
"""
