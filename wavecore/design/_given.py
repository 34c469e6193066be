"""For designs that start from another bank, which may be given by its name."""

from ..banks import FilterBank
from ..banks.given import WaveletLike, as_bank


def finite_filters(bank: WaveletLike) -> FilterBank:
    """The four finite filters that `bank` must have."""
    given = as_bank(bank)
    filters: FilterBank | None = given._filters
    if filters is None:
        raise TypeError(
            "bank must be a FilterBank, a LiftingScheme, the name of either, or an object whose "
            f"filter_bank holds four filters, got {given!r}"
        )
    return filters
