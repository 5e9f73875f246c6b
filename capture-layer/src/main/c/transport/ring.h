/* The layer's end of the byte stream to the recorder. */
#pragma once
#include <stdbool.h>
#include <stddef.h>

#include "transport/protocol.h"

/* Starts a recorder that writes to the open file. False, with errno set, if that fails. */
bool ring_open(int file, const char *file_name);
bool ring_is_open(void);
/* Appends one message. It is dropped when nobody records. */
void ring_write(const void *message, size_t size);
/* Appends a message, and waits for its answer. The caller frees that; it is null when nobody records. */
char *ring_ask(const void *message, size_t size);
/* Appends the last message, and waits until the file is complete. */
void ring_close(const void *message, size_t size);
/* For the child of a fork, which does not have the parent's ring. */
void ring_forget(void);

void ring_set_in_driver(uint32_t thread, bool inside);
