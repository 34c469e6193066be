"""For designs that start from another bank, which may be given by its name."""

from typing import TYPE_CHECKING

from ..banks import FilterBank, LiftingScheme

if TYPE_CHECKING:
    from ..catalog import WaveletLike


def two_channel_bank(bank: "WaveletLike") -> FilterBank | LiftingScheme:
    """`bank`, which must have four finite filters."""
    from ..catalog import as_bank  # not at the top, because the catalog imports this package

    given = as_bank(bank)
    if not isinstance(given, FilterBank | LiftingScheme):
        raise TypeError(
            "bank must be a FilterBank, a LiftingScheme, the name of either, or an object whose "
            f"filter_bank holds four filters, got {given!r}"
        )
    return given
