/* What the compiler is building for. The builds read WC_X86_64 here too, to choose the kernels. */
#ifndef WC_TARGET_H
#define WC_TARGET_H

#include <stdint.h>

#ifdef __x86_64__
#define WC_X86_64 1
#endif

#if !defined(__GNUC__) && !defined(__clang__)
#error "the kernels need the vector types of GCC or Clang"
#elif defined(_WIN32) && !defined(__clang__)
#error "GCC can misalign the AVX vectors that it spills on Windows; use Clang, or PyPI's ziglang"
#elif defined(__i386__) && !defined(__SSE2_MATH__)
#error "the x87 unit rounds otherwise than vectors do; set CFLAGS='-msse2 -mfpmath=sse'"
#endif

/* One of two values, by the bits of an address. */
#define WC_BY_ADDRESS(narrow, wide) (PTRDIFF_MAX > INT32_MAX ? (wide) : (narrow))

#endif
