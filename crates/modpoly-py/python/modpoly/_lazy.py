"""Attributes that are computed when they are first read."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from functools import cached_property as lazy
else:

    class lazy:
        """Before Python 3.12 ``cached_property`` holds a lock, which a ``fork`` would copy shut."""

        def __init__(self, compute: object) -> None:
            self.compute, self.__doc__ = compute, compute.__doc__

        def __get__(self, instance: object, owner: object = None) -> object:
            if instance is None:
                return self
            return vars(instance).setdefault(self.compute.__name__, self.compute(instance))


__all__ = ["lazy"]
