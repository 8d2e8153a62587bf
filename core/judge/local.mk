libcore_a_SOURCES += core/judge/check.c core/judge/check.h
libcore_a_SOURCES += \
	core/judge/agreement.c core/judge/agreement.h \
	core/judge/catalogue.c core/judge/catalogue.h \
	core/judge/dialog.c core/judge/dialog.h \
	core/judge/equal.c core/judge/equal.h \
	core/judge/history.c core/judge/history.h \
	core/judge/hosts.c core/judge/hosts.h \
	core/judge/judge.c core/judge/judge.h \
	core/judge/predicate.c core/judge/predicate.h \
	core/judge/standing.c core/judge/standing.h \
	core/judge/trial.c core/judge/trial.h \
	core/judge/predicates/address.c \
	core/judge/predicates/body.c \
	core/judge/predicates/compare.c \
	core/judge/predicates/credential.c \
	core/judge/predicates/header.c \
	core/judge/predicates/identity.c \
	core/judge/predicates/response.c \
	core/judge/predicates/route.c \
	core/judge/predicates/security.c \
	core/judge/predicates/sequence.c \
	core/judge/predicates/syntax.c
unit_tests += tests/unit/catalogue
unit_tests += tests/unit/history tests/unit/judge
tests_unit_judge_SOURCES = tests/unit/judge.c tests/unit/conversation.c tests/unit/conversation.h \
	tests/unit/respell.c tests/unit/respell.h
EXTRA_DIST += tests/unit/conversations
fuzzers += tests/fuzz/judge tests/fuzz/sdp
tests_fuzz_judge_LDFLAGS = $(FUZZ_LDFLAGS)
tests_fuzz_sdp_LDFLAGS = $(FUZZ_LDFLAGS)
