# The C self-test, without Python: `make -C csrc check`. SANITIZE= turns the sanitizers off.
#
# On a processor without AVX-512 the 64-byte kernels are built from baseline instructions, which
# tests their logic but not their machine code. setup.py builds the library from the same lists.

MAKEFLAGS += --no-builtin-rules
KERNELS := fir-f32 fir-f64 mband-f32 mband-f64 forest-f32 forest-f64 \
           allpass-f32 allpass-f64 allpass_image-f32 allpass_image-f64 \
           stationary-f32 stationary-f64 shrink-f32 shrink-f64 turn-f32 turn-f64 \
           lifting-f32 lifting-f64 lifting-i32 lifting-i64 extremes-i32 extremes-i64 \
           quincunx-f32 quincunx-f64 quincunx-i32 quincunx-i64
SANITIZE ?= -fsanitize=address,undefined -fno-sanitize-recover=all
CFLAGS ?= -O1 -g1
FLAGS = -std=c11 -ffp-contract=off -pthread -DWC_SELF_TEST -MMD -MP $(SANITIZE) $(CFLAGS) \
        -Wall -Wextra -Werror -Wno-missing-field-initializers -Wno-psabi
BUILD ?= build

ISAS := baseline
ifneq (,$(findstring x86_64,$(shell $(CC) -dumpmachine)))
ISAS += avx2 avx512
FLAGS_avx2 := -mavx2 -mfma
ifneq (,$(shell $(CC) -march=native -dM -E - </dev/null | grep __AVX512VL__))
FLAGS_avx512 := -mavx512f -mavx512dq -mavx512vl -mavx512bw -mfma
else
FLAGS += -DWC_EMULATE_AVX512
endif
endif

OBJECTS := $(patsubst %.c,$(BUILD)/%.o,$(wildcard *.c tests/*.c)) \
           $(foreach isa,$(ISAS),$(KERNELS:%=$(BUILD)/kernels/%-$(isa).o))
part = $(word $(1),$(subst -, ,$*))

.PHONY: check
check: $(BUILD)/selftest
	$(EMULATOR) $(BUILD)/selftest

$(BUILD)/selftest: $(OBJECTS)
	@$(CC) $(FLAGS) $(LDFLAGS) $^ -lm -o $@

$(BUILD)/%.o: %.c
	@mkdir -p $(@D)
	@$(CC) $(FLAGS) -c $< -o $@

$(BUILD)/kernels/%.o:
	@mkdir -p $(@D)
	@$(CC) $(FLAGS) $(FLAGS_$(call part,3)) -DWC_TYPE=$(call part,2) -DWC_ISA=$(call part,3) \
	    -c kernels/$(call part,1).c -o $@

-include $(OBJECTS:.o=.d)
