/* scenarios NAME: small programs, each of which does one thing that breaks trace tools. */
#include "gpu.h"

static struct {
    const char *name;
    void (*run)(void);
} scenarios[64];
static size_t count;

void add_scenario(const char *name, void (*run)(void)) {
    scenarios[count].name = name;
    scenarios[count++].run = run;
}

void fail(const char *file, int line, const char *condition) {
    fprintf(stderr, "%s:%d: expected %s\n", file, line, condition);
    _exit(1);
}

int main(int argc, char **argv) {
    for (size_t i = 0; argc == 2 && i < count; i++) {
        if (strcmp(scenarios[i].name, argv[1]) == 0) {
            scenarios[i].run();
            return 0;
        }
    }
    fputs("no such scenario\n", stderr);
    return 2;
}
