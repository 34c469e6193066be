"""Time wavecore beside its peers, in one process, and print the ratios as Markdown tables.

Usage: python bench/compare.py [SECTION ...]
"""

import argparse
import os

# The peers read these as they load.
for variable in ("RAYON_NUM_THREADS", "OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):
    os.environ[variable] = "1"


def main() -> None:
    from sections import (
        allpass,
        cliffs,
        continuous,
        denoising,
        drop_in,
        dual_tree,
        everyday,
        fir,
        first_use,
        from_c,
        held,
        lifting,
        mband,
        pytorch,
        quincunx,
        spectral,
        streams,
    )

    import wavecore as wc

    sections = {
        "quick": fir.quickly,
        "fir": fir.beside_peers,
        "first": first_use.beside_pywavelets,
        "held": held.beside_contiguous,
        "cliffs": cliffs.sweep,
        "growth": cliffs.growth,
        "threads": fir.threads,
        "memory": fir.memory,
        "lifting": lifting.beside_peers,
        "in-place": lifting.in_place,
        "modes": lifting.modes,
        "spectral": spectral.beside_fft,
        "mband": mband.beside_direct_filtering,
        "images": fir.images,
        "packets": everyday.best_basis,
        "quincunx": quincunx.beside_convolution,
        "allpass": allpass.beside_lfilter,
        "qxallpass": allpass.beside_fft,
        "dropin": drop_in.twelve_cases,
        "calls": drop_in.every_call,
        "dropin-cwt": drop_in.continuous_and_trees,
        "denoise": denoising.quality,
        "denoise-large": denoising.large,
        "starlet": everyday.starlet,
        "streams": streams.beside_whole_arrays,
        "cwt": continuous.beside_peers,
        "record": continuous.long_record,
        "dualtree": dual_tree.beside_one_tree,
        "from-c": from_c.beside_a_batch,
        "torch": pytorch.beside_peers,
    }
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument(
        "section",
        nargs="*",
        help=f"any of {', '.join(sections)}; default all but the first and last",
    )
    chosen = parser.parse_args().section or list(sections)[1:-1]
    if unknown := [name for name in chosen if name not in sections]:
        parser.error(f"no section {unknown[0]!r}; choose from {', '.join(sections)}")
    wc.show_config()
    for name in chosen:
        sections[name]()


if __name__ == "__main__":
    main()
