#include "dispatch.h"

#include "system.h"

#define FLOATS(each, ...) each(f32, WC_F32, __VA_ARGS__) each(f64, WC_F64, __VA_ARGS__)
#define INTEGERS(each, ...) each(i32, WC_I32, __VA_ARGS__) each(i64, WC_I64, __VA_ARGS__)
#define NUMBERS(...) FLOATS(__VA_ARGS__) INTEGERS(__VA_ARGS__)

#define JOINED(name, isa, type) wc_##name##_##isa##_##type
#define SYMBOL(name, isa, type) JOINED(name, isa, type)
#define DECLARE(type, index, name, parameters) void SYMBOL(name, ISA, type) parameters;
#define ENTER(type, index, name, parameters) [index] = SYMBOL(name, ISA, type),

#define ISA baseline
#define VECTOR_BYTES 16
#include "kernel_table.h"

#ifdef WC_X86_64
#define ISA avx2
#define VECTOR_BYTES 32
#include "kernel_table.h"

#define ISA avx512
#define VECTOR_BYTES 64
#include "kernel_table.h"
#endif

const wc_kernels *wc_kernels_for(wc_isa isa) {
#ifdef WC_EMULATE_AVX512 /* the self-test's 64-byte vectors, built from baseline instructions */
    if (isa == WC_AVX512)
        return &avx512;
#endif
    static const wc_kernels *const tables[WC_ISA_COUNT] = {
        &baseline,
#ifdef WC_X86_64
        &avx2,
        &avx512,
#endif
    };
    return (unsigned)isa <= (unsigned)wc_widest_isa() ? tables[isa] : NULL;
}

bool wc_isa_usable(wc_isa isa) {
    return wc_kernels_for(isa) != NULL;
}

const char *wc_isa_name(wc_isa isa) {
    static const char *const names[WC_ISA_COUNT] = {"baseline", "avx2", "avx512"};
    return names[isa];
}

const char *wc_compiler(void) {
#ifdef __clang__
    return "Clang " __clang_version__;
#else
    return "GCC " __VERSION__;
#endif
}
