libcore_a_SOURCES += \
	core/capture/audit.c \
	core/capture/audit.h \
	core/capture/capture.c \
	core/capture/capture.h \
	core/capture/census.c \
	core/capture/census.h \
	core/capture/datagram.h \
	core/capture/dissect.c \
	core/capture/dissect.h \
	core/capture/findings.c \
	core/capture/findings.h \
	core/capture/fragments.c \
	core/capture/fragments.h \
	core/capture/keyring.c \
	core/capture/keyring.h \
	core/capture/pasted.c \
	core/capture/pasted.h \
	core/capture/pcapfile.c \
	core/capture/pcapfile.h \
	core/capture/recent.c \
	core/capture/recent.h \
	core/capture/roles.c \
	core/capture/roles.h \
	core/capture/sides.c \
	core/capture/sides.h \
	core/capture/sniff.c \
	core/capture/sniff.h \
	core/capture/streams.c \
	core/capture/streams.h \
	core/capture/verdicts.c \
	core/capture/verdicts.h

fuzzers += tests/fuzz/capture tests/fuzz/pasted
tests_fuzz_capture_LDFLAGS = $(FUZZ_LDFLAGS)
tests_fuzz_pasted_LDFLAGS = $(FUZZ_LDFLAGS)
