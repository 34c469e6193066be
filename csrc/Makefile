# The C self-test, without Python: `make -C csrc check`. SANITIZE= turns the sanitizers off.
#
# On a processor without AVX-512 the 64-byte kernels are built from baseline instructions, which
# tests their logic but not their machine code.

MAKEFLAGS += --no-builtin-rules
FLOATS := f32 f64
INTEGERS := i32 i64
NUMBERS := $(FLOATS) $(INTEGERS)
# Each line of kernels.def becomes SOURCE-TYPES, and then SOURCE-TYPE for each of those.
LISTED := $(sort $(shell sed -n 's/^WC_KERNEL.*"\(.*\)\.c", \([A-Z]*\).*/\1-\2/p' kernels.def))
field = $(word $(1),$(subst -, ,$(2)))
KERNELS := $(foreach k,$(LISTED),$(addprefix $(call field,1,$k)-,$($(call field,2,$k))))
SOURCES := $(filter-out $(foreach k,$(LISTED),$(call field,1,$k).c),$(wildcard */*.c))
SANITIZE ?= -fsanitize=address,undefined -fno-sanitize-recover=all
CFLAGS ?= -O1 -g1
FLAGS = -std=c11 -I. -ffp-contract=off -pthread -DWC_SELF_TEST -MMD -MP $(SANITIZE) $(CFLAGS) \
        -Wall -Wextra -Werror -Wno-missing-field-initializers -Wno-psabi
BUILD ?= build
PROGRAM ?= $(BUILD)/run

ISAS := baseline
ifneq (,$(shell $(CC) -dM -E runtime/target.h | grep WC_X86_64))
ISAS += avx2 avx512
FLAGS_avx2 := -mavx2 -mfma
ifneq (,$(shell cc -march=native -dM -E - </dev/null | grep __AVX512VL__))
FLAGS_avx512 := -mavx512f -mavx512dq -mavx512vl -mavx512bw -mfma
else
FLAGS += -DWC_EMULATE_AVX512
endif
endif

OBJECTS := $(patsubst %.c,$(BUILD)/%.o,$(SOURCES)) \
           $(foreach isa,$(ISAS),$(KERNELS:%=$(BUILD)/kernels/%-$(isa).o))
part = $(call field,$(1),$*)

.PHONY: check
check: $(PROGRAM)
	$(EMULATOR) $(PROGRAM) $(ROUNDS)

$(PROGRAM): $(OBJECTS)
	@$(CC) $(FLAGS) $(LDFLAGS) $^ -lm -o $@

$(BUILD)/%.o: %.c
	@mkdir -p $(@D)
	@$(CC) $(FLAGS) -c $< -o $@

$(BUILD)/kernels/%.o:
	@mkdir -p $(@D)
	@$(CC) $(FLAGS) $(FLAGS_$(call part,3)) -DWC_TYPE=$(call part,2) -DWC_ISA=$(call part,3) \
	    -c $(call part,1).c -o $@

-include $(OBJECTS:.o=.d)
