/* The table of the instruction set ISA, whose vectors have VECTOR_BYTES. */
#define WC_KERNEL(name, source, types, parameters) types(DECLARE, name, parameters)
#include "kernels.def"
#undef WC_KERNEL

static const wc_kernels ISA = {
    .vector_bytes = VECTOR_BYTES,
#define WC_KERNEL(name, source, types, parameters) .name = {types(ENTER, name, parameters)},
#include "kernels.def"
#undef WC_KERNEL
};

#undef ISA
#undef VECTOR_BYTES
