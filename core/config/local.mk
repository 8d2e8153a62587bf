libcore_a_SOURCES += \
	core/config/encoding.c core/config/encoding.h \
	core/config/secret.c core/config/secret.h \
	core/config/source.c core/config/source.h \
	core/config/tree.c core/config/tree.h \
	core/config/yaml.c core/config/yaml.h
