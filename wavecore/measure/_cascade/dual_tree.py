"""The complex functions of a dual tree, with a tree in each part."""

from ...banks import DualTreeBank
from .line import WaveletFunctions, sample


@sample.register
def _(
    bank: DualTreeBank, level: int | None, *, interpolating: bool = False, duals: bool = True
) -> WaveletFunctions:
    if interpolating:
        raise ValueError(f"interpolating=True needs a single tree, got {bank!r}; pass its .real")
    real, imag = (sample(tree, level, duals=duals) for tree in (bank.real, bank.imag))
    sides = [(real.phi, imag.phi), (real.psi, imag.psi)]
    if real.phi_dual is not None or imag.phi_dual is not None:
        sides += zip(real._duals(), imag._duals(), strict=True)
    return WaveletFunctions(real.t, *(part + 1j * other for part, other in sides))
