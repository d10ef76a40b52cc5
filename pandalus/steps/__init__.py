"""The steps. Each module reads a project, calls a library and returns an ``Outcome``.

A step module has three functions:

``applies(project)``
    Whether the project has inputs for it, so that ``run`` and ``check`` take it up.
``check(project)``
    Raises ``InputError`` with every problem that can be found quickly. The results of
    earlier steps may not exist yet.
``run(project, **options)``
    Returns the outcome. It writes and prints nothing.
"""
