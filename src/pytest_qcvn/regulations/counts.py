"""A limit on how many entries a list in a declaration may hold."""

from __future__ import annotations

from pydantic import BeforeValidator


def no_more_than(most: int, what: str) -> BeforeValidator:
    """Refuses a longer list before its entries are read. Put it last in `Annotated`, so that it runs first."""

    def check(given: object) -> object:
        if isinstance(given, list | tuple) and len(given) > most:
            raise ValueError(f"lists {len(given)} {what}, and a declaration takes {most}: split it into several")
        return given

    return BeforeValidator(check)
