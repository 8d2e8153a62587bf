libcore_a_SOURCES += \
	core/auth/aka.c core/auth/aka.h \
	core/auth/crypto.c core/auth/crypto.h \
	core/auth/digest.c core/auth/digest.h \
	core/auth/keys.h \
	core/auth/sqn.c core/auth/sqn.h
unit_tests += tests/unit/auth tests/unit/sqn
