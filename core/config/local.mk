libcore_a_SOURCES += \
	core/config/device.c core/config/device.h \
	core/config/device_fit.c \
	core/config/device_identity.c core/config/device_identity.h \
	core/config/encoding.c core/config/encoding.h \
	core/config/secret.c core/config/secret.h \
	core/config/source.c core/config/source.h \
	core/config/topology.c core/config/topology.h core/config/topology_read.c \
	core/config/topology_nodes.c core/config/topology_nodes.h \
	core/config/tree.c core/config/tree.h \
	core/config/values.c core/config/values.h \
	core/config/yaml.c core/config/yaml.h
unit_tests += tests/unit/edit
unit_tests += tests/unit/config
tests_unit_config_SOURCES = tests/unit/config.c tests/unit/sample.c tests/unit/sample.h

fuzzers += tests/fuzz/yaml
tests_fuzz_yaml_SOURCES = tests/fuzz/yaml.c $(linkbed)
tests_fuzz_yaml_LDFLAGS = $(FUZZ_LDFLAGS)
