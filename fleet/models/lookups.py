"""`field__any=values`: `__in` for a whole file's values, which travel as one array and not as a parameter each."""

from typing import Any

from django.db import models


@models.CharField.register_lookup
class AnyOf(models.Lookup[Any]):
    lookup_name = "any"
    prepare_rhs = False

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        column, parameters = self.process_lhs(compiler, connection)
        # A blank never matches. Saying so lets PostgreSQL use the index of card numbers, which leaves blanks out.
        sql = f"({column} <> '' AND {column} IN (SELECT unnest(%s::text[])))"
        return sql, [*parameters, *parameters, list(self.rhs)]
