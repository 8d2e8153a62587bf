libnodes_a_SOURCES += \
	nodes/ue/bodies.c \
	nodes/ue/bodies.h \
	nodes/ue/call.c \
	nodes/ue/call.h \
	nodes/ue/callee.c \
	nodes/ue/caller.c \
	nodes/ue/compose.c \
	nodes/ue/compose.h \
	nodes/ue/credentials.c \
	nodes/ue/credentials.h \
	nodes/ue/dialog.c \
	nodes/ue/dialog.h \
	nodes/ue/echo.c \
	nodes/ue/echo.h \
	nodes/ue/fault_file.c \
	nodes/ue/fault_file.h \
	nodes/ue/faults.c \
	nodes/ue/faults.h \
	nodes/ue/media.c \
	nodes/ue/media.h \
	nodes/ue/registration.c \
	nodes/ue/registration.h \
	nodes/ue/screen.c \
	nodes/ue/screen.h \
	nodes/ue/security.c \
	nodes/ue/security.h \
	nodes/ue/session.c \
	nodes/ue/subscription.c \
	nodes/ue/subscription.h \
	nodes/ue/ue.c \
	nodes/ue/ue.h \
	nodes/ue/user.c \
	nodes/ue/user.h

unit_tests += tests/unit/ue_builtin tests/unit/ue_far tests/unit/ue_media
tests_unit_ue_builtin_SOURCES = tests/unit/ue_builtin.c tests/unit/script.c tests/unit/script.h
tests_unit_ue_far_SOURCES = tests/unit/ue_far.c tests/unit/script.c tests/unit/script.h
fuzzers += tests/fuzz/ue
tests_fuzz_ue_SOURCES = tests/fuzz/ue.c tests/unit/script.c tests/unit/script.h
tests_fuzz_ue_LDFLAGS = $(FUZZ_LDFLAGS)
