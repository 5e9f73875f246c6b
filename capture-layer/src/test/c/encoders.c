/* Stands in for all of the layer but its generated code and its writer. Each call leaves its packed form in `packed`.
 */
#include <string.h>

#include "encoding/untyped.h"
#include "loader/dispatch.h"
#include "tables.h"
#include "transport/messages.h"

struct writer packed;
static struct dispatch driver;

static uint64_t succeed(void) { return VK_SUCCESS; }

struct dispatch *dispatch_of(uint64_t handle) {
    (void)handle;
    for (size_t id = 0; id < COMMAND_IDS; id++) driver.next[id] = (PFN_vkVoidFunction)succeed;
    return &driver;
}

PFN_vkVoidFunction entry_point(uint32_t id) {
    for (size_t i = 0; i < command_count; i++)
        if (commands[i].id == id) return commands[i].record;
    return NULL;
}

void restart(void) { packed.at = packed.start; }

struct writer *begin_call(struct dispatch *d, enum message kind, uint32_t command) {
    (void)d, (void)kind;
    restart();
    put_number(&packed, command);
    return &packed;
}
