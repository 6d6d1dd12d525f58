# The unit test of twins links their code, which is not in the library.
$(BUILD)/tests/rigs/twin/test_twin: $(TWIN_OBJECTS)
# The EPROM is tried on twins, whose code is not in the library.
$(BUILD)/tests/src/aids/test_eprom: $(TWIN_OBJECTS)
