# Benchmarks are programs of their own. The tests build them, so that they cannot rot.
BENCH_PROGRAMS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/benchmarks/*.c))
TWIN_OBJECTS := $(patsubst %.c,$(BUILD)/%.o,$(wildcard tests/rigs/twin/twin*.c))

$(BENCH_PROGRAMS): $(BUILD)/%: $(BUILD)/%.o $(TWIN_OBJECTS) $(LIBRARY)
	$(LINK) -o $@ $^ $(LDLIBS)

test-programs: $(BENCH_PROGRAMS)

BOARDS ?= $(notdir $(wildcard boards/*))

# Diagnosis of faults in the proportions of repair logs, under the rig: see docs/performance.md.
.PHONY: bench-diagnosis
bench-diagnosis: rig
	@+$(SUBMAKE) -s $(BUILD)/tests/benchmarks/real_faults
	@tests/benchmarks/diagnosis.py $(BOARDS) $(SEED:%=--seed %) $(FAULTS:%=--faults %) $(if $(TRIALS),--trials $(TRIALS))

# What an operator with a meter and a logic probe is asked, and catches: see docs/performance.md.
.PHONY: bench-operator
bench-operator: rig
	@+$(SUBMAKE) -s $(BUILD)/tests/benchmarks/dead_chips
	@tests/benchmarks/by_hand.py $(BOARDS) $(SEED:%=--seed %) $(TWINS:%=--twins %) $(DEAD:%=--dead %)

# Each whole manual on healthy twins, and on twins with a dead chip: see docs/twins.md.
.PHONY: bench-twins
bench-twins: rig
	@+$(SUBMAKE) -s $(BUILD)/tests/benchmarks/dead_chips
	@tests/benchmarks/twins.py $(BOARDS) $(SEED:%=--seed %) $(TWINS:%=--twins %) $(DEAD:%=--dead %) \
	    $(if $(BENCHES),--benches $(BENCHES))

-include $(BENCH_PROGRAMS:=.d)
