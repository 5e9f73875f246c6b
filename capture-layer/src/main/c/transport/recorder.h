/* The recorder's process. It is no child of the program, which may wait for all of those. */
#pragma once
#include <stdbool.h>
#include <sys/types.h>

/* Starts it on the shared memory and the trace file. Returns its id, or -1 with errno set. */
pid_t recorder_start(int memory, int file, const char *file_name);
bool recorder_is_alive(pid_t recorder);
