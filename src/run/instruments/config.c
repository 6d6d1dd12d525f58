#include "src/run/instruments/config.h"

#include <stdlib.h>

#include "emu/base.h"

char *config_path(const char *name, const char *ending) {
    const char *config = getenv("XDG_CONFIG_HOME");
    const char *home = getenv("HOME");
    return config && config[0] == '/' ? mem_printf("%s/boardwalk/%s.%s", config, name, ending)
                                      : mem_printf("%s/.config/boardwalk/%s.%s", home ? home : ".", name, ending);
}
