libcore_a_SOURCES += \
	core/ipsec/esp.c core/ipsec/esp.h \
	core/ipsec/sa.c core/ipsec/sa.h \
	core/ipsec/secagree.c core/ipsec/secagree.h
