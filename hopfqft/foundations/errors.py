"""The errors that the library raises."""

from hopfqft.foundations.tracebacks import short_traceback


class HopfQFTError(Exception):
    """The base of every error that hopfqft raises.

    An error about a value is also a :class:`ValueError`, and one about a type a :class:`TypeError`.

    >>> try:
    ...     hq.load_theory("qed").graphs("psi psibr", loops=1)
    ... except hq.HopfQFTError as error:
    ...     print(error)
    Unknown field 'psibr'. Did you mean 'psibar'? Declared fields: psi, psibar, A.

    A notebook shows the message and your own lines. After ``%xmode Verbose`` it shows the whole traceback.
    """

    def _render_traceback_(self) -> list[str]:
        """IPython asks an exception for this, so its handling of all others stays as it is."""
        return short_traceback(self)


class InputError(HopfQFTError, ValueError):
    """An argument or a file has a value that cannot be used."""


class KindError(HopfQFTError, TypeError):
    """An argument is the wrong kind of thing."""


class MismatchError(InputError, KindError):
    """Two objects do not belong together, such as elements of different algebras."""


class OutOfRangeError(InputError, IndexError):
    """An index points past the end."""


class MissingPackageError(HopfQFTError, ImportError):
    """An optional package is needed, and is not installed."""


class LimitError(InputError):
    """A request is larger than its ``limit``. The message gives the limit and the way to raise it.

    >>> try:
    ...     hq.load_theory("phi4").graphs("phi phi", loops=4, limit=10)
    ... except hq.LimitError:
    ...     print("more than ten graphs")
    more than ten graphs
    """
