/* Each thread builds a message in a writer of its own, and then copies it to the ring. */
#pragma once
#include "encoding/writer.h"
#include "transport/protocol.h"

struct writer *begin_message(enum message kind);
void publish(struct writer *w);
/* Waits for the recorder's answer. The caller frees it; it is null when nobody records. */
char *publish_question(struct writer *w);
/* Publishes the last message, and waits until the file is complete. */
void publish_last(struct writer *w);

/* The steps of a call. Entering the driver publishes the inputs. */
struct writer *begin_call(struct dispatch *d, enum message kind, uint32_t command);
void enter_driver(struct writer *w);
void begin_outputs(struct writer *w);
void leave_driver(struct writer *w);

/* Tells whoever reads the trace something about the capture. */
void publish_note(const char *format, ...) __attribute__((format(printf, 1, 2)));
